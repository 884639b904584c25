"""Lists a source's blocks and entries for an editor's outline."""

from collections.abc import Iterator, Sequence

from lsprotocol.types import DocumentSymbol, SymbolKind
from pygls.workspace import PositionCodec

from cspec.syntax.tree import Block, Entry, Statement, span_of
from cspec.tools.editor.positions import range_of


def outline(statements: Sequence[Statement], codec: PositionCodec) -> Iterator[DocumentSymbol]:
    """Yield a symbol for each block and entry. A block's symbol holds those of its body."""
    for each in statements:
        if isinstance(each, Block):
            extent, heading = range_of(each.extent, codec), range_of(each.span, codec)
            children = list(outline(each.body, codec))
            yield DocumentSymbol(
                each.span.text, SymbolKind.Namespace, extent, heading, children=children
            )
        elif isinstance(each, Entry):
            key, value = span_of(each.key), span_of(each.value)
            ranges = range_of(each.span, codec), range_of(key, codec)
            yield DocumentSymbol(
                key.text, SymbolKind.Property, *ranges, " ".join(value.text.split())
            )
