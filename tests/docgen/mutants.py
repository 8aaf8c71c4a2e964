"""Every rulebook that differs from a given one in a single number, operator, option or list item."""

import re
from datetime import date, timedelta

from dsl.plan.calculation import TREATMENTS

# Each word or sign is replaced by the next in its ring.
RINGS = [
    (">=", ">", "<=", "<"), ("==", "!="), ("+", "-"), ("*", "/"), ("^", "*"), ("and", "or"), ("in", "not in"),
    ("min", "max"), ("average", "median"), ("sum", "average"), ("any", "every"), ("always", "ever"),
    ("sqrt", "ln"), ("price_return", "total_return"), ("depreciated_stock", "amortisation"),
    ("previous", "at_start"), ("rank", "zscore"), ("top", "bottom"), ("keep", "drop"), ("cap", "floor"),
    ("ascending", "descending"), ("before", "after"), ("first", "last"), ("rebalance", "reweight"),
    ("gross", "net"), ("all", "special", "regular"), ("none", "all gross"), ("divisor", "shares"),
    ("yes", "no"), ("million", "billion"), ("USD", "EUR"), ("XNYS", "XLON"), ("days", "weeks"),
    ("day", "weekday"), ("months", "years"), ("month", "quarter"), ("seconds", "minutes"),
    ("weekdays", "every calendar day"), ("sessions", "full sessions"), ("closed", "open"),
    ("Wednesday", "Friday", "Monday"), ("back", "forward"), ("pro rata", "equally"), ("close", "price"),
    ("country", "company"), ("use last prices", "refer to committee"), ("percent", "number"),
    ("product", "sum"), ("at_month_end", "at_year_end"), ("is_triggered", "is_reweighting"),
    ("cash", '"XAU"'),
    ("next_rebalance_date", "date"), ("calculation_days_between", "days_between"), ("week", "month"),
    ("January", "February", "March", "April", "May", "June", "July", "August", "September", "October",
     "November", "December"),
]  # fmt: skip
NEXT = {word: ring[(place + 1) % len(ring)] for ring in reversed(RINGS) for place, word in enumerate(ring)}
OPTIONAL = (
    r"\b(assumed|available|full|not|calendar|selection(?= day)) | in percent| rolled \w+| within \w+"
    r'| as security "\w+"|, excess equally|, every \d+ \w+|\bsplit_adjusted(?=\()|\bmonth_end(?=\()'
    r"| per \w+(?= by| *[}\n])"
    r"|, (dense|ascending|sample|in_order|special_too|per \w+|among \w+|\w+ if missing)"
)
# Readings and comments are skipped whole.
PROSE = r'reading "[^"]*"|#.*|language 1'
TOKEN = re.compile(
    rf'(?P<prose>{PROSE})|(?P<text>"[^"]*")|(?P<date>\d{{4}}-\d\d-\d\d)|(?P<ordinal>\d+(?:st|nd|rd|th)\b)'
    rf"|(?P<number>(?<![\w.])\d[\d.]*)|on (?P<event>[a-z_, ]+): (?P<treatment>(?!no level|use)[a-z ]*[a-z])"
    rf"|(?P<word>pro rata|use last prices|\w+|[<>=!]=|[-+*/^<>])"
)
ITEM = re.compile(r'(?<=[^\s,])(,\s+(?:"[^"]*"|[A-Z][a-z]+|\w+(?=[,:])|\w+ to \d+))|^ *\| ".*\n', re.M)


def mutants(text):
    """For each mutation, its description and the texts to try until one compiles."""
    edits = [(*found.span(kind), new) for found in TOKEN.finditer(text) for kind, new in _replacements(found)]
    rules = TOKEN.sub(lambda found: " " * len(found[0]) if found["prose"] else found[0], text)
    edits += [(*found.span(), [""]) for pattern in (OPTIONAL, ITEM) for found in re.finditer(pattern, rules)]
    for start, end, choices in edits:
        line = text.count("\n", 0, start) + 1
        yield (
            f"line {line}: {text[start:end]!r} to {choices}",
            [text[:start] + new + text[end:] for new in choices],
        )


def _replacements(found):
    kind, old = found.lastgroup, found[found.lastgroup]
    if kind == "text":
        yield kind, ['"NOK"' if old == '"USD"' else old[:-1] + 'x"']
    elif kind == "date":
        yield kind, [str(date.fromisoformat(old) + timedelta(days=7))]
    elif kind == "ordinal":
        yield kind, ["3rd" if old == "2nd" else "2nd"]
    elif kind == "number":  # the smallest change, up or else down
        yield kind, [old[:-1] + str((int(old[-1]) + step) % 10) for step in (1, -1)]
    elif kind == "treatment":
        yield from ((kind, [other]) for other in TREATMENTS[found["event"].split(",")[0]] if other != old)
    elif kind == "word" and old in NEXT:
        yield kind, [NEXT[old]]
