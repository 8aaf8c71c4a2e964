"""The pages that change. They are made as news arrives, so that serving one is only a look-up."""

import json
import threading
from collections.abc import Mapping
from hashlib import sha256

from idxlang.preview.panel import panel, results
from idxlang.preview.view import Comparison, Draft

_NO_DOCUMENT = (
    b'<!doctype html><html lang="en"><head><title>Guideline</title></head>'
    b'<body><p style="font: 1rem system-ui; margin: 3rem; color: #59636e">'
    b"The guideline appears here once the rulebook has no errors.</p></body></html>"
)


class Board:
    def __init__(self, name: str, has_data: bool) -> None:
        self._name, self._lock = name, threading.Lock()
        self._draft, self._comparison = Draft(), Comparison() if has_data else None
        self._results = results(self._comparison)
        self.pages: Mapping[str, bytes] = {}
        self.post()

    def post(self, draft: Draft | None = None, comparison: Comparison | None = None) -> None:
        drawn = results(comparison) if comparison else None
        with self._lock:
            self._draft, self._comparison = draft or self._draft, comparison or self._comparison
            self._results = self._results if drawn is None else drawn
            pages = {
                "/document": self._draft.document or _NO_DOCUMENT,
                "/panel": panel(self._name, self._draft, self._comparison, self._results).encode(),
            }
            versions = {path: sha256(content).hexdigest() for path, content in pages.items()}
            self.pages = pages | {"/versions.json": json.dumps(versions).encode()}
