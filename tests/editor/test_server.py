"""Drives `cspec lsp` over standard input and output."""

import asyncio
import sys

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient

from support import CIRCULAR, EXCHANGE, contract, write_files

pytestmark = [pytest.mark.asyncio, pytest.mark.clients]

FIRST = contract(
    "  tick: Rs 1/quintal\n  centres { Jaipur: basis }\n  quality { moisture: max 9% }"
)
SECOND = (
    CIRCULAR.replace("/1", "/2")
    + """
futures RICE "Second" amends "DEMO/1" "First" {
  applies: Jun 2021 .. Dec 2021
  tick: ₹ 2/quintal
  remove centres
}
"""
)


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder, self.texts = client, folder, {}

    def uri(self, name):
        return (self.folder / name).as_uri()

    def document(self, name="second.cspec"):
        return types.TextDocumentIdentifier(self.uri(name))

    async def type(self, text, name="second.cspec"):
        """`|` marks the cursor, and its place is given back."""
        uri, before = self.uri(name), text.partition("|")[0].split("\n")
        text = text.replace("|", "")
        if name in self.texts:
            changes = [types.TextDocumentContentChangeWholeDocument(text)]
            versioned = types.VersionedTextDocumentIdentifier(2, uri)
            self.client.text_document_did_change(
                types.DidChangeTextDocumentParams(versioned, changes)
            )
        else:
            item = types.TextDocumentItem(uri, "cspec", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[name] = text
        await self.outline(name)  # The answer comes after the findings.
        return self.document(name), types.Position(
            len(before) - 1, len(before[-1].encode("utf-16-le")) // 2
        )

    async def outline(self, name="second.cspec"):
        parameters = types.DocumentSymbolParams(self.document(name))
        return await asyncio.wait_for(
            self.client.text_document_document_symbol_async(parameters), 30
        )

    def findings(self, name="second.cspec"):
        return list(self.client.diagnostics.get(self.uri(name), []))


@pytest_lsp.fixture(config=ClientServerConfig([sys.executable, "-m", "cspec", "lsp"]))
async def client(lsp_client: LanguageClient, tmp_path):
    files = {"exchange.cspec": EXCHANGE, "first.cspec": FIRST, "second.cspec": SECOND}
    write_files(tmp_path / "my specs", files)
    write_files(tmp_path / "another project", files)
    await lsp_client.initialize_session(
        types.InitializeParams(types.ClientCapabilities(), root_uri=tmp_path.as_uri())
    )
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    return Editor(client, tmp_path / "my specs")


async def test_findings_as_you_type_count_in_utf16(editor):
    line = '  quantity_variation "₹ 🌾": ±2 kg'
    await editor.type(SECOND.replace("  remove centres", line).replace("\n", "\r\n"))
    [finding] = editor.findings()
    assert finding.code == "wrong-unit"
    assert finding.range == types.Range(types.Position(7, 30), types.Position(7, 34))
    await editor.type(SECOND)
    assert editor.findings() == []


async def test_an_unsaved_edit_gives_findings_in_another_file(editor):
    await editor.type(FIRST.replace('"First"', '"Renamed"'), "first.cspec")
    assert [finding.code for finding in editor.findings()] == ["unknown-reference"]
    editor.client.text_document_did_close(
        types.DidCloseTextDocumentParams(editor.document("first.cspec"))
    )
    await editor.outline()
    assert editor.findings() == []


async def test_completion(editor):
    for typed, offered, withheld in [
        ("max_|", "max_order", "strikes"),
        ("dates {\n|\n}", "tender_start", "tick"),
        ("max_order: 10 |", "MT", "km"),
        ("max_order: 10 MT\n|", "hours", "MT"),
        ("strike: 1\n delivery: |", "compulsory", "MT"),
        ("dates { tender_start: |}", "expiry", "tender_date"),
        ("outbound_tolerance {\n|\n}", "moisture", "Jaipur"),
        ("varieties {\n desi: |\n}", "Jaipur", "moisture"),
    ]:
        place = await editor.type(SECOND.replace("remove centres", typed))
        answer = await editor.client.text_document_completion_async(types.CompletionParams(*place))
        labels = [item.label for item in answer.items]
        assert (typed, offered in labels, withheld in labels) == (typed, True, False)


async def test_hover_gives_the_help_and_the_inherited_value(editor):
    place = await editor.type(SECOND.replace("₹ 2", "₹ |2"))
    answer = await editor.client.text_document_hover_async(types.HoverParams(*place))
    assert "The smallest step in price." in answer.contents.value
    assert "First (DEMO/1): Rs 1 per quintal" in answer.contents.value


async def test_definition_leads_to_what_is_amended(editor):
    for word, line in ("tick", 4), ("centres", 5), ("amends", 3):
        place = await editor.type(SECOND.replace(word, f"|{word}"))
        answer = await editor.client.text_document_definition_async(types.DefinitionParams(*place))
        assert (answer.uri, answer.range.start.line) == (editor.uri("first.cspec"), line)


async def test_outline(editor):
    await editor.type(SECOND)
    _, futures = await editor.outline()
    assert futures.name.startswith('futures RICE "Second"')
    assert [child.name for child in futures.children] == ["applies", "tick"]


async def test_formatting(editor):
    parameters = types.DocumentFormattingParams(
        editor.document(), types.FormattingOptions(8, False)
    )
    await editor.type(SECOND.replace("  tick: ", "tick :"))
    [edit] = await editor.client.text_document_formatting_async(parameters)
    assert (edit.new_text, edit.range.end) == (SECOND, types.Position(9, 0))
    await editor.type(SECOND + "}")
    assert not await editor.client.text_document_formatting_async(parameters)


async def test_a_formula_is_outlined_and_its_names_lead_to_their_lines(editor):
    formula = "formula fee {\ngiven { n: number }\ntwice: 2 × |n\n}"
    place = await editor.type(SECOND.replace("remove centres", formula))
    answer = await editor.client.text_document_definition_async(types.DefinitionParams(*place))
    assert answer.range.start == types.Position(8, 8)
    _, futures = await editor.outline()
    symbol = futures.children[-1]
    assert [symbol.name, *(each.name for each in symbol.children)] == [
        "formula fee",
        "given",
        "twice",
    ]
