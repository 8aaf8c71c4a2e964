"""Text from the data, as it comes out in the files written."""

import csv

import numpy as np
import pandas as pd
import pytest

import idxlang
from idxlang.invented import write_tables
from idxlang.reconciliation.causes import Journal
from interpreter.data import open_data
from interpreter.results.table import Table, unshielded
from tests.idxlang.desk import PRICES, idx, lay_out


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\tx", "\rx", "'=x", '=A("x","y")'])
def test_a_formula_stays_text(text):
    written = Table({text: np.array([text, "-1.5", "'t", -2], object)}).to_csv().decode()
    cells = [row[0] for row in csv.reader(written.split("\n")[:-1])]
    assert cells == ["'" + text, "'" + text, "-1.5", "'t", "-2"]
    assert list(map(unshielded, cells)) == [text, text, "-1.5", "'t", "-2"]


def test_results_are_read_back_with_the_right_id(tmp_path):
    lay_out(tmp_path, prices=PRICES.replace("A", "=A"))
    data, out = tmp_path / "data", tmp_path / "out"
    (data / "decisions.csv").write_text("date,decision,id,reason\n2021-02-01,remove,=A,@why", "utf-8")
    (data / "data.toml").write_text('label = "Draft <b>"', "utf-8")
    assert idx("run", tmp_path / "tiny.idx", "--data", data, "--out", out, "--archive").exit_code == 0
    assert ",'=A," in (out / "targets.csv").read_text("utf-8")
    assert "=A" in set(idxlang.load(tmp_path / "tiny.idx").run(data).targets.id)
    (removal,) = (one.text for one in Journal(out).of("PR") if one.text.startswith("remove"))
    assert "remove of =A " in removal and "; @why" in removal
    assert '</h1>\n<p class="data-label">Draft &lt;b&gt;</p>' in (out / "report.html").read_text("utf-8")
    assert (out / "archive/data/prices.csv").read_bytes() == (data / "prices.csv").read_bytes()
    assert idxlang.verify(out)


def test_a_run_names_an_unread_file_and_its_results_do_not(tmp_path):
    lay_out(tmp_path)
    (tmp_path / "data/ca.csv").write_text("ex_date,id,type,ratio\n2021-02-01,A,split,1.25", "utf-8")
    command = ("run", tmp_path / "tiny.idx", "--data", tmp_path / "data", "--out", tmp_path / "out")
    assert idx(*command, "--strict").exit_code == 1
    assert "`ca.csv` is not read" in idx(*command, "--archive").stderr
    assert idxlang.verify(tmp_path / "out")


def test_invented_tables_are_labelled_and_shielded(tmp_path):
    write_tables({"prices": pd.DataFrame({"date": ["2021-03-01"], "id": ["=A"], "close": [1.0]})}, tmp_path)
    assert "'=A" in (tmp_path / "prices.csv").read_text("utf-8")
    data = open_data(tmp_path)
    assert data.prices().ids == ("=A",)
    assert "invented" in data.label()
