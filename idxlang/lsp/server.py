"""The protocol's requests and notifications."""

import asyncio
from importlib.metadata import version

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from dsl.diagnostics import IdxError
from dsl.formatter import format_text
from idxlang.lsp import navigation
from idxlang.lsp.buffers import Buffer
from idxlang.lsp.completion import complete
from idxlang.lsp.desk import Desk
from idxlang.lsp.hover import hover
from idxlang.lsp.problems import problems

_PAUSE_SECONDS = 0.15  # in the typing, before a check


class Server(LanguageServer):
    def __init__(self) -> None:
        # Rulebooks are small, and pygls misplaces partial edits after a form feed or a line separator.
        super().__init__("idx", version("idxlang"), types.TextDocumentSyncKind.Full)
        self.desk = Desk()
        self._waiting: asyncio.TimerHandle | None = None
        self._published: set[str] = set()

    def check_soon(self) -> None:
        if self._waiting:
            self._waiting.cancel()
        self._waiting = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self._publish)

    def place(
        self, params: types.CompletionParams | types.HoverParams | types.DefinitionParams
    ) -> tuple[Desk, Buffer, int]:
        buffer = self.desk.buffers[params.text_document.uri]
        return self.desk, buffer, buffer.offset(params.position)

    def _publish(self) -> None:
        found = problems(self.desk)
        for uri in sorted(self._published | found.keys()):
            seen = self.workspace.get_text_document(uri).version if uri in self.desk.buffers else None
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(uri, found.get(uri, []), seen)
            )
        self._published = set(found)


server = Server()


@server.feature(types.INITIALIZE)
def _initialize(params: types.InitializeParams) -> None:
    server.desk.codec = server.workspace.position_codec


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: types.DidOpenTextDocumentParams) -> None:
    server.desk.put(params.text_document.uri, params.text_document.text)
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.desk.put(uri, server.workspace.get_text_document(uri).source)
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    server.desk.buffers.pop(params.text_document.uri, None)
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: types.DidSaveTextDocumentParams) -> None:
    server.check_soon()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def _completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    return complete(*server.place(params))


@server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    return hover(*server.place(params))


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> types.Location | None:
    return navigation.definition(*server.place(params))


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    buffer = server.desk.buffers[params.text_document.uri]
    return navigation.outline(buffer, buffer.document.statements)


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def _formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    buffer = server.desk.buffers[params.text_document.uri]
    try:
        text = format_text(buffer.source.text)
    except IdxError:
        return []  # the diagnostics already say why
    if text == buffer.source.text:
        return []
    line_end = "\r\n" if "\r\n" in buffer.written else "\n"
    return [types.TextEdit(buffer.whole, text.replace("\n", line_end))]
