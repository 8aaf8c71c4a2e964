"""What may lie behind a jump: the adjustments that first show in that level, or the shape of the gap."""

import csv
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from attrs import frozen

from dsl.diagnostics import fault
from idxlang.publishing.outputs import ADJUSTMENTS
from idxlang.reconciliation.pair import Pair
from interpreter.days import iso
from interpreter.results.table import unshielded

_MOST_CAUSES = 8


@frozen
class Adjustment:
    felt: tuple[str, bool]  # its date, and whether it shows only in the next level
    text: str
    is_rebalance: bool


class Journal:
    def __init__(self, results: Path) -> None:
        self._by_variant: dict[str, list[Adjustment]] = defaultdict(list)
        path = results / ADJUSTMENTS
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                for cells in csv.DictReader(file):
                    row = {name: unshielded(cell) for name, cell in cells.items()}
                    self._by_variant[row["variant"]].append(_adjustment(row))
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, ValueError, KeyError, AttributeError, csv.Error):
            raise fault(
                "this is not as `idx run` wrote it", "run again, or remove it", place=str(path)
            ) from None

    def of(self, variant: str) -> list[Adjustment]:
        return sorted(self._by_variant[variant], key=lambda one: one.felt)


def _adjustment(row: Mapping[str, str]) -> Adjustment:
    is_later = row["when"] == "after close"
    text = row["event"].replace("_", " ") + (f" of {row['id']}" if row["id"] else "")
    text += f" after the close of {row['date']}" if is_later else ""
    text += f" ({'; '.join(filter(None, (row['terms'], row['outcome'], row['reason'])))})"
    # A committee's value for a removal, or its price, is in that day's own level.
    is_priced = row["event"] in ("remove", "price") and bool(row["terms"])
    return Adjustment((row["date"], is_later and not is_priced), text, row["event"] == "rebalance")


class Causes:
    def __init__(self, pair: Pair, ours: list[Adjustment], theirs: list[Adjustment] | None) -> None:
        self._pair, self._ours, self._theirs = pair, ours, theirs

    def on(self, place: int) -> tuple[str, ...]:
        if place == 0:
            return ("they differ from the first day that both have: check the start level and the variant",)
        ours = self._texts(self._ours, place)
        if self._theirs is not None:
            theirs = self._texts(self._theirs, place)
            apart = [f"only in ours: {text}" for text in ours if text not in theirs]
            ours = apart + [f"only in theirs: {text}" for text in theirs if text not in ours] or ours
        if len(ours) > _MOST_CAUSES:
            ours[_MOST_CAUSES:] = [f"and {len(ours) - _MOST_CAUSES:,} more in {ADJUSTMENTS}"]
        blip = self._blip(place)
        if ours and not blip and self._theirs is None and self._pair.jumps[place] < 0:
            ours.append("or an event that ours lacks, such as a dividend")
        return tuple(blip + ours or [self._guess(place)])

    def _texts(self, adjustments: list[Adjustment], place: int) -> list[str]:
        """Those that first show in this level."""
        first, last = (
            bisect_right(adjustments, (iso(day), False), key=lambda one: one.felt)
            for day in self._pair.days[place - 1 : place + 1]
        )
        return [one.text for one in adjustments[first:last]]

    def _blip(self, place: int) -> list[str]:
        pair = self._pair
        if pair.is_jump[place] and place + 1 < len(pair.days) and self._undoes(place + 1):
            return ["it is undone the next day: a price or a rate differs, or an event's date"]
        return ["it undoes the jump of the day before"] if self._undoes(place) else []

    def _undoes(self, place: int) -> bool:
        jumps = self._pair.jumps
        is_opposite = abs(jumps[place] + jumps[place - 1]) < abs(jumps[place - 1]) / 3
        return bool(self._pair.is_jump[place - 1] and is_opposite)

    def _guess(self, place: int) -> str:
        pair = self._pair
        if pair.is_jump[max(1, place - 5) : place + 6].sum() > 3:
            date = iso(pair.days[place])
            since = [one.felt[0] for one in self._ours if one.is_rebalance and one.felt[0] < date]
            return "it jumps on several days near this one: " + (
                f"compare the composition of {since[-1]}, and the prices" if since else "compare the inputs"
            )
        lacking = "ours lacks, such as a dividend" if pair.jumps[place] < 0 else "only theirs has"
        return f"ours has no event or rebalance on this day: look for an event that {lacking}"
