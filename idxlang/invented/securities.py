"""Who the invented securities are: their venues, companies, sizes and habits."""

from collections.abc import Iterable
from functools import cached_property
from math import exp

import numpy as np
from attrs import frozen
from numpy.random import Generator

from idxlang.invented.currencies import per_dollar
from idxlang.invented.draws import dealt, even_normals
from idxlang.invented.needs import Needs
from idxlang.invented.reading import Comparison
from idxlang.invented.venues import Venue, home, venue_odds
from interpreter.arrays import Floats, Ints, Mask

# The share of securities that list, and about the share that leave, in a year.
YEARLY_CHURN = 0.012


@frozen(eq=False)
class Securities:
    ids: tuple[str, ...]
    is_named: Mask  # by a rulebook, which relies on its being there throughout
    is_newcomer: Mask  # lists after the first day
    venues: tuple[Venue, ...]
    companies: Ints  # the position of the company's first security
    sizes: Floats  # the first market capitalisation, in dollars
    turnovers: Floats  # the share of the shares that trades in a day
    yields: Floats

    @cached_property
    def per_dollar(self) -> Floats:
        return np.array([per_dollar(venue.currency) for venue in self.venues])


def universe(needs: Needs, random: Generator) -> Securities:
    years = (needs.last - needs.first) / 365
    spare = 0 if needs.small or not needs.unlisted else 3 + round(needs.unlisted * years * YEARLY_CHURN)
    named, unnamed = len(needs.ids), needs.unlisted + spare
    count, positions = named + unnamed, np.arange(named + unnamed)
    free_ids = (id for n in range(count) if (id := f"INV{n + 1:03}") not in needs.ids)
    companies = positions.copy()
    if "company" in needs.names and not needs.small:
        companies[named + 1 : count - spare : 25] -= 1
    options, odds = venue_odds(needs)
    venues = [home(needs)] * named + [options[n] for n in dealt(odds, unnamed, random)]
    sizes, turnovers = _sizes_and_turnovers(count, needs, random)
    all_pay = needs.small or not unnamed or "last_dividend" in needs.names
    return Securities(
        ids=(*needs.ids, *free_ids)[:count],
        is_named=positions < named,
        is_newcomer=positions >= count - (spare if needs.allows_newcomers else 0),
        venues=tuple(venues[first] for first in companies),
        companies=companies,
        sizes=sizes,
        turnovers=turnovers,
        yields=0.025 * random.lognormal(0, 0.45, count) * (all_pay | (random.random(count) < 0.85)),
    )


def _sizes_and_turnovers(count: int, needs: Needs, random: Generator) -> tuple[Floats, Floats]:
    spread = 0.6 if needs.small else 1.5
    standing = spread * even_normals(count, random)
    sized = [screen for screen in needs.screens if "market_cap" in screen.reads]
    size = fitted(3e9, sized, needs)
    traded = fitted(0.004 * size, [s for s in needs.screens if "value_traded" in s.reads], needs)
    return size * np.exp(standing), traded / size * random.lognormal(0, 0.3, count)


def fitted(median: float, screens: Iterable[Comparison], needs: Needs) -> float:
    """A median amount in dollars, moved so that most amounts about it pass the screens' money thresholds."""
    floors, ceilings = [0.0], [np.inf]
    for screen in screens:
        if screen.currency and screen.operator[0] in "<>":
            threshold = float(str(screen.values[0])) / per_dollar(screen.currency)
            (floors if screen.operator[0] == ">" else ceilings).append(threshold)
    margin = exp(2.2 if needs.small else 1.5)
    lowest, highest = max(floors) * margin, min(ceilings) / margin
    return min(max(median, lowest), highest) if lowest <= highest else float((lowest * highest) ** 0.5)
