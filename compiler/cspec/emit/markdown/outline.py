"""A page's sections, and links to them by the anchors that GitHub gives their headings."""

import unicodedata
from collections import Counter
from typing import NamedTuple

from cspec.emit.markdown.text import TitledTable, escape


class PageSection(NamedTuple):
    title: str
    body: str
    tables: list[TitledTable]
    anchor: str

    @property
    def link(self) -> str:
        return f"[{escape(self.title)}](#{self.anchor})"


class Outline:
    def __init__(self) -> None:
        self.sections: list[PageSection] = []
        self._seen = Counter[str]()

    def add(self, title: str, body: str, tables: list[TitledTable] | None = None) -> PageSection:
        kept = (c for c in title.lower() if c in " -_" or unicodedata.category(c)[0] in "LMN")
        slug = "".join(kept).replace(" ", "-")
        anchor = f"{slug}-{self._seen[slug]}" if self._seen[slug] else slug
        self._seen[slug] += 1
        self.sections.append(PageSection(title, body, tables or [], anchor))
        return self.sections[-1]
