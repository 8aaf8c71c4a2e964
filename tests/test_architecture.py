import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = {"dsl", "interpreter", "docgen", "idxlang", "rulebooks"}
MAY_IMPORT = {
    "rulebooks": set(),
    "dsl": {"rulebooks"},
    "interpreter": {"dsl"},
    "docgen": {"dsl"},
}


def imports_of(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module.split(".")[0]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    assert set(imports_of(package)) & PACKAGES <= MAY_IMPORT[package] | {package}


def test_the_compiler_needs_only_lark_and_attrs():
    assert set(imports_of("dsl")) - PACKAGES - sys.stdlib_module_names <= {"lark", "attrs"}


def test_checking_a_rulebook_loads_no_numerical_library():
    script = (
        "import sys; from idxlang.cli import main\n"
        "try: main(['check', 'china-luxury'])\n"
        "finally: print(sorted({'numpy', 'pandas', 'pyarrow', 'jinja2', 'rich'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines() == ["china-luxury: ok", "[]"]
