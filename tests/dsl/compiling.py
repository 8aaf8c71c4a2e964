"""Compiles a few statements on top of one of the least rulebooks in common/."""

from pathlib import Path

import pytest

from dsl import compile_text
from dsl.diagnostics import IdxError

HERE = Path(__file__).parent
GOOD, BAD = (sorted((HERE / folder).glob("*.idx")) for folder in ("good", "bad"))


def plan_of(statements, base="basket", **options):
    text = f'language 1\ninclude "common/{base}.idx"\n{statements}'
    return compile_text(text, path=HERE / "rulebook.idx", **options)


def value_of(expression, before="", base="basket"):
    return plan_of(f"{before}\ndefine it = {expression}", base).rules.declarations["it"].value


def errors_of(compile, *arguments, **options):
    with pytest.raises(IdxError) as caught:
        compile(*arguments, **options)
    return [diagnostic for diagnostic in caught.value.diagnostics if diagnostic.severity == "error"]


def only_error(compile, *arguments, **options):
    (error,) = errors_of(compile, *arguments, **options)
    return f"{error.message}: {error.remedy}"


def by_name(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)
