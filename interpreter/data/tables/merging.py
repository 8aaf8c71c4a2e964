"""Joins the events in price files to the `actions` table, so that none is applied twice."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from dsl.diagnostics import Diagnostic, warning
from dsl.plan.calculation import SHARE_COUNT_EVENTS
from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.journal import Journal, first_few
from interpreter.data.model import CASH, Prices
from interpreter.data.tables.events import IN_KIND, Events
from interpreter.days import iso

NEARBY_DAYS = 5  # sources often differ by a day or two on an ex-date
TOLERANCE = 0.01  # and round differently
LARGE_SHARE = 0.05  # of the close: too much for an ordinary dividend
TOPIC = "actions given twice"


def per_old_share(vendor: Events, prices: Prices, journal: Journal) -> Events:
    """Vendors give a dividend on the day of a split per new share, and some give a split as both."""
    factors, keys, paid = vendor.factors(), _keys(vendor), vendor.among(CASH)
    amounts, keep = vendor.amounts.copy(), np.ones(len(vendor), dtype=bool)
    splits = np.flatnonzero(factors != 1)
    for split in splits[np.isin(keys[splits], keys[paid])]:
        close = _close(prices, vendor.ids[split], vendor.days[split])
        for row in np.flatnonzero(paid & (keys == keys[split])).tolist():
            share = amounts[row] / close
            keep[row] = not (share > LARGE_SHARE and abs(share / (factors[split] - 1) - 1) < TOLERANCE)
            if share > LARGE_SHARE:
                about = f"the dividend of `{vendor.ids[row]}` on {iso(vendor.days[row])}, {amounts[row]:g},"
                verdict = (
                    "may be a spin-off that the split covers too"
                    if keep[row]
                    else "is the value of that day's split, and is left out"
                )
                remedy = "list what really happened that day in `actions`, or correct the row"
                journal.warn(warning(TOPIC, f"{about} {verdict}", remedy, place=vendor.place(row)))
            amounts[row] *= factors[split]
    return evolve(vendor, amounts=amounts).take(keep)


def _close(prices: Prices, security: str, day: int) -> float:
    rows = np.flatnonzero(prices.days == day)
    return (
        float(prices.close[rows[0], prices.ids.index(security)])
        if len(rows) and security in prices.ids
        else np.nan
    )


def superseded(both: Events, from_table: Mask, journal: Journal) -> Mask:
    """The price files' events that the table also has. The table wins: it knows types and currencies."""
    keys, dropped, notes = _keys(both), np.zeros(len(both), dtype=bool), []
    if from_table.all() or not from_table.any():
        return dropped
    in_kind = _groups(keys, from_table & both.among(IN_KIND))
    for family, sizes in ((CASH, both.amounts), (SHARE_COUNT_EVENTS, both.factors())):
        ours, theirs = (_groups(keys, side & both.among(family)) for side in (from_table, ~from_table))
        for rows, match, agrees in _matches(ours, theirs, sizes, family is CASH):
            dropped[rows] = True
            if not agrees and not (keys[rows[0]] == keys[match] and both.currencies[match]):
                notes.append((rows[0], match))
        # Vendors record a spin-off as an odd split or a large dividend.
        for key in theirs.keys() & in_kind.keys() - ours.keys():
            dropped[theirs[key]] = True
            notes.append((theirs[key][0], in_kind[key][0]))

    def describe(note: tuple[int, int]) -> Diagnostic:
        row, match = note
        message = (
            f"the `{both.types[row]}` of `{both.ids[row]}` on "
            f"{iso(both.days[row])} is left out, as the same event "
            f"as the `{both.types[match]}` in {both.place(match)}, though their terms or dates differ"
        )
        remedy = "make the two agree; if they are separate events, list both in `actions`"
        return warning(TOPIC, message, remedy, place=both.place(row))

    journal.warn(*first_few(TOPIC, sorted(notes), describe))
    return dropped


def _keys(events: Events) -> Ints:
    """Security and day in one number, in which the next day is one more."""
    return events.ids.codes.astype(np.int64) * 1_000_000 + events.days


def _groups(keys: Ints, which: Mask) -> dict[int, list[int]]:
    groups: dict[int, list[int]] = {}
    for row, key in zip(np.flatnonzero(which).tolist(), keys[which].tolist(), strict=True):
        groups.setdefault(key, []).append(row)
    return groups


def _matches(
    ours: dict[int, list[int]], theirs: dict[int, list[int]], sizes: Floats, added: bool
) -> Iterator[tuple[list[int], int, bool]]:
    """Each day's events in a price file, their match in the table, and whether the two agree."""

    def alike(one: list[int], other: list[int]) -> bool:
        first, second = (sizes[rows].sum() if added else sizes[rows].prod() for rows in (one, other))
        return bool(abs(first - second) <= TOLERANCE * second + 5e-5)

    unmatched = ours.keys() - theirs.keys()
    for key, rows in sorted(theirs.items()):
        if key in ours:
            yield rows, ours[key][0], alike(rows, ours[key])
            continue
        for near in range(key - NEARBY_DAYS, key + NEARBY_DAYS + 1):
            if near in unmatched and alike(rows, ours[near]):
                unmatched.remove(near)
                yield rows, ours[near][0], False
                break
