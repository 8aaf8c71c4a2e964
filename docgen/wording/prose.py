"""A writer's own words: light Markdown, with values and terms put in by name."""

import re
from functools import cache, lru_cache
from itertools import groupby

from markdown_it import MarkdownIt

from docgen.marks import BODY, CLOSE, OPEN, clean
from docgen.outline import Block, Paragraph, listing
from docgen.wording import english
from docgen.wording.writer import Writer
from dsl.plan.expressions import Constant, Expression, ListOf, Name
from dsl.plan.prose import Prose

# Holds a mention's place while the Markdown is read, so that a value cannot act as markup.
_MENTION = "\ufdef"
_BULLET = re.compile(r"\s*- +")
_STYLES = {"em": "emphasis", "strong": "strong"}


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.startswith(("https://", "http://", "mailto:")) and "%EF%B7%AF" not in url


def prose(writer: Writer, parts: Prose) -> tuple[Block, ...]:
    mentions = (_mention(writer, part.value) for part in parts if not isinstance(part, str))
    source = "".join(
        "\n".join(map(clean, part.split("\n"))) if isinstance(part, str) else _MENTION for part in parts
    )

    def text(line: str) -> str:
        return re.sub(_MENTION, lambda _: next(mentions), _inline(line.strip()))

    found: list[Block] = []
    for paragraph in re.split(r"\n\s*\n", source):
        lines = filter(str.strip, re.split(r"\n(?=\s*- )", paragraph))
        for listed, group in groupby(lines, lambda line: bool(_BULLET.match(line))):
            if listed:
                found.append(listing([text(_BULLET.sub("", line, count=1)) for line in group]))
            else:
                found += [Paragraph(text(line)) for line in group]
    return tuple(found)


def _mention(writer: Writer, value: Expression) -> str:
    match value:
        case Constant():
            return english.cell(value.value, value.type)
        case ListOf(items=items) if items:
            return english.series(_mention(writer, item) for item in items)
        case Name() if value.origin == "field" or value.name in writer.titles:
            return writer.term(value)
    return writer.noun(value)


@cache
def _reader() -> MarkdownIt:
    return _Markdown("zero", {"typographer": True}).enable(["emphasis", "link", "smartquotes"])


@lru_cache(maxsize=1024)
def _inline(line: str) -> str:
    text = ""
    for token in _reader().parseInline(line.replace("\n", " "))[0].children or ():
        if not token.nesting or "_" in token.markup:  # underscores are text
            text += token.content or token.markup
        elif token.nesting < 0:
            text += CLOSE
        else:
            text += f"{OPEN}{_STYLES.get(token.tag, 'link')}:{token.attrs.get('href', '')}{BODY}"
    return text
