"""The bundled rulebooks against results that were calculated, or published, by others."""

import pandas as pd
import pytest
from click.testing import CliRunner

import idxlang
from idxlang.cli import main

CALCULATED = ["dynamic-allocation", "china-luxury", "energy-mlp", "knowledge-leaders", "outstanding-managers"]


def run(name, data, out):
    result = CliRunner().invoke(main, ["run", name, "--data", str(data), "--out", str(out)])
    assert result.exit_code == 0, result.output


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def assert_matches(out, expected):
    pd.testing.assert_frame_equal(read(out / "levels.csv"), read(expected / "levels.csv"))
    if (expected / "targets.csv").exists():
        ours, theirs = (read(folder / "targets.csv").astype({"weight": float}) for folder in (out, expected))
        pd.testing.assert_frame_equal(ours, theirs, rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", [*CALCULATED, "top-three", "estr"])
def test_every_level_and_target(name, shared, tmp_path):
    run(name, shared / "cases" / name / "data", tmp_path)
    assert_matches(tmp_path, shared / "cases" / name / "expected")


def test_dow_is_within_five_hundredths_wherever_the_vendor_closes_are_right(shared):
    levels = idxlang.load("dow").run(shared / "cases/dow/data").levels["PR"]
    published = pd.read_csv(shared / "cases/dow/expected/levels.csv", index_col=0, parse_dates=True)["PR"]
    assert list(levels.index) == list(published.index)
    assert ((levels - published).abs() <= 0.05).sum() >= 641


def test_vendor_downloads_alone_give_the_dynamic_allocation_levels(shared, tmp_path):
    (tmp_path / "data/prices").mkdir(parents=True)
    for file in (shared / "real/etfs").iterdir():
        (tmp_path / "data/prices" / file.name).write_bytes(file.read_bytes())
    run("dynamic-allocation", tmp_path / "data", tmp_path / "out")
    assert_matches(tmp_path / "out", shared / "cases/dynamic-allocation/expected")


def test_top_three_prices_as_the_publisher_saved_them(shared, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/prices.csv").write_bytes(
        (shared / "real/exports/top_three_stock_prices.csv").read_bytes()
    )
    run("top-three", tmp_path / "data", tmp_path / "out")
    assert_matches(tmp_path / "out", shared / "cases/top-three/expected")
