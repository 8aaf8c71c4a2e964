"""Rulebooks that are checked against published results elsewhere must also run on the gallery's data."""

import pytest

from tests.rulebooks.reference.comparison import run
from tests.rulebooks.reference.market import market


@pytest.mark.parametrize("name", ["top-three", "dow", "estr"])
def test_it_runs_to_the_last_day_without_warnings(name):
    results = run(name)
    assert results.warnings == []
    assert results.levels.index[-1] == market().days[-1]
