"""Tables, definitions and conventions, each stated in the first chapter that needs it."""

from docgen.chapters.conventions import conventions
from docgen.marks import plain
from docgen.maths import Symbol
from docgen.outline import Block, Provision, Section, blocks, listing, section, table
from docgen.wording import arithmetic, english
from docgen.wording.english import capital, sentences
from docgen.wording.usage import reached
from docgen.wording.vocabulary import is_list_of_ids
from docgen.wording.writer import Writer
from dsl.plan.declarations import Definition, Table
from dsl.plan.expressions import ListOf, Name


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
        in_steps = chapter in ("selection", "weighting")
        meanings = [text for text in conventions(nodes, in_steps) if self._is_new(text)]
        return [
            section(f"{chapter}-measures", "Measures", *(definition(self.writer, each) for each in new)),
            section(
                f"{chapter}-conventions",
                "Conventions",
                listing(meanings) if len(meanings) > 1 else sentences(*meanings),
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
