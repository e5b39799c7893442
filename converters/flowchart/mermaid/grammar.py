"""The syntax of a flowchart: https://mermaid.js.org/syntax/flowchart.html

It is a little more lenient than Mermaid's own parser, and does not check what only styles the
picture. The tests compare the two.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from ....core.errors import PriopathError
from ...secrets.process import without_secrets
from ...text import printable

_GRAMMAR = r"""
start: _HEADER _BREAK _statement*
_statement: (chain | subgraph | classes | _STYLING) _BREAK | (end | description) _BREAK?
chain: nodes (link nodes)*
nodes: node (_AND node)*
node: ID [BOX | ROUND | DIAMOND] [CLASS] [DATA]
link: [LINK_ID] (ARROW [PIPED] | LABELLED)
subgraph: SUBGRAPH [TITLE] [BOX]
end: END
classes: _CLASS ID ID
description: DESCRIPTION

_HEADER: /(flowchart(-elk)?|graph|swimlane(-beta)?)([^\S\n]+(T[BD]|B[TR]|RL|LR|[<>^v]))?/
_BREAK: /[;\n][;\s]*/
_AND.2: /&(?=\s)/
_CLASS.2: /class[^\S\n]/
_STYLING.2: /(style|classDef|linkStyle|click|direction)[^\S\n]+[^\s&=<~.-]/ _SETTINGS
    | /accTitle\s*:.*/
_SETTINGS: /("[^"]*"|[^;\n"]|; *[a-z-]+:(?!:))*/
DESCRIPTION.2: /accDescr\s*(:.*|\{[^}]*\})/
SUBGRAPH.2: /subgraph\b/
END.2: /end(?!\w)/
TITLE: /"[^"]*"|[^\s";\[][^\n";\[]*/
ID: /(?!"|end\b)([\w!"#$%&'*+.`?\\\/,\u0300-\u036f\u0900-\u0e7f]|:(?!::)|-(?![->.])|=(?!=))+/
CLASS: ":::" ID
DATA: /@\{("[^"]*"|[^"}])*\}/

TEXT: /("[^"]*"|[^][(){}|"])[^][(){}|"]*/
BOX: /\[(?![\/\\])/ TEXT "]" | "[[" TEXT "]]" | "[(" TEXT ")]" | "(" TEXT ")" | "{{" TEXT "}}"
    | ">" TEXT "]" | /\[[\/\\]("[^"]*"|[^][(){}"])+[\/\\]\]/
ROUND: "([" TEXT "])" | "((" TEXT "))" | "(((" TEXT ")))"
DIAMOND: "{" TEXT "}"

// A link may have line breaks on both sides.
LINK_ID.4: /[^][(){}|\s"@]+@(?=\s*[xo<]?[-=.~])/
ARROW.3: /\s*([xo<]?(--+[-xo>]|==+[=xo>]|-?\.+-[xo>]?)|~~~+)\s*/
LABELLED.2: /\s*[xo<]?--("[^"]*"|[^"-]|-(?!-))++--+[-xo>]\s*/
    | /\s*[xo<]?==("[^"]*"|[^"=]|=(?!=))++==+[=xo>]\s*/
    | /\s*[xo<]?-\.("[^"]*"|[^".]|\.++(?!-))++\.+-[xo>]?\s*/
PIPED: "|" TEXT "|"
%ignore /[^\S\n]+/
"""

_FRONT_MATTER = re.compile(r"\s*---[^\S\n]*\n(.*?\n)??[^\S\n]*---[^\S\n]*\n", re.S)
_DIRECTIVE = re.compile(r"%%\{(?:[^%]|%(?!%))*+%%")
_COMMENT = re.compile(r"(?m)^[^\S\n]*%%(.*)")
_TAG = re.compile(r"<\w[^<>]*>")
# The first pattern that fits the text from a syntax error onward says what to do.
_CURES = (
    (r"end\b", 'A node cannot be called "end". Write "End".'),
    (r"%%", "Put the comment on a line of its own."),
    (r"[][(){}|]", "Close each bracket, and put a label in quotes if it has brackets or quotes."),
    (r"[-=<>.]", "Write an arrow as A --> B, or as A -->|label| B."),
    (r"", "Correct it, so that Mermaid can draw it."),
)


class Parts(NamedTuple):
    """A diagram's text, taken apart before it is parsed. Lines count as in the file."""

    front_matter: str
    comments: list[tuple[int, str]]  # each with its line
    body: str  # it has blank lines in the place of the others
    line: int  # of the body's first line


def parts_of(text: str, line: int) -> Parts:
    def blank(match: re.Match[str]) -> str:
        return "\n" * match[0].count("\n")

    text = printable(text).lstrip("\ufeff") + "\n"
    front = _FRONT_MATTER.match(text)
    text = _DIRECTIVE.sub(blank, blank(front) + text[front.end() :] if front else text)
    lines = enumerate(map(_COMMENT.match, text.split("\n")), line)
    comments = [(number, comment[1].strip()) for number, comment in lines if comment]
    # As in Mermaid, the quotes of an HTML attribute do not end a label.
    text = _TAG.sub(lambda tag: re.sub('="([^"]*)"', r"='\1'", tag[0]), _COMMENT.sub("", text))
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    return Parts(front[0] if front else "", comments, body, line + skipped)


def statements(parts: Parts, path: str) -> Iterator[Tree[Token]]:
    try:
        yield from _parser().parse(parts.body).children  # type: ignore[misc]
    except UnexpectedInput as error:
        is_at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        rest = "" if is_at_end else parts.body[error.pos_in_stream :].lstrip()
        at = min(len(parts.body) - len(rest), len(parts.body.rstrip()))
        line = parts.line + parts.body.count("\n", 0, at)
        shown = without_secrets(rest.partition("\n")[0]).strip()[:40]
        fault = f"cannot go on with `{shown}`" if shown.strip(";") else "stops too early"
        cure = next(cure for pattern, cure in _CURES if re.match(pattern, rest))
        raise syntax_error(path, line, f"the flowchart {fault}. {cure}") from None


def syntax_error(path: str, line: int, message: str) -> PriopathError:
    return PriopathError(f"{path}: line {line}: {message}")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")
