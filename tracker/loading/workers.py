"""Reads many PDFs on several cores.

PDFium is not thread-safe, and multiprocessing would run a caller's script again wherever it cannot
fork. So each worker is a fresh interpreter that knows nothing of the caller, and ends with its pipe.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from tracker.formats import Document, members
from tracker.vocabulary.errors import SourceError

_WORTH_A_WORKER = 8
_MOST_WORKERS = 3  # Each takes some 50 MiB.
_ASKED_AHEAD = 4
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


def serve() -> None:
    """A worker's whole life: each path that comes in is answered with its document or refusal."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    answer: object = "ready"
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        try:
            path = pickle.load(sys.stdin.buffer)
            with open(path, "rb") as file:
                first = next(members(file, os.fstat(file.fileno()).st_size))
                answer = first.document() if first.kind == "pdf" and not first.name else None
        except EOFError:
            return
        except SourceError as error:
            answer = error
        except Exception:  # The caller then reads it itself, and meets the same fault.
            answer = None


class _Worker:
    def __init__(self, stack: ExitStack) -> None:
        pipe = subprocess.PIPE
        command = [sys.executable, "-P", "-c", _START]
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
        stack.callback(self._stop)
        self._state = "starting"
        self.send(sys.path)

    def _stop(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass

    def send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def receive(self) -> Any:
        assert self._process.stdout
        try:
            if self._state == "starting" and pickle.load(self._process.stdout) == "ready":
                self._state = "ready"
            return pickle.load(self._process.stdout) if self._state == "ready" else None
        except (EOFError, pickle.UnpicklingError):
            crashed, self._state = self._state == "ready", "gone"
        fault = (
            "the PDF is damaged: reading it crashed",
            "PDFが壊れています（読み取り中に異常終了しました）",
        )
        return SourceError(*fault) if crashed else None


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def pdf_documents(paths: Sequence[Path]) -> Generator[Document | SourceError | None, None, None]:
    """Each file's document or refusal, in order; None where the caller had better read it."""
    count = min(_cores(), _MOST_WORKERS, len(paths) // _WORTH_A_WORKER)
    with ExitStack() as stack:
        workers = []
        if count > 1 and sys.executable and not getattr(sys, "frozen", False):
            with suppress(OSError):
                workers = [_Worker(stack) for _ in range(count)]
        asked = 0
        for done in range(len(paths)):
            while workers and asked < min(done + _ASKED_AHEAD * count, len(paths)):
                workers[asked % count].send(os.fspath(paths[asked]))
                asked += 1
            yield workers[done % count].receive() if workers else None
