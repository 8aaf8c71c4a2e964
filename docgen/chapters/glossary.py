"""The definitions: every term that the rulebook declares, and those of the standard ones that are used."""

from collections.abc import Iterable, Sequence

from docgen.chapters.notes import place_of, places
from docgen.chapters.specifications import parameter_value
from docgen.marks import clean, see, targets, verbatim
from docgen.outline import Block, Entry, Paragraph, Section, blocks, descend, own_texts, reword
from docgen.wording.prose import prose
from docgen.wording.terms import PLACEHOLDERS, STANDARD, TermFinder, with_capitals
from docgen.wording.writer import Writer
from dsl.catalogue import FIELDS
from dsl.plan.declarations import (
    Column,
    Declaration,
    Definition,
    FieldInput,
    IndexInput,
    Parameter,
    SeriesInput,
)
from dsl.plan.expressions import ListOf
from dsl.plan.rulebook import Plan


class Glossary:
    def __init__(
        self, plan: Plan, writer: Writer, earlier: Iterable[Writer], chapters: Sequence[Section]
    ) -> None:
        self._meanings = {title: blocks(text) for title, text in STANDARD.items()}
        if plan.index.administrator:
            self._meanings["Index Administrator"] = blocks(
                verbatim(plan.index.administrator.removesuffix(".")) + "."
            )
        for name, title in writer.field_titles.items():
            self._meanings[title] = blocks(with_capitals(FIELDS[name].meaning))
        for old in earlier:
            for title in old.titles.values():
                self._meanings[title] = blocks(f"A term of an earlier version; see {see('history')}.")
        candidates = list(places(chapters))
        for name, declaration in writer.declarations.items():
            if not (isinstance(declaration, Column) and name in FIELDS and not declaration.title):
                place = place_of((*writer.tables_with(name), declaration)[0].span, candidates)
                where = see(place.section.label if place else "calculation")
                self._meanings[writer.titles[name]] = blocks(_pointer(writer, declaration, where))
        self._own = {clean(each.term).strip(): prose(writer, each.prose) for each in plan.terms}
        for title, words in self._own.items():
            self._meanings[title] = _joined(
                words, () if title in PLACEHOLDERS else self._meanings.get(title, ())
            )
        self.find_terms = TermFinder(filter(None, self._meanings))

    def chapter(self, text: Sequence[Block]) -> Section:
        """The entries for the terms in a text, for the terms in those entries, and so on."""
        entries: dict[str, Block] = {}
        wanted = {*self._own, *_terms_in(text)}
        while wanted:
            new = {title: reword(Entry(title, self._meanings[title]), self.find_terms) for title in wanted}
            entries |= new
            wanted = _terms_in(list(new.values())) - entries.keys()
        ordered = tuple(
            entries[title] for title in sorted(entries, key=lambda title: (title.casefold(), title))
        )
        return Section("definitions", "Definitions", ordered, restates=True)


def _joined(first: tuple[Block, ...], second: tuple[Block, ...]) -> tuple[Block, ...]:
    match first, second:
        case (*earlier, Paragraph(own)), (Paragraph(standard),):
            return (*earlier, Paragraph(f"{own} {standard}"))
    return (*first, *second)


def _terms_in(parts: Sequence[Block]) -> set[str]:
    return {title for block in descend(parts) for text in own_texts(block) for title in targets(text, "term")}


def _pointer(writer: Writer, declaration: Declaration, where: str) -> str:
    match declaration:
        case Parameter():
            return (
                f"The {'assumed ' * declaration.assumed}parameter in {where}, which is set to "
                f"{parameter_value(declaration)}."
            )
        case FieldInput():
            return f"See the data on each security in {where}."
        case SeriesInput():
            return f"The series described in {where}."
        case IndexInput():
            return f"The {verbatim(declaration.plan.index.name)}, as described in {where}."
        case Column():
            return f"The value shown under this heading in {where}."
        case Definition(value=ListOf()):
            return f"The list in {where}."
        case Definition():
            return f"Has the meaning given in {where}."
    return (
        f"The {'table' if declaration in writer.rules.tables else 'set of securities that is determined'} "
        f"in {where}."
    )
