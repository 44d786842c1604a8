"""The links on JMA's pages, and what each leads to."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

import httpx

from tracker.fetch.client import resolve
from tracker.formats import encoding, html
from tracker.loading.genuine import holds_criteria
from tracker.text import name_key, tidy

_DOCUMENTS = (".pdf", ".csv", ".xlsx", ".xls", ".zip", ".txt", ".tsv", ".md")
_PAGES = (".html", ".htm")


class Link(NamedTuple):
    url: httpx.URL
    label: str

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.url.path)

    @property
    def name(self) -> str:
        """`osaka`, of osaka.html or osaka/index.html."""
        return self.path.parent.name if self.path.stem == "index" else self.path.stem

    @property
    def is_document(self) -> bool:
        return self.path.suffix.lower() in _DOCUMENTS

    @property
    def is_page(self) -> bool:
        return self.url.scheme in ("http", "https") and (
            self.path.suffix.lower() in _PAGES or self.url.path.endswith("/")
        )

    @property
    def names_a_place(self) -> bool:
        return re.search("(?:[都道府県]|地方|気象台)(?:[(].*[)])?$", self.label) is not None

    def is_under(self, folder: str) -> bool:
        return self.url.path.startswith(folder)

    def belongs_to(self, office: "Link") -> bool:
        return office.name in self.path.parent.parts or self.path.stem.startswith(f"{office.name}_")

    def goes_by(self, typed: str) -> bool:
        label = name_key(self.label)
        return name_key(typed) in (
            name_key(self.name),
            label,
            re.sub("(?:[都府県]|地方)$", "", label),
        )


class Page(NamedTuple):
    links: list[Link]
    moved_to: httpx.URL | None
    """Where a meta refresh sends the visitor."""
    is_sheet: bool = False


def read_page(content: bytes, url: httpx.URL) -> Page:
    # A stray byte in a page's prose must not hide its links.
    root = html.parse(text := content.decode(encoding.detect(content), "replace"))
    if root is None:
        return Page([], None)
    base = (
        next((resolve(url, element.get("href", "")) for element in root.iter("base")), None) or url
    )
    links = []
    for element in root.iter("a", "area", "option"):
        target = element.get("value" if element.tag == "option" else "href")
        if target and (address := resolve(base, target)):
            label = (
                "".join(map(str, element.itertext()))
                or element.get("alt")
                or element.get("title")
                or ""
            )
            links.append(Link(address, tidy(label[:200])))
    refreshes = (
        meta.get("content", "")
        for meta in root.iter("meta")
        if meta.get("http-equiv", "").lower() == "refresh"
    )
    target_of = (
        re.search(r"url\s*=\s*['\"]?([^'\"]+)", content, re.IGNORECASE) for content in refreshes
    )
    return Page(
        links,
        next((resolve(base, match[1]) for match in target_of if match), None),
        holds_criteria(text),
    )
