"""A real client talks to a real `idx lsp`. In a test's text, ‸ marks the cursor."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from idxlang.cli import main

BOOK = """\
language 1
index "Test" { currency USD; start 2020-01-02 at 100 }
schedule {
  calculate on weekdays
  rebalance on last day of every month
}
inputs { score "Score": number }
parameter size "Size" = 10
define liquidity "Liquidity" = average(value_traded, 3 months)
selection {
  require liquidity >= USD 1 million
  keep top size by score
}
weighting { equal }
variant TR "Total Return" { dividends all gross }
"""
SIZE = 'parameter size "Size" = 10\n'
INCLUDING = BOOK.replace(SIZE, 'include "common/house.idx"\n')


class Editor:
    def __init__(self, encodings=None):
        self.runner, self.client = asyncio.Runner(), LanguageClient("test", "1")
        # Once a browser test has run, the main thread has an event loop of its own.
        self.thread = ThreadPoolExecutor(1)
        self.problems, self.versions, self.checked = {}, {}, {}
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self._published(params))
        self.run(self.client.start_io(sys.executable, "-m", "idxlang", "lsp"))
        general = types.GeneralClientCapabilities(position_encodings=encodings)
        self.ask("initialize", types.InitializeParams(types.ClientCapabilities(general=general)))

    def _published(self, params):
        self.problems[params.uri], self.checked[params.uri] = list(params.diagnostics), params.version

    def run(self, coroutine):
        return self.thread.submit(self.runner.run, coroutine).result()

    def ask(self, method, params):
        return self.run(asyncio.wait_for(getattr(self.client, f"{method}_async")(params), 60))

    def until(self, condition):
        async def poll():
            while not condition():
                await asyncio.sleep(0.01)

        self.run(asyncio.wait_for(poll(), 30))

    def type(self, path, text):
        uri, plain = path if isinstance(path, str) else path.as_uri(), text.replace("‸", "")
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        if version == 1:
            item = types.TextDocumentItem(uri, "idx", version, plain)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            change = types.TextDocumentContentChangeWholeDocument(plain)
            document = types.VersionedTextDocumentIdentifier(version=version, uri=uri)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        return types.TextDocumentIdentifier(uri)

    def diagnostics(self, path, text):
        uri = self.type(path, text).uri
        self.until(lambda: self.checked.get(uri) == self.versions[uri])
        return self.problems[uri]

    def at(self, method, params, path, text):
        *lines, last = text.partition("‸")[0].split("\n")
        position = types.Position(len(lines), len(last.encode("utf-16-le")) // 2)
        return self.ask(f"text_document_{method}", params(self.type(path, text), position))

    def offers(self, path, text):
        return {item.label: item for item in self.at("completion", types.CompletionParams, path, text)}

    def hover(self, path, text):
        found = self.at("hover", types.HoverParams, path, text)
        return found and found.contents.value

    def definition(self, path, text):
        found = self.at("definition", types.DefinitionParams, path, text)
        return found and (found.uri, str(found.range))

    def close_all(self):
        for uri in self.versions:
            self.client.text_document_did_close(
                types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
            )
        self.versions = {}

    def quit(self):
        self.ask("shutdown", None)
        self.client.exit(None)
        self.run(self.client.stop())
        self.thread.submit(self.runner.close).result()
        self.thread.shutdown()


@pytest.fixture(scope="module")
def running():
    editor = Editor()
    yield editor
    editor.quit()


@pytest.fixture
def editor(running):
    yield running
    running.close_all()


@pytest.fixture
def book(tmp_path):
    return tmp_path / "my índex.idx"


@pytest.fixture
def house(tmp_path):
    path = tmp_path / "common" / "house.idx"
    path.parent.mkdir()
    path.write_text(f"language 1\n{SIZE}", encoding="utf-8")
    return path


def test_a_mistake_shows_while_typing_and_goes_when_mended(editor, book):
    (problem,) = editor.diagnostics(book, BOOK.replace("require liquidity", "require liquidty"))
    assert (str(problem.range), problem.severity) == ("10:10-10:18", types.DiagnosticSeverity.Error)
    assert "did you mean `liquidity`?" in problem.message
    assert editor.diagnostics(book, BOOK) == []


def test_a_file_that_was_never_saved_is_checked(editor):
    (problem,) = editor.diagnostics("untitled:Untitled-1", BOOK + "parameter spare = 1\n")
    assert (problem.range.start.line, problem.severity) == (15, types.DiagnosticSeverity.Warning)


WIDE = "\ufeff" + BOOK.replace('"Test" { currency USD', '"📈é\u2028" { currency USX').replace("\n", "\r\n")
WIDE = WIDE.replace('\u2028"', '"\u2028')


def test_ranges_count_utf16_units_and_the_editors_lines(editor, book):
    assert [str(problem.range) for problem in editor.diagnostics(book, WIDE)] == ["1:24-1:27"]


def test_an_editor_can_ask_for_utf8_positions(book):
    editor = Editor(["utf-8"])
    try:
        assert [str(problem.range) for problem in editor.diagnostics(book, WIDE)] == ["1:29-1:32"]
    finally:
        editor.quit()


def test_a_fault_in_an_include_shows_there_and_on_the_include_line(editor, book, house):
    house.write_text("language 1\nparameter size = 1,000\n", encoding="utf-8")
    (problem,) = editor.diagnostics(book, INCLUDING)
    assert problem.range.start.line == 7 and problem.message.startswith("in common/house.idx, line 2: ")
    assert problem.related_information[0].location.uri == house.as_uri()
    editor.until(lambda: editor.problems.get(house.as_uri()))
    assert str(editor.problems[house.as_uri()][0].range) == "1:17-1:22"

    house.write_text(SIZE, encoding="utf-8")
    editor.client.text_document_did_save(
        types.DidSaveTextDocumentParams(types.TextDocumentIdentifier(house.as_uri()))
    )
    editor.until(lambda: editor.problems[house.as_uri()] == editor.problems[book.as_uri()] == [])


def test_an_include_is_judged_as_a_part_of_its_rulebook(editor, book, house):
    book.write_text(INCLUDING, encoding="utf-8")
    assert editor.diagnostics(house, f"language 1\n{SIZE}") == []
    assert "Size" in editor.hover(house, f"language 1\npara‸{SIZE[4:]}")
    assert len(editor.diagnostics(house, "parameter size = (")) == 1
    assert "liquidity" in editor.offers(house, "define more = ‸")


@pytest.mark.parametrize(
    ("text", "wanted", "unwanted"),
    [
        ("‸", {"selection", "corporate actions", "assumed parameter"}, {"keep", "close"}),
        ("selection {\n  re‸\n}", {"require", "order by", "refer to committee"}, {"equal", "size"}),
        ("selecton {\n  ‸\n}", {"require"}, {"selection"}),
        ("weighting { when x { equal; ‸ } }", {"cap", "remainder"}, {"keep"}),
        ("selection { fill to 5 { ‸", {"take", "at most"}, {"keep"}),
        ("selection {\n  keep top 5\nweighting {\n  ‸\n}", {"equal"}, {"keep"}),
        ("selection { keep ‸ }", {"top", "bottom"}, {"size"}),
        (
            "selection {\n  require max(1,\n    liq‸",
            {"liquidity", "score", "market_cap", "average"},
            {"keep"},
        ),
        ("define half = size /\ndefine more = ‸", {"half", "size"}, set()),
        ('table t {\n| id | fee "Fee" |\n}\ndefine more = ‸', {"t", "fee"}, set()),
        ("corporate actions { on split, ‸ }", {"merger", "spin_off"}, {"split", "close"}),
        ("corporate actions { on merger, delisting: ‸ }", {"remove", "freeze"}, {"exchange", "merger"}),
        ("schedule { calculate on ‸ }", {"weekdays", "XNYS", "every calendar day"}, {"close"}),
        ("schedule { rebalance on 3rd ‸ }", {"Friday", "last"}, {"March"}),
        ("schedule { rebalance on 3rd Friday of ‸ }", {"March", "every"}, {"Friday"}),
        ("variant EUR { currency ‸ }", {"EUR"}, {"close"}),
        ('section "A" in ‸', {"governance"}, {"definitions"}),
        ('include "‸"', {"common/house.idx"}, {"common/defaults.idx"}),
        ('inputs { parent: index "‸', {"large-cap-500"}, set()),
    ],
)
def test_completion_in_a_broken_file(editor, book, text, wanted, unwanted):
    offered = editor.offers(book, f"{BOOK}nonsense here\n{text}").keys()
    assert wanted <= offered and not unwanted & offered


@pytest.mark.parametrize("text", ["# a ‸", "define ‸", 'term "A" """\n  some ‸\n"""', "define a = 10‸"])
def test_nothing_is_offered_where_the_writer_is_free(editor, book, text):
    assert editor.offers(book, BOOK + text) == {}


def test_a_treatment_replaces_all_its_words(editor, book):
    offers = editor.offers(book, "corporate actions { on rights: reinvest i‸ }")
    assert str(offers["reinvest in payer"].text_edit.range) == "0:31-0:41"


def test_go_to_definition(editor, book, house):
    uri = book.as_uri()
    broken = INCLUDING.replace("top size by score", "top si‸ze by")
    assert editor.definition(book, broken) == (house.as_uri(), "1:10-1:14")
    assert editor.definition(book, INCLUDING.replace("house", "ho‸use")) == (house.as_uri(), "0:0-0:0")
    assert editor.definition(book, broken + SIZE) == (uri, "15:10-15:14")
    assert editor.definition(book, BOOK + 'term "📈📈" "{s‸core}"') == (uri, "6:9-6:14")
    assert editor.definition(book, BOOK.replace("value_traded", "val‸ue_traded")) is None
    amended = BOOK + 'amendment "2" from 2021-01-04 {\n' + SIZE + "define more = ‸size }"
    assert editor.definition(book, amended) == (uri, "16:10-16:14")
    assert editor.definition(book, amended.replace("top size", "top ‸size")) == (uri, "7:10-7:14")


def test_outline(editor, book):
    document = editor.type(book, BOOK.replace("USD 1 million", ""))
    symbols = editor.ask("text_document_document_symbol", types.DocumentSymbolParams(document))
    names = ['index "Test"', "schedule", "inputs", "size", "liquidity", "selection", "weighting", "TR"]
    assert [symbol.name for symbol in symbols] == names
    assert [(child.name, child.detail) for child in symbols[2].children] == [("score", "input: Score")]
    assert str(symbols[5].range) == "9:0-12:1"


def test_formatting(editor, book):
    def edits(text):
        options = types.FormattingOptions(tab_size=8, insert_spaces=False)
        return editor.ask(
            "text_document_formatting", types.DocumentFormattingParams(editor.type(book, text), options)
        )

    (edit,) = edits(BOOK.replace("  ", "").replace("\n", "\r\n"))
    assert (str(edit.range), edit.new_text) == ("0:0-15:0", BOOK.replace("\n", "\r\n"))
    assert not edits(BOOK) and not edits("selection   {")


def test_hover_gives_the_guidelines_sentence(editor, book):
    text = editor.hover(book, BOOK.replace("require liq", "require l‸iq"))
    assert "Liquidity of at least USD\xa01,000,000" in text and "average(value_traded, 3 months)" in text
    assert "last Calculation Day" in editor.hover(book, BOOK.replace("rebalance on", "reba‸lance on"))


def test_hover_explains_built_ins_even_in_a_broken_file(editor, book):
    assert "shares outstanding times the closing price" in editor.hover(book, "define a = mar‸ket_cap +")
    assert "zscore(value)" in editor.hover(book, "define a = zs‸core(close)")
    assert "Closing Price" not in editor.hover(book, "parameter close = 1\ndefine a = cl‸ose")
    assert editor.hover(book, BOOK + "# clo‸se") is None


def test_a_missing_extra_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    result = CliRunner().invoke(main, ["lsp"], catch_exceptions=False)
    assert result.exit_code == 1 and 'pip install ".[editor]"' in result.stderr
