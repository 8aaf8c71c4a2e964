"""A local page that follows a rulebook as it is saved.

`drafting` watches the files and renders the document, and `calculating` runs the saves in another process.
Both post to the `board`, and the `server` gives its pages to the browser.
"""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from idxlang.preview.board import Board
from idxlang.preview.calculating import Calculations
from idxlang.preview.drafting import Drafting
from idxlang.preview.server import serving


def preview(book: Path, data: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted. `announce` gets the address once there is something to see."""
    board = Board(book.name, has_data=data is not None)
    with ExitStack() as stack:
        address = stack.enter_context(serving(board, port))
        calculations = stack.enter_context(Calculations(data, board)) if data else None
        drafting = Drafting(book, board, calculations.add if calculations else lambda save: None)
        drafting.refresh()
        announce(address)
        drafting.watch()
