"""Tables, definitions and conventions, each stated in the first chapter that needs it."""

import re
from collections.abc import Iterator, Sequence

from docgen.marks import plain
from docgen.maths import Symbol
from docgen.outline import Block, Provision, Section, blocks, listing, section, table
from docgen.wording import arithmetic, english
from docgen.wording.english import capital, sentences
from docgen.wording.nouns import earlier
from docgen.wording.terms import with_capitals
from docgen.wording.usage import reached
from docgen.wording.vocabulary import is_list_of_ids
from docgen.wording.writer import Writer
from dsl.catalogue import FUNCTIONS
from dsl.plan.declarations import Definition, Table
from dsl.plan.expressions import Binary, Call, Constant, Converted, ListOf, Name
from dsl.plan.node import Node

# Their phrases say all there is to say.
SELF_EVIDENT = frozenset((
    "lower of", "higher of", "mean of", "clip", "abs", "sqrt", "ln", "log10", "exp", "if_missing", "value_of",
    "year", "at_start", "count across", "any across", "every across", "sum across", "average across",
    "min across", "max across", "average over time", "sum over time", "min over time", "max over time",
    "count over time", "always over time", "ever over time",
))  # fmt: skip
_OPTION = re.compile(r" With `(\w+)`: ")
_ACROSS = (
    "Unless another set is named, securities are ranked, counted, added up and otherwise compared among "
    "{whom}. Those for which the value is missing are left out, and money is compared in the Index Currency."
)
_COUNTED_PERIOD = (
    "A period that is given as a number of {units}s has one observation on each of them, up to and including "
    "the day on which the rule is applied."
)
_CALENDAR_PERIOD = (
    "A period of calendar days, weeks, months or years ends with the day on which the rule is applied. It "
    "begins on the day after the date that lies that long before, or after the last day of the month if "
    "the month has no such date. Unless a definition says otherwise, it has one observation on each "
    "Calculation Day."
)


class Measures:
    """Remembers what earlier chapters have stated."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self._stated: set[str] = set()

    def tables(self, part: object) -> list[Section | None]:
        used = {node.name for node in reached(self.writer.rules, part) if isinstance(node, Name | Table)}
        return [
            _table(self.writer, each)
            for each in self.writer.rules.tables
            if used & {each.name, *(column.name for column in each.columns)} and self._is_new(each.name)
        ]

    def sections(self, chapter: str, part: object) -> list[Section | None]:
        nodes = reached(self.writer.rules, part)
        used = {node.name for node in nodes if isinstance(node, Name | Definition)}
        new = [d for d in self.writer.rules.definitions if d.name in used and self._is_new(d.name)]
        conventions = [
            text for text in _conventions(nodes, chapter in ("selection", "weighting")) if self._is_new(text)
        ]
        return [
            section(f"{chapter}-measures", "Measures", *(definition(self.writer, each) for each in new)),
            section(
                f"{chapter}-conventions",
                "Conventions",
                listing(conventions) if len(conventions) > 1 else sentences(*conventions),
            ),
        ]

    def unstated(self) -> tuple[Definition | Table, ...]:
        rules = self.writer.rules
        declared: tuple[Definition | Table, ...] = (*rules.definitions, *rules.tables)
        return tuple(each for each in declared if each.name not in self._stated)

    def _is_new(self, key: str) -> bool:
        is_new = key not in self._stated
        self._stated.add(key)
        return is_new


def definition(writer: Writer, rule: Definition) -> Provision:
    title, value = writer.term(rule), rule.value
    verb = "are" if english.is_plural(title) else "is"
    subject = f"The {title}{' of a security' * value.type.per_security}"
    if isinstance(value, ListOf) and value.items:
        items = listing(english.cell(item.value, item.type) for item in value.items)
        return writer.provision(rule, f"{subject} {verb}:", items)
    start = (
        f"{subject} {verb} {writer.noun(rule.start)} on the Start Date, and has no value before it."
        if rule.start
        else None
    )
    opening = "On each later Calculation Day it is" if start else f"{subject} {verb}"
    if value.type.kind == "yes/no":
        named = Name(value.type, rule.name, "definition", span=rule.span)
        case = writer.clause(named).replace("it is", "a security is", 1)
        later = f"On each later Calculation Day, {case}" if start else capital(case)
        return writer.provision(rule, sentences(start, f"{later} if {writer.clause(value)}."))
    if not arithmetic.is_mathematical(value):
        return writer.provision(rule, sentences(start, f"{opening} {writer.noun(value)}."))
    day = "t" if not value.type.per_security or arithmetic.looks_back(value) else ""
    left = Symbol(writer.letters(plain(title)), arithmetic.subscript(value.type.per_security, day))
    return writer.provision(rule, sentences(start, f"{opening} calculated as:"), writer.formula(left, value))


def _table(writer: Writer, rule: Table) -> Section | None:
    title, key = writer.term(rule), english.bare(writer.noun(rule.key, "the"))
    columns = [writer.term(column) for column in rule.columns]
    types = [rule.key.type, *(column.type for column in rule.columns)]
    rows = [[english.cell(*cell) for cell in zip(row, types, strict=True)] for row in rule.rows]
    lead = f"Each row of the {title} applies to every security with the {key} shown:"
    if is_list_of_ids(rule):
        lead = (
            f"The {title} consist{'' if english.is_plural(title) else 's'} of "
            f"{english.counted(len(rows), 'security', 'securities')}:"
        )
    gaps = any(cell is None for row in rule.rows for cell in row) or not is_list_of_ids(rule)
    content: tuple[Block, ...] = blocks(
        lead,
        table((key, *columns), rows) if rows else None,
        "A value that the table does not give is missing." if gaps else None,
    )
    return section(f"table-{rule.name}", plain(title), writer.provision(rule, *content))


def _conventions(nodes: Sequence[Node], in_steps: bool) -> Iterator[str]:
    calls = [node for node in nodes if isinstance(node, Call)]
    if any(FUNCTIONS[call.function].family == "across" and not _counts_pool(call) for call in calls):
        yield _ACROSS.format(
            whom="those that remain at the step in question" if in_steps else "all Candidates"
        )
    periods = [
        call.window for call in calls if call.window and not earlier(call) and "return" not in call.function
    ]
    for window in periods:
        if window.unit == "reports":
            yield (
                "A period that is given as a number of reports has one observation for each of the "
                "company’s latest reports."
            )
        elif window.unit in ("days", "selection days", "rebalance days"):
            yield _COUNTED_PERIOD.format(units=english.unit(window))
        else:
            yield _CALENDAR_PERIOD
    if any(call.function.endswith("over time") and call.function != "return over time" for call in calls):
        yield "A figure for a period is missing unless every observation in it has a value."
    explained = [call for call in calls if call.function not in SELF_EVIDENT and not _is_counted_lag(call)]
    for key in dict.fromkeys(call.function for call in explained):
        meaning, *variations = _OPTION.split(FUNCTIONS[key].meaning)
        used = {option for call in calls if call.function == key for option in call.options}
        options = zip(variations[::2], variations[1::2], strict=True)
        yield with_capitals(
            sentences(meaning, *(capital(text) for option, text in options if option in used))
        )
    if any(isinstance(node, Converted) for node in nodes):
        yield "An amount is converted from one currency to another at the unrounded rate of the day."
    divisors = [node.right for node in nodes if isinstance(node, Binary) and node.operator == "/"]
    if not all(isinstance(divisor, Constant) for divisor in divisors):
        yield "A division by zero stops the calculation."


def _is_counted_lag(call: Call) -> bool:
    return call.function == "lag" and call.window is not None and call.window.unit not in ("months", "years")


def _counts_pool(call: Call) -> bool:
    first = call.arguments[0]
    return (
        call.function == "count across"
        and isinstance(first, Name)
        and (first.origin == "pool" or first.name == "selected")
    )
