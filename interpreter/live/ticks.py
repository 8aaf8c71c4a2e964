"""One line of the stream."""

import csv
import math
import re
from datetime import UTC, date, datetime, time, tzinfo

from attrs import frozen

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_CLOCK = re.compile(r"\d\d:\d\d")
_DATE_AND_CLOCK = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d")
_YEARS = range(1900, 2200)
_EXTREME = 1e15  # no price is beyond this or its inverse, and products of such numbers overflow


class Refused(Exception):
    """A tick that cannot be used. The stream goes on."""

    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(reason)
        self.kind = kind


@frozen
class Tick:
    time: datetime | time  # with or without an offset
    id: str
    price: float

    def moment(self, day: date, zone: tzinfo) -> datetime:
        """In UTC. `day` and `zone` supply what the tick leaves out."""
        stated = self.time if isinstance(self.time, datetime) else datetime.combine(day, self.time)
        return (stated if stated.tzinfo else stated.replace(tzinfo=zone)).astimezone(UTC)

    def date(self, zone: tzinfo) -> date | None:
        if not isinstance(self.time, datetime):
            return None
        return (self.time.astimezone(zone) if self.time.tzinfo else self.time).date()


def parse(line: str) -> Tick | None:
    """None for a blank line or a header."""
    line = line.lstrip("\ufeff").strip()
    try:
        cells = [cell.strip() for cell in next(csv.reader([line]), [])]
    except csv.Error:
        cells = [line]
    if not cells or [cell.lower() for cell in cells] == ["time", "id", "price"]:
        return None
    if len(cells) != 3 or not cells[1]:
        raise Refused("malformed", "a tick is `time,id,price`")
    if not _NUMBER.fullmatch(cells[2]) or not math.isfinite(price := float(cells[2])):
        raise Refused("malformed", f"`{cells[2][:40]}` is not a number")
    if price and not 1 / _EXTREME <= abs(price) <= _EXTREME:
        raise Refused("malformed", f"`{cells[2][:40]}` is too large or too small to be a price")
    return Tick(_time(cells[0]), cells[1], price)


def _time(text: str) -> datetime | time:
    try:
        if _CLOCK.match(text):
            return time.fromisoformat(text)
        if _DATE_AND_CLOCK.match(text) and (stated := datetime.fromisoformat(text)).year in _YEARS:
            return stated
    except ValueError:
        pass
    raise Refused("malformed", f"`{text[:40]}` is not a time such as 2020-12-31T09:30:15 or 09:30:15")
