"""Who wins a conflict: the new file under `replace`, the earlier of two fetched ones, or nobody."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from tracker.errors import ConflictError
from tracker.language import Phrase, counted, joined
from tracker.loading.conflicts import Conflict
from tracker.store.register import Sighting

_CONFLICTS_SHOWN = 5


class Settlement(NamedTuple):
    replaced: list[tuple[str, str, Conflict]]
    """(winner, loser, what they disagreed on)."""
    set_aside: dict[str, Conflict]
    """Fetched files that are kept but not loaded."""


class Referee(NamedTuple):
    """Files are given by their hashes."""

    replace: bool
    new: Collection[str]
    named: Collection[str]
    fetched: Mapping[str, Sighting]

    def _challenger(self, conflict: Conflict) -> str | None:
        """The one side that is new, or failing that the one that was named."""
        new, named = (
            [side for side in conflict.hashes if side in pool] for pool in (self.new, self.named)
        )
        return (new or named)[0] if self.replace and len(new or named) == 1 else None

    def _yielder(self, conflict: Conflict) -> str | None:
        """The fetched file that gives way: the later one, so that a rebuild chooses the same."""
        sides = [side for side in conflict.hashes if side in self.new] or conflict.hashes
        fetched = [side for side in sides if side in self.fetched and side not in self.named]
        return max(fetched, key=lambda side: (self.fetched[side].fetched_at, side), default=None)

    def _refusal(self, conflicts: list[Conflict]) -> ConflictError:
        listed = joined(
            (conflict.description for conflict in conflicts[:_CONFLICTS_SHOWN]), "\n", "\n"
        )
        lines = [
            Phrase(
                "conflict: sources of one date disagree", "同じ日付の資料で値が食い違っています"
            ),
            listed,
        ]
        if (more := len(conflicts) - _CONFLICTS_SHOWN) > 0:
            lines.append(Phrase(f"and {counted(more, 'more conflict')}", f"ほか{more}件"))
        if conflicts[0].hashes[0] == conflicts[0].hashes[1]:
            lines.append(
                Phrase("The file contradicts itself.", "ファイルの中で値が食い違っています。")
            )
        elif self.replace:
            lines.append(
                Phrase(
                    "Neither is newer: load one, then name the other with --replace.",
                    "どちらが新しいか決められません。一方を読み込んでから、もう一方を --replace で指定してください。",
                )
            )
        else:
            lines.append(
                Phrase(
                    "Nothing was loaded. Use --replace if the new file is right.",
                    "何も読み込んでいません。新しいファイルが正しい場合は --replace を付けてください。",
                )
            )
        return ConflictError(*joined(lines, "\n", "\n"))

    def settle(self, conflicts: list[Conflict]) -> Settlement:
        """Settles at least one of the conflicts, or refuses them all."""
        replaced = [
            (winner, next(side for side in conflict.hashes if side != winner), conflict)
            for conflict in conflicts
            if (winner := self._challenger(conflict))
        ]
        if replaced:
            return Settlement(replaced, {})
        yielding = [(side, conflict) for conflict in conflicts if (side := self._yielder(conflict))]
        if not yielding:
            raise self._refusal(conflicts)
        set_aside: dict[str, Conflict] = {}
        for side, conflict in sorted(yielding, key=lambda pair: self.fetched[pair[0]].fetched_at):
            if set_aside.keys().isdisjoint(conflict.hashes):
                set_aside[side] = conflict
        return Settlement([], set_aside)
