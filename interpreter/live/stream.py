"""Lines in; levels, and what had to be refused, out. The first tick that can be used sets the day."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from zoneinfo import ZoneInfo

from attrs import frozen

from dsl.diagnostics import Diagnostic, fault
from dsl.plan.rulebook import Plan
from interpreter.data.model import MarketData
from interpreter.days import to_date
from interpreter.live.session import Print, Session, hours_of
from interpreter.live.ticks import Refused, Tick, parse

__all__ = ["Opened", "Print", "Refusal", "Stream"]


@frozen
class Opened:
    day: date
    last_close: date
    warnings: list[Diagnostic]


@frozen
class Refusal:
    line: int
    kind: str  # malformed, unknown, out of order, another day or after hours
    reason: str


class Stream:
    def __init__(self, plan: Plan, data: MarketData, day: date | None = None) -> None:
        self._plan, self._data, self._zone = plan, data, ZoneInfo(hours_of(plan, day).zone)
        self.taken, self.refused = 0, Counter[str]()
        self._tried: dict[date | None, Session | Refused] = {}
        self._session: Session | None = None
        self._day = day

    def follow(self, lines: Iterable[str]) -> Iterator[Opened | Print | Refusal]:
        if self._day:
            try:
                yield self._open(self._session_of(self._day))
            except Refused as refused:
                message = f"there are no live levels for {self._day}: {refused}"
                raise fault(message, "choose a calculation day whose previous close is in the data") from None
        for number, line in enumerate(lines, 1):
            try:
                if tick := parse(line):
                    yield from self._take(tick)
            except Refused as refused:
                self.refused[refused.kind] += 1
                yield Refusal(number, refused.kind, str(refused))
        if self._session:
            yield from self._session.last_prints()

    def _take(self, tick: Tick) -> Iterator[Opened | Print]:
        session = self._session or self._session_of(tick.date(self._zone))
        moment = session.checked(tick)
        if self._session is None:
            yield self._open(session)
        yield from session.take(tick, moment)
        self.taken += 1

    def _session_of(self, day: date | None) -> Session:
        if day not in self._tried:
            try:
                self._tried[day] = Session(self._plan, self._data, day)
            except Refused as refused:
                self._tried[day] = refused
        if isinstance(found := self._tried[day], Refused):
            raise Refused(found.kind, str(found))
        return found

    def _open(self, session: Session) -> Opened:
        self._session, self._tried = session, {}
        return Opened(session.day, to_date(session.run.days[-1]), session.run.warnings)
