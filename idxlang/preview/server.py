"""Serves the preview's own pages to this computer, and nothing else to anyone."""

import os
import socketserver
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from dsl.diagnostics import fault
from idxlang.preview.board import Board
from idxlang.preview.panel import PAGE, report_styles

_LOOPBACK = "127.0.0.1"
_FILES = {"/": "index.html", "/preview.css": "preview.css", "/preview.js": "preview.js"}
_TYPES = {"css": "text/css", "js": "text/javascript", "json": "application/json"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; frame-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


@contextmanager
def serving(board: Board, port: int) -> Iterator[str]:
    """Gives the address."""
    try:
        server = _Server(board, port)
    except OSError as error:
        raise fault(
            f"port {port} cannot be used: {error.strerror}", "give another, or leave out --port"
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield "http://{}:{}/".format(*server.server_address)
        finally:
            server.shutdown()


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would let two programs share the port

    def __init__(self, board: Board, port: int) -> None:
        super().__init__((_LOOPBACK, port), _Handler)
        self.board = board
        self.files = {path: (PAGE / name).read_bytes() for path, name in _FILES.items()}
        self.files["/report.css"] = report_styles().encode()
        port = self.server_address[1]
        endings = (f":{port}", "") if port == 80 else (f":{port}",)
        self.hosts = {name + ending for name in (_LOOPBACK, "localhost") for ending in endings}

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a tab that was closed
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    timeout = 30

    def do_GET(self) -> None:
        # Another site can point a name of its own at this address, but cannot make a browser send ours.
        if self.headers.get("Host", "").lower() not in self.server.hosts:
            return self.send_error(HTTPStatus.FORBIDDEN, explain="Use the printed address")
        path = self.path.partition("?")[0]
        content = self.server.files.get(path) or self.server.board.pages.get(path)
        if content is None:
            return self.send_error(HTTPStatus.NOT_FOUND)
        self.send_response(HTTPStatus.OK)
        kind = _TYPES.get(path.rpartition(".")[2], "text/html")
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(content)))
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """The page asks several times a second, which would flood the terminal."""
