import numpy as np

from interpreter.results.table import Table


def test_a_long_table_keeps_every_row_and_its_gaps():
    rows = np.arange(25_001)
    table = Table(
        {"id": rows % 2, "value": np.where(rows % 3, rows / 4, np.nan)},
        {"value": 2},
        {"id": np.array(["A", "B,C"], object)},
    )
    ids = ("A", '"B,C"')
    expected = [f"{ids[n % 2]},{f'{n / 4:.2f}' if n % 3 else ''}" for n in range(25_001)]
    assert table.to_csv().decode().split("\n") == ["id,value", *expected, ""]
    assert table.to_frame()["id"].tolist()[:3] == ["A", "B,C", "A"]


def test_editing_a_frame_leaves_the_results_alone():
    table = Table({"date": np.array(["2020-01-02"], "datetime64[D]"), "PR": np.array([100.0])})
    frame = table.to_frame(index="date")
    frame.loc["2020-01-02", "PR"] = 1.0
    assert table.columns["PR"].tolist() == [100.0]
