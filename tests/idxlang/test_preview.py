"""A real `idx preview`, asked over HTTP and watched in a browser."""

import http.client
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

import idxlang
from idxlang.cli import main
from idxlang.preview.board import Board
from idxlang.preview.figures import figures_of
from idxlang.preview.server import serving
from idxlang.starter import create
from tests.interpreter.kit import run

SIZE = 'parameter size "Number of Components" = 5'
PATIENCE = 30  # seconds, for a busy machine


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    return create(tmp_path_factory.mktemp("preview") / "mine", None).parent


@pytest.fixture
def book(starter, tmp_path):
    return shutil.copytree(starter, tmp_path / "mine") / "mine.idx"


@contextmanager
def previewing(book, *options):
    command = [sys.executable, "-m", "idxlang", "preview", book.name, "--no-open", *options]
    with subprocess.Popen(
        command, cwd=book.parent, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
            try:
                # This returns only once the calculating process has let go of the pipes too.
                messages = process.communicate(timeout=PATIENCE)[1]
            finally:
                process.kill()
    assert messages == f"Previewing {book.name}. Press Ctrl+C to stop.\n"


def get(address, path, **headers):
    with closing(http.client.HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


def wait_for(address, path, text):
    deadline = time.monotonic() + PATIENCE
    while text not in (page := get(address, path)[1]):
        assert time.monotonic() < deadline, page
        time.sleep(0.03)
    return page


def edit(path, old, new):
    """As editors do that write a new file and rename it."""
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.with_suffix(".tmp").write_text(text.replace(old, new), encoding="utf-8")
    path.with_suffix(".tmp").replace(path)


def last_level(book):
    return f"{idxlang.load(book).run(book.parent / 'data').levels['PR'].iloc[-1]:.2f}"


def test_edit_break_and_mend_in_a_browser(browser, book):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE * 1000)
    with browser.new_page() as page:
        complaints = []
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: complaints.append(message.text))
        with previewing(book, "--data", "data") as address:
            page.goto(address)
            guideline, status = page.frame_locator("#document").locator("main"), page.locator("#status")
            levels, first = page.locator("#levels tbody tr").first.locator("td"), last_level(book)
            expect(levels).to_have_text([first])
            heading = guideline.locator("#section-weighting")
            heading.evaluate("element => element.scrollIntoView()")
            place = pytest.approx(heading.bounding_box()["y"], abs=2)

            edit(book, "= 5\n", "= 6\n")
            second = last_level(book)
            expect(guideline).to_contain_text("the 6 largest")
            expect(levels).to_have_text(
                [first, second, f"{float(second) - float(first):+.2f}".replace("-", "−")]
            )
            expect(page.locator("#composition .in")).to_have_count(1)
            expect(page.locator("#chart-PR svg path.line")).to_have_count(2)

            edit(book, "keep top size", "keep top sise  # <img src=x>")
            expect(page.locator("#diagnostics")).to_contain_text("did you mean size?")
            expect(page.locator("#diagnostics pre").first).to_contain_text("<img src=x>")
            expect(page.locator(".when")).to_contain_text("last good save")
            expect(guideline).to_contain_text("the 6 largest")
            expect(levels.nth(1)).to_have_text(second)

            edit(book, "keep top sise  # <img src=x>", "keep top size")
            expect(status).to_have_text("No errors")
            expect(levels.first).to_have_text(first)

            edit(book, "  The Index follows", "  <script>alert(1)</script>\n\n  The Index follows")
            expect(guideline).to_contain_text("<script>alert(1)</script>")
            expect(levels).to_have_text([second, second, ""])
            assert heading.bounding_box()["y"] == place
            is_as_served = """async () => {
                const text = await (await fetch("/document")).text();
                const served = new DOMParser().parseFromString(text, "text/html");
                return served.body.isEqualNode(document.getElementById("document").contentDocument.body);
            }"""
            assert page.evaluate(is_as_served)
            assert complaints == []
        expect(page.locator("#stopped")).to_be_visible()


def test_includes_index_inputs_and_data_are_followed(book):
    house, top = book.with_name("house.idx"), book.with_name("top.idx")
    edit(book, SIZE, 'include "house.idx"')
    top.write_text(
        'language 1\nindex "Top" { currency USD; start 2024-01-02 }\n'
        'inputs { parent: index "mine" variant PR }\nschedule { calculate on days with parent }\n'
        "variant X { level = parent }\n",
        encoding="utf-8",
    )
    with previewing(top, "--data", "data") as address:
        assert "there is no file" in get(address, "/panel")[1]
        house.write_text(SIZE, encoding="utf-8")
        wait_for(address, "/panel", first := last_level(book))
        edit(house, "= 5", "= 7")
        wait_for(address, "/panel", second := last_level(book))

        # A save that compiles but cannot be calculated leaves the figures, and is not compared with.
        edit(top, "= parent", "= parent / (parent - parent)")
        panel = wait_for(address, "/panel", "1 error")
        assert "zero" in panel and first in panel and second in panel
        edit(top, "= parent / (parent - parent)", "= parent")

        prices = book.parent / "data" / "prices.csv"
        lines = prices.read_text(encoding="utf-8").splitlines(keepends=True)
        prices.write_text("".join(line for line in lines if not line.startswith("2024-07")), encoding="utf-8")
        wait_for(address, "/panel", "On 28 Jun 2024")

        top.unlink()
        wait_for(address, "/panel", "top.idx cannot be read")
        assert "Top" in get(address, "/document")[1]


def test_a_calculation_that_never_ends_holds_up_neither_the_document_nor_the_exit(book, monkeypatch):
    # Every Python that the preview starts runs this first.
    stall = "import sys, time\nif '--multiprocessing-fork' in sys.argv: time.sleep(600)\n"
    book.with_name("sitecustomize.py").write_text(stall, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(book.parent), prepend=os.pathsep)
    with previewing(book, "--data", "data") as address:
        edit(book, "= 5\n", "= 6\n")
        wait_for(address, "/document", "the 6 largest")
        assert "Calculating…" in get(address, "/panel")[1]


def test_it_serves_only_its_own_pages_under_its_own_name(book, monkeypatch):
    monkeypatch.chdir(book.parent)
    with serving(Board(book.name, has_data=False), 0) as address:
        port = urlsplit(address).port
        assert urlsplit(address).hostname == "127.0.0.1"
        assert get(address, "/")[0] == get(address, "/panel", Host=f"localhost:{port}")[0] == 200
        for host in (f"example.org:{port}", f"localhost.example.org:{port}", "localhost", ""):
            assert get(address, "/document", Host=host)[0] == 403
        for path in ("/mine.idx", "/data/prices.csv", "/../mine/mine.idx", "/panel.html.j2"):
            assert get(address, path)[0] == 404


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        arguments = ["preview", "momentum", "--no-open", "--port", str(taken.getsockname()[1])]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 1 and "leave out --port" in result.stderr


def test_a_fault_in_names_that_no_rule_reads_leaves_them_blank():
    results = run("", {"A": [50, 55]}, securities="A name=One; A name=Other")
    figures = figures_of(results.run)
    assert (figures.last_levels, figures.names) == ({"TR": 110}, {"A": None})
