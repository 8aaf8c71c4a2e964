"""Where the invented securities are listed, and when those exchanges are open."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from dsl.plan.declarations import FieldInput
from idxlang.invented.draws import favouring
from idxlang.invented.needs import Demand, Needs
from interpreter.arrays import Floats, Ints
from interpreter.calendars.exchanges import Exchanges, Horizon
from interpreter.data.spelling.codes import major
from interpreter.days import to_date, to_day

PLACES = ("exchange", "country", "currency")


@frozen
class Venue:
    exchange: str
    country: str
    currency: str
    development: str = "Developed"


_VENUES = (
    Venue("XNYS", "US", "USD"),
    Venue("XETR", "DE", "EUR"),
    Venue("XLON", "GB", "GBp"),
    Venue("XTKS", "JP", "JPY"),
    Venue("XSWX", "CH", "CHF"),
    Venue("BVMF", "BR", "BRL", "Emerging"),
    Venue("XPAR", "FR", "EUR"),
    Venue("XHKG", "HK", "HKD"),
    Venue("XTSE", "CA", "CAD"),
    Venue("XASX", "AU", "AUD"),
    Venue("XSTO", "SE", "SEK"),
    Venue("XJSE", "ZA", "ZAc", "Emerging"),
    Venue("XMEX", "MX", "MXN", "Emerging"),
    Venue("XWAR", "PL", "PLN", "Emerging"),
    Venue("XTAI", "TW", "TWD", "Emerging"),
    Venue("XBKK", "TH", "THB", "Emerging"),
    Venue("XBOM", "IN", "INR", "Emerging"),
    Venue("XSHG", "CN", "CNY", "Emerging"),
    Venue("XSHE", "CN", "CNY", "Emerging"),
)


def is_development(field: FieldInput, needs: Needs) -> bool:
    """Whether an input says how developed a security's market is, and so follows from its venue."""
    demand = needs.demand(field.name)
    named = {*demand.choices, *demand.mentioned}
    return bool(named & {"Developed", "Emerging"}) and named <= {"Developed", "Emerging", "Frontier"}


def home(needs: Needs) -> Venue:
    """The exchange of the schedule, or else one that trades in the index currency."""
    currency = needs.currencies[0]
    local = next((v for v in _VENUES if major(v.currency) == currency), evolve(_VENUES[0], currency=currency))
    if not needs.exchanges:
        return local
    exchange = needs.exchanges[0]
    return next((v for v in _VENUES if v.exchange == exchange), evolve(local, exchange=exchange))


def venue_odds(needs: Needs) -> tuple[list[Venue], Floats]:
    demands = [(place, needs.demand(place)) for place in PLACES]
    demands += [("development", needs.demand(f.name)) for f in needs.fields if is_development(f, needs)]
    if not needs.is_international and len(demands) == len(PLACES):
        return [home(needs)], np.ones(1)

    def screens_met(venue: Venue) -> int:
        return sum(demand.screens_met(getattr(venue, place)) for place, demand in demands)

    known = list(dict.fromkeys([home(needs), *_VENUES]))
    named = _named_venues(known, demands)
    allowed = [
        venue
        for venue in dict.fromkeys([*known, *named])
        if all(getattr(venue, place) in demand.choices for place, demand in demands if demand.choices)
    ] or named
    likeliest = sorted(allowed, key=screens_met, reverse=True)[: needs.groups]
    venues = list(dict.fromkeys([*likeliest, *(venue for venue in named if venue in allowed)]))
    odds = np.ones(len(venues))
    odds[0] = 1 if needs.small else 3
    return venues, favouring(odds, [screens_met(venue) for venue in venues], needs.pass_rate)


def _named_venues(known: Sequence[Venue], demands: Sequence[tuple[str, Demand]]) -> list[Venue]:
    """One for each value that a rulebook names. Where none is known, the home venue is given that value."""
    return [
        next((v for v in known if getattr(v, place) == value), evolve(known[0], **{place: str(value)}))
        for place, demand in demands
        for value in (*demand.mentioned, *demand.choices)
        if place != "development" or any(venue.development == value for venue in known)
    ]


def calendars(venues: Sequence[Venue], needs: Needs) -> tuple[dict[str, Ints], pd.DataFrame]:
    """Each exchange's sessions, and a `holidays` table that closes it on 1 January where none are known."""
    horizon = Horizon(to_date(needs.first).year, to_date(needs.last).year + 1)
    exchanges = Exchanges(horizon, needs.holidays, {})
    sessions, holidays = {}, []
    for code in sorted({venue.exchange for venue in venues} | set(needs.exchanges)):
        closed = [date(year, 1, 1) for year in horizon.years if year not in exchanges[code].known_years]
        days = np.setdiff1d(exchanges[code].sessions, np.array([to_day(day) for day in closed], np.int64))
        sessions[code] = days[(needs.first <= days) & (days <= needs.last)]
        holidays += [(code, pd.Timestamp(day)) for day in closed]
    return sessions, pd.DataFrame(holidays, columns=["exchange", "date"])
