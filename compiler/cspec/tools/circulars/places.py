"""Says where in a circular a passage stands."""

from cspec.diagnostics.source import SourceFile, Span
from cspec.tools.circulars.text import Text


class PagedFile(SourceFile):
    """The text of a PDF, with a form feed between its pages."""


def _page_number(span: Span) -> int:
    return span.file.text.count("\f", 0, span.start) + 1


def place_name(text: Text, file: SourceFile) -> str:
    """Name the place of a passage by its line, or by its page in a PDF."""
    span = text.span(file)
    return f"page {_page_number(span)}" if isinstance(file, PagedFile) else f"line {span.line}"


def shown_span(text: Text, file: SourceFile) -> Span:
    """Return the span that a report shows for a passage. A PDF's lines count within the page."""
    span = text.span(file)
    if not isinstance(file, PagedFile):
        return span
    start = file.text.rfind("\f", 0, span.start) + 1
    page = SourceFile(f"{file.path}, page {_page_number(span)}", file.text[start:])
    return Span(page, span.start - start, span.end - start)
