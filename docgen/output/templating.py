"""Jinja, in its sandbox, with every value escaped for the format."""

import re
import traceback
from collections.abc import Callable
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from jinja2 import FileSystemLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from docgen import marks, maths
from dsl.diagnostics import did_you_mean, fault

BUILT_IN = Path(__file__).parents[1] / "templates"
MAIN = {"pdf": "pdf/document.typ.j2", "html": "html/document.html.j2", "md": "md/document.md.j2"}


def fill(format: str, overrides: Path | None, **values: object) -> str:
    if overrides:
        _check(overrides)
    try:
        return _environment(format, overrides).get_template(MAIN[format]).render(values)
    except Exception as error:
        if overrides is None:
            raise
        # A template can fail in any way that an expression can.
        problem = f"there is no template `{error.name}`" if isinstance(error, TemplateNotFound) else error
        remedy = "correct it, or take it out of the folder to use the built-in one"
        raise fault(f"a template failed: {problem}", remedy, place=_place(error, overrides)) from None


def _check(overrides: Path) -> None:
    if not overrides.is_dir():
        raise fault("there is no such folder of templates", "check its path", place=str(overrides))
    known = [path.relative_to(BUILT_IN).as_posix() for path in sorted(BUILT_IN.rglob("*.j2"))]
    given = [path.relative_to(overrides).as_posix() for path in sorted(overrides.rglob("*.j2"))]
    strays = [name for name in given if name not in known and not Path(name).name.startswith("_")]
    if strays or not given:
        name = strays[0] if strays else ""
        message = f"`{name}` overrides no template" if strays else "the folder holds no templates"
        remedy = did_you_mean(name, known) or f"the templates are {', '.join(known)}"
        raise fault(message, remedy, place=str(overrides))


def _place(error: Exception, overrides: Path) -> str:
    if isinstance(error, TemplateSyntaxError):
        return f"{error.filename}, line {error.lineno}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
    own = [frame for frame in frames if not Path(frame.filename).is_relative_to(BUILT_IN)]
    return f"{own[-1].filename}, line {own[-1].lineno}" if own else str(overrides)


@lru_cache(maxsize=16)
def _environment(format: str, overrides: Path | None) -> ImmutableSandboxedEnvironment:
    escaped = _ESCAPES[format]
    environment = ImmutableSandboxedEnvironment(
        loader=FileSystemLoader([overrides, BUILT_IN] if overrides else BUILT_IN),
        undefined=StrictUndefined,
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else Markup(escaped(str(value))),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        runs=marks.runs, plain=marks.plain, lines=maths.lines, anchor=_anchor, symbol=_symbol
    )
    environment.filters.update(string=_typst_string, latex=_latex_text, css=_css_string)
    return environment


def _anchor(name: str, prefix: str) -> Markup:
    """A label that any format accepts, and that differs wherever the names do."""
    slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")
    is_faithful = name in (slug, slug.replace("-", " ").title())
    return Markup(f"{prefix}-{slug}" + ("" if is_faithful else f"-{sha256(name.encode()).hexdigest()[:4]}"))


def _symbol(target: str) -> maths.Symbol:
    name, _, subscript = target.partition(" ")
    return maths.Symbol(name, subscript)


def _typst_string(text: str) -> Markup:
    return Markup('"' + str(text).replace("\\", "\\\\").replace('"', '\\"') + '"')


def _css_string(text: str) -> Markup:
    return Markup('"' + re.sub(r"[^\w -]", lambda found: f"\\{ord(found[0]):x} ", text) + '"')


def _latex_text(text: str) -> Markup:
    """Words in formulas are figures, currency codes and dates; a writer's text is kept to harmless signs."""
    return Markup(re.sub(r"[^\w .,%()“”−\u00a0\u2003-]", "?", text).replace("%", "\\%").replace("_", "\\_"))


def _markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]<>|$#&~{}!])", r"\\\1", text)
    return re.sub(
        r"^(\d+)([.)])(?= |$)|^([-+=])", lambda found: f"{found[1] or ''}\\{found[2] or found[3]}", text
    )


_ESCAPES: dict[str, Callable[[str], str]] = {
    "pdf": lambda text: f"#{_typst_string(text)};",
    "html": escape,
    "md": _markdown,
}
