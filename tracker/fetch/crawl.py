"""Follows the links from the index page to each office's files."""

import io
from collections.abc import Sequence

import httpx

from tracker.errors import TrackerError
from tracker.fetch.archive import Archive
from tracker.fetch.client import FILE_BYTES, MOST_REDIRECTS, PAGE_BYTES, FetchError, Site
from tracker.fetch.genuine import check_genuine
from tracker.fetch.links import Link, read_page
from tracker.fetch.results import FetchedFile, FetchResult
from tracker.language import Phrase
from tracker.load_results import Progress
from tracker.loading.logs import Fetched

_INDEX = "jma/kishou/know/kijun/index.html"
_AREA_LIST = "bosai/common/const/area.json"
_MOST_PAGES = 3000


def _listed(entry: Fetched) -> FetchedFile:
    return FetchedFile(entry.url, entry.path, entry.sha256)


class Crawl:
    def __init__(self, site: Site, archive: Archive, progress: Progress) -> None:
        self._site, self._archive, self._progress = site, archive, progress
        self.result = FetchResult()
        self._visited: set[httpx.URL] = set()

    def _fail(self, url: httpx.URL, reason: Phrase) -> None:
        self.result.failed.append(FetchedFile(str(url), reason=reason))

    def _links(self, url: httpx.URL) -> tuple[httpx.URL, list[Link]]:
        """A page's links, and the address at which it turned out to be."""
        for _ in range(MOST_REDIRECTS):
            content = io.BytesIO()
            url = self._site.get(url, content, PAGE_BYTES).url
            page = read_page(content.getvalue(), url)
            if page.moved_to in (None, url):
                return url, page.links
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
            check_genuine(self._archive.download, link.path.suffix.lower())
            self.result.new.append(
                _listed(self._archive.keep(url, office, link.path, answer.sha256, etag, modified))
            )

    def documents(self, links: Sequence[Link], office: str, done: float, share: float) -> None:
        for count, link in enumerate(links):
            if link.url in self._visited:
                continue
            self._visited.add(link.url)
            if not self._site.holds(link.url):
                self.result.skipped.append(
                    FetchedFile(str(link.url), reason=Phrase("on another site", "別のサイトです"))
                )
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

    def _office_documents(self, office: Link, siblings: set[httpx.URL]) -> list[Link]:
        """Those on its page, and on the pages in its own folder that it leads to."""
        documents: list[Link] = []
        pages, seen = [office.url], {office.url, *siblings}
        for url in pages:
            try:
                found_at, links = self._links(url)
            except TrackerError as error:
                if url == office.url:
                    raise
                self._fail(url, error.message)
                continue
            documents += [link for link in links if link.is_document]
            for link in links:
                is_own = (
                    link.is_page
                    and self._site.holds(link.url)
                    and (
                        office.name in link.path.parent.parts
                        or link.path.stem.startswith(f"{office.name}_")
                    )
                )
                if (
                    is_own
                    and link.url not in seen
                    and link.url != found_at
                    and len(pages) < _MOST_PAGES
                ):
                    seen.add(link.url)
                    pages.append(link.url)
            if url != office.url and not any(link.is_document for link in links):
                documents.append(Link(url, ""))  # Such a page may itself be the sheet.
        return documents

    def _offices(self, wanted: Sequence[str]) -> tuple[list[Link], list[Link]]:
        """The pages to visit, and all that the index leads to."""
        index, links = self._links(self._site.root.join(_INDEX))
        folder = index.path.rpartition("/")[0] + "/"
        pages = [
            link
            for link in links
            if link.is_page
            and self._site.holds(link.url)
            and link.url.path not in (index.path, folder)
        ]
        # If the folder has moved and the index has not, its links lead to another kijun folder.
        pages = [link for link in pages if link.is_under(folder)] or [
            link for link in pages if "kijun" in link.url.path
        ]
        if not pages:
            raise FetchError(
                "the index page has no links to offices; has the site changed?",
                "目次ページに府県へのリンクがありません。サイトの構成が変わった可能性があります",
            )
        for typed in wanted:
            if not any(link.goes_by(typed) for link in pages):
                names = ", ".join(dict.fromkeys(link.name for link in pages))
                self._fail(
                    index,
                    Phrase(
                        f"no office is called {typed}; the index has {names}",
                        f"{typed} という府県はありません。目次にあるのは {names} です",
                    ),
                )
        chosen = [link for link in pages if not wanted or any(map(link.goes_by, wanted))]
        return list({link.url: link for link in chosen}.values()), pages

    def run(self, wanted: Sequence[str]) -> None:
        url = self._site.root.join("/robots.txt")
        try:
            self._site.read_robots(io.BytesIO())
            url = self._site.root.join(_INDEX)
            offices, siblings = self._offices(wanted)
        except TrackerError as error:
            self._fail(url, error.message)
            return
        self.documents(
            [Link(self._site.root.join(_AREA_LIST), "")] if offices else [], "areas", 0, 0
        )
        for count, office in enumerate(offices):
            try:
                documents = self._office_documents(office, {link.url for link in siblings})
                # The index also leads to pages of explanation, whose labels name no place.
                if not documents and (wanted or office.names_a_place or len(offices) == 1):
                    raise FetchError(
                        "this office's page has no links to documents",
                        "この府県のページに資料へのリンクがありません",
                    )
                if not documents:
                    self.result.skipped.append(
                        FetchedFile(
                            str(office.url),
                            reason=Phrase(
                                "a page with no documents", "資料へのリンクがないページです"
                            ),
                        )
                    )
                self.documents(documents, office.name, count / len(offices), 1 / len(offices))
                self._archive.save()
            except TrackerError as error:
                self._fail(office.url, error.message)
