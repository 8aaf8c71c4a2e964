import rulebooks
from tests.idxlang.desk import idx


def test_the_demo_publishes_all_five_and_says_that_its_data_is_invented(tmp_path):
    result = idx("demo", "--out", tmp_path)
    assert result.exit_code == 0
    assert "invented" in result.stdout
    assert "[6/6]" in result.stderr
    assert "warning" not in result.stderr
    for name in rulebooks.guidelines():
        assert name in result.stdout
        assert (tmp_path / name / "guideline.pdf").read_bytes().startswith(b"%PDF")
        assert "The market data is invented" in (tmp_path / name / "report.html").read_text(encoding="utf-8")
    assert (
        idx("run", "momentum", "--data", tmp_path / "data/gallery", "--out", tmp_path / "momentum").exit_code
        == 0
    )


def test_the_demo_does_not_write_over_other_files(tmp_path):
    (tmp_path / "data").mkdir()
    result = idx("demo", "--out", tmp_path)
    assert result.exit_code == 1
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
