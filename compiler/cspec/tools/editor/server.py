"""Connects the requests of the Language Server Protocol to the compiler."""

from importlib.metadata import version
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.model.product import Catalogue
from cspec.syntax.formatter import formatted
from cspec.syntax.tree import SyntaxTree
from cspec.tools.editor.completion import completions
from cspec.tools.editor.formulas import meant_at
from cspec.tools.editor.hover import hover_text
from cspec.tools.editor.lookup import definition_at, is_at
from cspec.tools.editor.outline import outline
from cspec.tools.editor.overlays import referred_to
from cspec.tools.editor.positions import offset_of, range_of
from cspec.tools.editor.projects import Projects

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def _name(uri: str) -> str:
    """Return the name by which `Projects` knows the file at a URI."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path).as_posix() if path else uri


class Server(LanguageServer):
    """The language server, which keeps the latest catalogue and findings of each open project."""

    def __init__(self) -> None:
        super().__init__("cspec", version("cspec"), types.TextDocumentSyncKind.Full)
        self.projects = Projects()
        self._uris: dict[str, str] = {}
        self._catalogues: dict[str, Catalogue] = {}
        self._published: dict[str, list[types.Diagnostic]] = {}

    def range(self, span: Span) -> types.Range:
        return range_of(span, self.workspace.position_codec)

    def location(self, span: Span) -> types.Location:
        return types.Location(self._uri(span.file.path), self.range(span))

    def _uri(self, name: str) -> str:
        return self._uris.get(name) or from_fs_path(name) or name

    def _diagnostic(self, finding: Finding) -> types.Diagnostic:
        return types.Diagnostic(
            self.range(finding.span),
            "\n".join(filter(None, [finding.message, finding.hint])),
            _SEVERITIES[finding.severity],
            finding.code.value,
            source="cspec",
            related_information=[
                types.DiagnosticRelatedInformation(self.location(span), text)
                for span, text in finding.related
            ],
        )

    def edit(self, uri: str) -> None:
        """Take a buffer's new text, and check the projects again."""
        self._uris[_name(uri)] = uri
        self.projects.edit(_name(uri), self.workspace.get_text_document(uri).source)
        self.check(_name(uri))

    def check(self, edited: str = "") -> None:
        """Publish the findings of every project that has an open file."""
        folders = [self.workspace.root_uri, *(f.uri for f in self.workspace.folders.values())]
        self.projects.roots = [Path(_name(uri)) for uri in folders if uri]
        found: dict[str, list[types.Diagnostic]] = {name: [] for name in self._published}
        # The largest project has the last word on a file that is in several.
        for names in sorted(set(map(self.projects.names_with, self.projects.open_names)), key=len):
            analysis = self.projects.analysis(names)
            self._catalogues |= dict.fromkeys(names, analysis.catalogue)
            found |= {name: [] for name in names}
            for finding in analysis.findings:
                found[finding.span.file.path].append(self._diagnostic(finding))
        for name in sorted(found, key=lambda name: name == edited):
            if name == edited or found[name] != self._published.get(name, []):
                parameters = types.PublishDiagnosticsParams(self._uri(name), found[name])
                self.text_document_publish_diagnostics(parameters)
        self._published = {name: items for name, items in found.items() if items}

    def place(self, uri: str, position: types.Position) -> tuple[SyntaxTree, int, Catalogue]:
        """Return the syntax tree, the offset and the catalogue for a position in a file."""
        document, _ = self.projects.parsed(_name(uri))
        file = document.file
        offset = offset_of(file, position, self.workspace.position_codec)
        return document, offset, self._catalogues.get(file.path, Catalogue((), ()))


server = Server()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: types.DidOpenTextDocumentParams) -> None:
    server.edit(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: types.DidChangeTextDocumentParams) -> None:
    server.edit(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    server.projects.close(_name(params.text_document.uri))
    server.check()


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: types.DidSaveTextDocumentParams) -> None:
    server.check()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
    server.check()


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["/"]))
def _complete(params: types.CompletionParams) -> types.CompletionList:
    items = completions(*server.place(params.text_document.uri, params.position))
    return types.CompletionList(is_incomplete=False, items=items)


@server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    text = hover_text(*server.place(params.text_document.uri, params.position))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text)) if text else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> types.Location | None:
    document, offset, catalogue = server.place(params.text_document.uri, params.position)
    meant = meant_at(document, offset, catalogue)
    file = document.file
    if meant and not is_at(meant.span, file.path, offset):
        return server.location(meant.span)
    span = referred_to(file, offset, catalogue) or definition_at(catalogue, file.path, offset)
    return server.location(span) if span else None


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _symbols(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    document, _ = server.projects.parsed(_name(params.text_document.uri))
    return list(outline(document.body, server.workspace.position_codec))


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def _format(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    document, errors = server.projects.parsed(_name(params.text_document.uri))
    file = document.file
    if errors or (text := formatted(file)) == file.text:
        return []
    return [types.TextEdit(server.range(Span(file, 0, len(file.text))), text)]
