"""Follows the links from the index page to each office's files."""

import io
from collections.abc import Sequence

import httpx

from tracker.errors import TrackerError
from tracker.fetch.client import FILE_BYTES, MOST_REDIRECTS, PAGE_BYTES, FetchError, Site
from tracker.fetch.folder import FetchFolder
from tracker.fetch.links import Link, Page, read_page
from tracker.fetch.results import FetchedFile, FetchResult
from tracker.language import Phrase
from tracker.load_results import Progress
from tracker.loading.genuine import check_genuine
from tracker.loading.logs import Fetched

_INDEX = "jma/kishou/know/kijun/index.html"
_AREA_LIST = "bosai/common/const/area.json"
_MOST_PAGES = 500
_NO_DOCUMENTS = Phrase(
    "the page has no links to documents", "このページに資料へのリンクがありません"
)


def _listed(entry: Fetched) -> FetchedFile:
    return FetchedFile(entry.url, entry.path, entry.sha256)


class Crawl:
    def __init__(self, site: Site, archive: FetchFolder, progress: Progress) -> None:
        self._site, self._archive, self._progress = site, archive, progress
        self.result = FetchResult()
        self._visited: set[httpx.URL] = set()
        self._fetched: set[httpx.URL] = set()
        self._folder = "/"

    def _fail(self, url: httpx.URL, reason: Phrase) -> None:
        self.result.failed.append(FetchedFile(str(url), reason=reason))

    def _skip(self, url: httpx.URL, reason: Phrase) -> None:
        self.result.skipped.append(FetchedFile(str(url), reason=reason))

    def _page(self, url: httpx.URL) -> tuple[httpx.URL, Page]:
        """A page, and the address at which it turned out to be."""
        for _ in range(MOST_REDIRECTS):
            content = io.BytesIO()
            url = self._site.get(url, content, PAGE_BYTES).url
            page = read_page(content.getvalue(), url)
            if page.moved_to in (None, url):
                return url, page
            url = page.moved_to or url
        raise FetchError("too many redirects", "リダイレクトが多すぎます")

    def _document(self, link: Link, office: str) -> None:
        url, held = str(link.url), self._archive.latest_at(str(link.url))
        validators = (
            {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified} if held else {}
        )
        with self._archive.download.open("w+b") as target:
            answer = self._site.get(
                link.url,
                target,
                FILE_BYTES,
                {name: value for name, value in validators.items() if value and value.isascii()},
            )
        etag, modified = answer.headers.get("etag"), answer.headers.get("last-modified")
        if held and not answer.modified:
            self.result.unchanged.append(
                _listed(
                    self._archive.seen(url, held, etag or held.etag, modified or held.last_modified)
                )
            )
        elif same := self._archive.holding(answer.sha256):
            self.result.unchanged.append(_listed(self._archive.seen(url, same, etag, modified)))
        else:
            with self._archive.download.open("rb") as file:
                check_genuine(file, link.path.suffix.lower(), "content-length" in answer.headers)
            self.result.new.append(
                _listed(self._archive.keep(url, office, link.path, answer.sha256, etag, modified))
            )

    def _documents(self, links: Sequence[Link], office: str, done: float, share: float) -> None:
        for count, link in enumerate(links):
            if link.url in self._fetched:
                continue
            self._fetched.add(link.url)
            if not self._site.holds(link.url):
                self._skip(link.url, Phrase("on another site", "別のサイトです"))
                continue
            self._progress(
                Phrase(
                    f"fetching {office}/{link.path.name}", f"{office}/{link.path.name} を取得中"
                ),
                done + share * count / len(links),
            )
            try:
                self._document(link, office)
            except TrackerError as error:
                self._fail(link.url, error.message)

    def _unvisited_pages(self, page: Page) -> list[Link]:
        links = (link for link in page.links if link.is_page and self._site.holds(link.url))
        return list({link.url: link for link in links if link.url not in self._visited}.values())

    def _office_documents(self, office: Link) -> list[Link]:
        """Those on its page, and on the pages below it."""
        documents: list[Link] = []
        queue = [office]
        for link in queue:
            try:
                url, page = self._page(link.url)
            except TrackerError as error:
                if link is office:
                    raise
                self._fail(link.url, error.message)
                continue
            own = [link] if page.is_sheet else [found for found in page.links if found.is_document]
            documents += own
            self._visited.add(url)
            # A page with no documents, such as one for all Hokkaido, only leads on to others.
            below = [
                found
                for found in self._unvisited_pages(page)
                if found.belongs_to(office) or (not own and found.is_under(self._folder))
            ]
            self._visited.update(found.url for found in below)
            queue += below[: max(_MOST_PAGES - len(queue), 0)]
            if link is not office and not own and not below:
                self._skip(link.url, _NO_DOCUMENTS)
        return documents

    def _read_index(self) -> tuple[list[Link], list[Link]]:
        """The offices' pages, and any documents that the index links to itself."""
        index, page = self._page(self._site.root.join(_INDEX))
        self._folder = index.path.rpartition("/")[0] + "/"
        self._visited |= {index, index.join("."), index.join("index.html")}
        pages = [
            link
            for link in page.links
            if link.is_page and self._site.holds(link.url) and link.url not in self._visited
        ]
        # If the folder has moved and the index has not, its links lead to another kijun folder.
        pages = [link for link in pages if link.is_under(self._folder)] or [
            link for link in pages if "kijun" in link.url.path
        ]
        if not pages:
            raise FetchError(
                "the index page has no links to offices; has the site changed?",
                "目次ページに府県へのリンクがありません。サイトの構成が変わった可能性があります",
            )
        self._visited.update(link.url for link in pages)
        return pages, [
            link for link in page.links if link.is_document and link.is_under(self._folder)
        ]

    def _choose(self, pages: list[Link], wanted: Sequence[str]) -> list[Link]:
        for typed in wanted:
            if not any(link.goes_by(typed) for link in pages):
                names = ", ".join(dict.fromkeys(link.name for link in pages))
                reason = Phrase(
                    f"no office is called {typed}; the index has {names}",
                    f"{typed} という府県はありません。目次にあるのは {names} です",
                )
                self._fail(self._site.root.join(_INDEX), reason)
        return list(
            {
                link.url: link for link in pages if not wanted or any(map(link.goes_by, wanted))
            }.values()
        )

    def run(self, wanted: Sequence[str]) -> None:
        url = self._site.root.join("/robots.txt")
        try:
            self._site.read_robots(io.BytesIO())
            url = self._site.root.join(_INDEX)
            pages, national = self._read_index()
        except TrackerError as error:
            self._fail(url, error.message)
            return
        offices = self._choose(pages, wanted)
        if offices:
            self._documents(
                [Link(self._site.root.join(_AREA_LIST), ""), *([] if wanted else national)],
                "japan",
                0,
                0,
            )
        for count, office in enumerate(offices):
            try:
                documents = self._office_documents(office)
            except TrackerError as error:
                self._fail(office.url, error.message)
                continue
            # The index also leads to pages of explanation, whose labels name no place.
            if not documents:
                (self._fail if wanted or office.names_a_place or len(offices) == 1 else self._skip)(
                    office.url, _NO_DOCUMENTS
                )
            self._documents(documents, office.name, count / len(offices), 1 / len(offices))
            self._archive.save()
