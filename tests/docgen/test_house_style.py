"""Style files, template overrides and fonts."""

import pytest

from docgen import render
from dsl.diagnostics import IdxError
from tests.docgen.support import small

LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="10"><rect width="40" height="10"/></svg>'


def written(folder, name, text):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def failure(format="pdf", plan=None, **options):
    with pytest.raises(IdxError) as raised:
        render(plan or small(), format, **options)
    return str(raised.value)


@pytest.mark.parametrize(
    ("setting", "formats"),
    [
        ('logo = "logo.svg"', ("pdf", "html", "md")),
        ('accent_colour = "#aa0000"', ("pdf", "html")),
        ('text_colour = "#333"', ("pdf", "html")),
        ('font = "New Computer Modern"', ("pdf", "html")),
        ('heading_font = "DejaVu Sans Mono"', ("pdf", "html")),
        ('page_size = "letter"', ("pdf",)),
    ],
)
def test_each_setting_has_an_effect(setting, formats, tmp_path):
    written(tmp_path, "logo.svg", LOGO)
    style = written(tmp_path, "style.toml", setting)
    for format in formats:
        assert render(small(), format, style=style) != render(small(), format)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('accent_color = "#aa0000"', "did you mean `accent_colour`?"),
        ('accent_colour = "red; }"', "is not a colour"),
        ("page_size = 4", "must be text"),
        ('page_size = "a0"', "use one of a4, a5, letter, legal"),
        ('logo = "absent.png"', "cannot be read"),
        ('logo = "logo.gif"', "use a PNG, JPEG or SVG file"),
        ('logo = "broken.png"', "the logo cannot be used"),
        ('font = "Comic Sans"', "there is no font called `Comic Sans`"),
        ('font_folder = "absent"', "there is no font folder"),
        ("logo: x", "not valid TOML"),
    ],
)
def test_a_faulty_style_is_explained(setting, message, tmp_path):
    written(tmp_path, "broken.png", "no image")
    error = failure(style=written(tmp_path, "style.toml", setting))
    assert message in error
    assert "style.toml" in error


def test_a_character_that_no_font_has_is_an_error():
    error = failure(plan=small("Small Index", "Small 奢 Index"))
    assert "no font has the character `奢` (U+5962)" in error
    assert ":2:14" in error
    assert 'font_folder = "fonts"' in error


@pytest.mark.parametrize(
    ("format", "name"),
    [("html", "html/cover.html.j2"), ("md", "md/cover.md.j2"), ("pdf", "pdf/cover.typ.j2")],
)
def test_a_template_can_be_overridden(format, name, tmp_path):
    written(tmp_path, name, "House of {{ cover.name }}")
    document = render(small(), format, templates=tmp_path)
    assert document != render(small(), format)
    assert format == "pdf" or b"House of Small Index" in document


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("{{ cover.__class__.__init__.__globals__ }}", "unsafe"),
        ("{{ cycler.__init__.__globals__.os.getcwd() }}", "unsafe"),
        ("{{ attachments.append(1) }}", "unsafe"),
        ('{% include "../outside.txt" %}', "there is no template"),
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{% if %}", "Expected an expression"),
        ("{{ 1 / 0 }}", "division by zero"),
    ],
)
def test_a_template_cannot_run_python_or_crash(template, message, tmp_path):
    written(tmp_path, "outside.txt", "text")
    written(tmp_path, "house/html/cover.html.j2", "\n" + template)
    error = failure("html", templates=tmp_path / "house")
    assert message in error
    assert "cover.html.j2, line 2" in error


def test_a_template_that_overrides_nothing_is_an_error(tmp_path):
    assert "holds no templates" in failure(templates=tmp_path)
    written(tmp_path, "pdf/covers.typ.j2", "")
    assert "did you mean `pdf/cover.typ.j2`?" in failure(templates=tmp_path)


def test_faulty_typst_in_a_template_is_explained(tmp_path):
    written(tmp_path, "pdf/cover.typ.j2", "#nothing()")
    assert "unknown variable: nothing" in failure(templates=tmp_path)
