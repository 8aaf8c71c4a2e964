from concurrent.futures import ThreadPoolExecutor

import pytest

from dsl.syntax import cache


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """Counts the times that the tables are built, with the cache in a folder of the test's own."""
    grammars, built = [], cache.parser()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(cache, "build", lambda grammar: grammars.append(grammar) or built)
    return grammars


def fresh_parser():
    parser = cache.parser.__wrapped__()
    assert "LANGUAGE" in parser.parse_interactive(start="top").choices()


def test_the_grammar_builds_with_no_conflict():
    assert cache.build(cache.GRAMMAR.read_text(encoding="utf-8")).options.strict


def test_the_tables_are_built_once(builds):
    fresh_parser()
    fresh_parser()
    assert len(builds) == 1


@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[:-9]])
def test_a_damaged_file_is_replaced(builds, damage):
    fresh_parser()
    (file,) = cache.cache_folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    fresh_parser()
    fresh_parser()
    assert len(builds) == 2


def test_a_folder_that_cannot_be_made_costs_only_time(builds):
    cache.cache_folder().write_bytes(b"a file in the way")
    fresh_parser()
    fresh_parser()
    assert len(builds) == 2


def test_writers_at_one_time_leave_one_whole_file(builds):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: fresh_parser(), range(4)))
    builds.clear()
    fresh_parser()
    assert (builds, len(list(cache.cache_folder().iterdir()))) == ([], 1)
