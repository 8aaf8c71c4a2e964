"""A gross index of one security against the vendor's own adjusted close, over up to 21 years."""

import shutil

import pandas as pd

import idxlang

BOOK = """language 1
index "One" {{ currency USD; start {start} at 100 }}
schedule {{ calculate on weekdays }}
selection {{ from all }}
weighting {{ equal }}
corporate actions {{ on dividend: reinvest in payer at close }}
variant GTR {{ dividends all gross }}
"""
# The files print dividends to four decimals, and the vendor adjusts with the unrounded ones. On a unit
# that trades near 2 dollars, that moves a day's return by up to 2.5e-5.
DAILY, OVERALL = 3e-5, 1e-4
# On these days the vendor lists one event both as a split and as a dividend, and its adjusted close counts
# both: HEP's doubles on a two-for-one split. The index counts it once, and warns.
COUNTED_TWICE = {"HEP": "2013-01-17", "MMP": "2012-10-15", "ABT": "2004-05-03"}


def test_every_file(shared, tmp_path):
    files = [*(shared / "real/us-stocks").iterdir(), *(shared / "real/mlps").iterdir()]
    assert len(files) > 60
    for file in files:
        security, vendor = (
            file.name.split(".")[0],
            pd.read_csv(file, index_col=0, parse_dates=True).sort_index(),
        )
        folder = tmp_path / security
        (folder / "prices").mkdir(parents=True)
        shutil.copyfile(file, folder / "prices" / file.name)
        (tmp_path / "one.idx").write_text(BOOK.format(start=vendor.index[0].date()), encoding="utf-8")
        results = idxlang.load(tmp_path / "one.idx").run(folder)
        ours = results.levels["GTR"].reindex(vendor.index).pct_change().iloc[1:]
        theirs = vendor["adjusted_close"].pct_change().iloc[1:]
        if day := COUNTED_TWICE.get(security):
            traded = (
                vendor["close"][day] * vendor["split_coefficient"][day] / vendor["close"].shift()[day] - 1
            )
            assert abs(theirs[day] - traded) > 0.05
            assert any(day in warning.message for warning in results.warnings)
            theirs[day] = traded
        assert (ours - theirs).abs().max(skipna=False) < DAILY, security
        assert abs((1 + ours).prod() / (1 + theirs).prod() - 1) < OVERALL, security
