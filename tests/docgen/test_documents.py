"""Whole documents, in each format."""

import re
import shutil
import subprocess
import sys
from hashlib import sha256
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

import rulebooks
from docgen import render
from docgen.guideline import guideline
from dsl import compile_file
from tests.docgen.support import BOOKS, SMALL, plan_of, small, text_of

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")


class Markdown(SingleFileSnapshotExtension):
    file_extension = "md"
    _write_mode = WriteMode.TEXT


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


def pdf_text(pdf, *options):
    done = subprocess.run(["pdftotext", *options, "-", "-"], input=pdf, capture_output=True, check=True)
    return done.stdout.decode()


@pytest.mark.parametrize(
    "name", ["dynamic-allocation", "energy-mlp", "risk-control", "basket", "series", "sleeves"]
)
def test_the_text(name, snapshot):
    """Without links and the hash, so that a change of wording is all that shows."""
    text = render(plan_of(name), "md").decode()
    text = re.sub(r"\[([^\]]*)\]\(#[\w-]+\)", r"\1", re.sub(r'<a id="[\w-]+"></a>\n*', "", text))
    assert re.split(r"## \d+ Rulebook", text)[0] == snapshot(extension_class=Markdown)


@pytest.mark.parametrize("name", BOOKS)
def test_every_rulebook_renders_with_links_that_lead_somewhere(name):
    plan = plan_of(name)
    page = Page(render(plan, "html"))
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.values("href") if link.startswith("#")} <= set(ids)
    assert not page.values("src")
    assert plan.digest in page.text
    # Typst refuses a link to a label that is missing or stands twice.
    assert render(plan, "pdf").startswith(b"%PDF")


@pytest.mark.parametrize("name", rulebooks.guidelines())
def test_the_five_say_whose_document_they_are_not(name):
    assert "independent restatement" in guideline(plan_of(name)).cover.notices[0]
    assert "licenses the Index" in text_of(plan_of(name), "governance")


def test_the_pdf_is_archival_and_the_same_in_every_process():
    pdf = render(plan_of("china-luxury"), "pdf")
    assert b"<pdfaid:part>3</pdfaid:part>" in pdf
    assert b"/Outlines" in pdf
    program = (
        "import sys, docgen, dsl, rulebooks;"
        "sys.stdout.buffer.write(docgen.render(dsl.compile_file(rulebooks.bundled()['china-luxury']), 'pdf'))"
    )
    again = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, check=True, cwd=rulebooks.LIBRARY.parent
    )
    assert again.stdout == pdf


@needs_poppler
def test_the_attachments_give_the_printed_hash(tmp_path):
    plan = plan_of("energy-mlp")
    (tmp_path / "guideline.pdf").write_bytes(pdf := render(plan, "pdf"))
    listed = subprocess.run(
        ["pdfdetach", "-list", "guideline.pdf"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    numbers = {name: number for number, name in re.findall(r"^(\d+): (.+)$", listed.stdout, re.M)}
    content = b""
    for source in plan.sources:
        number = numbers.get(source.name) or numbers[source.name.rpartition("/")[2]]
        subprocess.run(
            ["pdfdetach", "-save", number, "-o", "saved", "guideline.pdf"], cwd=tmp_path, check=True
        )
        content += (tmp_path / "saved").read_bytes()
    assert sha256(content).hexdigest() in pdf_text(pdf)


def test_includes_from_other_folders_are_attached(tmp_path):
    (tmp_path / "books").mkdir()
    for folder, title in ((tmp_path, "Far"), (tmp_path / "books", "Near")):
        (folder / "part.idx").write_text(f'language 1\nterm "{title}" "Text."', encoding="utf-8")
    book = tmp_path / "books" / "main.idx"
    book.write_text(SMALL + 'include "../part.idx"\ninclude "part.idx"', encoding="utf-8")
    assert render(compile_file(book), "pdf").count(b"/AFRelationship") == 4  # with the defaults


HOSTILE = (
    r"#import x $a$ <script>b</script> {{ 7*7 }} {% raw %} | "
    r"C:\new\u{41} @ref // ] `c` __init__ &amp; ~ ![i](x)"
)


def hostile():
    quoted = '"' + HOSTILE + '"'
    return small(
        '"Small Index"', quoted,
        "market_cap >= USD 1 billion", f"probe == {quoted} and listed",
        plus=f"""inputs {{ probe {quoted}: text }}
        table listed {{\n | id | name |\n | "A" | {quoted} |\n }}
        section {quoted} {quoted}
        term "Odd" "1. [run](javascript:alert(1)) = + -"
        """,
    )  # fmt: skip


def test_a_writers_text_stays_text_in_html():
    page = Page(render(hostile(), "html"))
    assert page.text.count(HOSTILE) >= 8
    assert not {"script", "img"} & {tag for tag, _ in page.tags}
    assert not [link for link in page.values("href") if "javascript" in link]


def test_a_writers_text_stays_text_in_markdown():
    page = Page(
        MarkdownIt("commonmark")
        .enable(["table", "strikethrough"])
        .render(render(hostile(), "md").decode())
        .encode()
    )
    assert page.text.count(HOSTILE) >= 8
    assert not {"script", "img"} & {tag for tag, _ in page.tags}


@needs_poppler
def test_a_writers_text_stays_text_in_the_pdf():
    text = "".join(pdf_text(render(hostile(), "pdf"), "-raw").split())
    assert text.count("".join(HOSTILE.split())) >= 6


def test_prose_takes_light_markdown_and_values():
    prose = "*One* and **two** at [home](https://example.org/a_b), capped at {size}.\n\n- first\n- second"
    plan = small("top 10", "top size", plus=f'parameter size = 10\nsection "Notes" """\n{prose}\n"""')
    html = render(plan, "html").decode()
    assert (
        '<em>One</em> and <strong>two</strong> at <a href="https://example.org/a_b">home</a>, capped at 10.'
        in html
    )
    assert re.search(r"<ul>\s*<li><p>first</p>\s*</li>\s*<li><p>second</p>", html)


@needs_poppler
def test_a_long_table_and_long_names_break_across_pages():
    rows = "".join(f'| "S{row:04}" | "{"Consolidated Holdings " * (1 + row % 6)}" |\n' for row in range(1000))
    rows += f'| "LAST" | "{"W" * 150}" |\n'
    plan = small(
        "require market_cap >= USD 1 billion",
        "from listed",
        "Small",
        "Very Long " * 25,
        plus=f"table listed {{\n| id | name |\n{rows}}}",
    )
    pdf = render(plan, "pdf")
    pages = [page for page in pdf_text(pdf, "-layout").split("\f") if re.search(r"S\d{4}", page)]
    assert len(pages) > 20
    assert all("Identifier" in page for page in pages)
    assert len(re.findall(r"S\d{4}", "".join(pages))) == 1000
    right_margin = 595.3 * (1 - 0.125)
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', pdf_text(pdf, "-bbox")))) < right_margin + 4
