"""Find the activity diagrams in a text, and make a process of each.

The preprocessor is not run: no include is followed, and no macro is expanded.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from lark import Token, UnexpectedInput

from ....core.diagnostics import Diagnostic, Hint
from ....core.model.process import NodeKind, Origin, Process, one_line
from ...activity.elements import Diagram, Model
from ...activity.to_process import processes
from ...secrets.process import without_secrets
from ...text import printable
from ..blocks import Block, id_from
from ..to_process import with_entries
from . import current, legacy
from .draft import Draft
from .syntax import parser

MAX_LINE = 2_000  # patterns take more than linear time in a line's length
MAX_LINES = 10_000
_PREPROCESS = "Name the output of `plantuml -preproc`."
_FENCES = ("plantuml", "puml", "uml", "plantuml-svg", "plantuml-png", "kroki-plantuml")
_DIAGRAM = re.compile(
    r"^[ \t\ufeff]*@startuml\b(.*)((?:\n(?![ \t]*@(?:end|start)).*)*+)", re.M | re.I
)
_COMMENT = re.compile(r"^ ?/'[\s\S]*?(?:'/|\Z)|/'(?:(?!/').)*'/$", re.M)
_CONTINUED = re.compile(r"^(?:.*[^\\\n]\\\n)++.*", re.M)
_DEFINITION = re.compile(
    r"^!(?:unquoted |final )*(?:definelong|procedure|function(?!.*\breturn\b))\b[\s\S]*?"
    r"(?:^!end ?(?:definelong|procedure|function)|\Z)",
    re.M | re.I,
)
_LEGACY = re.compile(r'^\(\*(top)?\) ?[-.]|> ?(\[.*\] ?)?\(\*\)$|^if ".*" then$', re.M | re.I)
_CURRENT = re.compile(
    r"^(start$|stop$|(#\w+)?:(.*|[^:\n]*(\n.*){1,9}?);( ?<<[^<>]*>>)*$|if ?\(.*\) ?then\b)",
    re.M | re.I,
)
# What other kinds of diagram are made of: declarations, and arrows between two names.
_OTHER = re.compile(
    r"^((abstract|actor|class|component|database|entity|enum|interface|node|object|participant"
    r'|state|usecase) |(\w+|\[\*\]|"[^"\n]*") ?<?[-.]+>)',
    re.M | re.I,
)


def diagrams_in(block: Block) -> list[Block]:
    """What stands between each `@startuml` and `@enduml`, or all of a fence that has neither."""
    text = re.sub(r"\r\n?", "\n", block.text)
    found = []
    line, position = block.line, 0
    for diagram in _DIAGRAM.finditer(text):
        line += text.count("\n", position, diagram.start())
        position = diagram.start()
        name = re.sub(r"^\(id=|\.(png|svg)$", "", diagram[1].strip(' \t"{}')).removesuffix(")")
        found.append(Block(diagram[2], printable(name) or block.name, line, name_is_id=bool(name)))
    if block.language in _FENCES and "@start" not in text.lower():
        found.append(block._replace(text=text))
    if len(found) == 1 and block.line == 1:  # a file's name is a steadier id than a title
        return [found[0]._replace(name_is_id=True)]
    return found


def read_plantuml(diagram: Block, path: str) -> list[Process]:
    draft = _drawn(diagram, path)
    if draft is None:
        return []
    name = draft.title or diagram.name
    return list(_process(draft, diagram.name if diagram.name_is_id else name, name))


def _drawn(diagram: Block, path: str) -> Draft | None:
    """None for a diagram of another kind."""
    draft = Draft(path, diagram.line - 1)
    body, conditional = _without_directives(diagram.text, draft)
    lines = body.split("\n")
    short = "\n".join(line[:MAX_LINE] for line in lines[:MAX_LINES])
    signs = len(_CURRENT.findall(short))
    is_legacy = len(_LEGACY.findall(short)) > signs
    if not signs and not is_legacy:
        return None
    try:
        for number, line in enumerate(lines, 1):
            if len(line) > MAX_LINE or number > MAX_LINES:
                limits = f"{MAX_LINES:,} lines of {MAX_LINE:,} characters"
                raise draft.error(_at(number), f"a diagram may have {limits}. Split it.")
        tree = parser(is_legacy).parse(body + "\n")
    except UnexpectedInput as error:
        number = min(max(error.line, 1), len(lines))
        has_begun = is_legacy or _CURRENT.search("\n".join(lines[: number - 1]))
        if not has_begun and _OTHER.search(body):
            return None  # such as a class with a member that is called "start"
        raise draft.error(_at(number), _complaint(lines[number - 1])) from None
    for subtree in tree.iter_subtrees():
        for token in subtree.children:
            if isinstance(token, Token) and token.line in conditional:
                message = "the preprocessor is not run, so no step may be in !if or a loop of it."
                raise draft.error(token, f"{message} {_PREPROCESS}")
    (legacy if is_legacy else current).draw(tree, draft)
    return draft


def _at(line: int) -> Token:
    return Token("", "", line=line)


def _complaint(line: str) -> str:
    shown = without_secrets(line)[:60]
    if re.match(r"\$|%|[\w.]+\(.*\)$", line) and not re.match(r"(?i)else|end|case|repeat", line):
        return f'"{shown}" may be a macro. None is expanded. {_PREPROCESS}'
    if re.match(r":|->", line):
        return f'"{shown}" does not end. Put ";" at the end of its last line.'
    if re.match(r"(?i)(floating )?note\b", line):
        return f'"{shown}" does not end. Write "note right: text", or add "end note".'
    return f'"{shown}" cannot stand here in an activity diagram. Check it, and what it belongs to.'


def _without_directives(body: str, draft: Draft) -> tuple[str, set[int]]:
    """Empty the lines of comments and directives. Also return the numbers of those in an `!if`."""
    body = "\n".join(one_line(printable(line)) for line in body.split("\n"))
    body = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), body)
    body = _CONTINUED.sub(lambda m: m[0].replace("\\\n", "") + "\n" * m[0].count("\n"), body)
    body = _DEFINITION.sub(lambda macro: "!define" + "\n" * macro[0].count("\n"), body)
    lines, conditional, depth = [], set(), 0
    skipped: dict[str, int] = {}
    for number, line in enumerate(map(str.strip, body.split("\n")), 1):
        if re.match(r"!(include|import)", line):
            skipped.setdefault(f'"{line[:80]}" is not followed, so no test has its steps', number)
        elif re.match(r"!(define|\$|global|local)", line):
            skipped.setdefault("macros and variables are not expanded", number)
        depth += bool(re.match(r"!(if|while|foreach)", line))
        depth -= bool(depth and re.match(r"!end ?(if|while|for)", line))
        if depth:
            conditional.add(number)
        is_dropped = re.match(r"(?i)![a-z$]|'(?! ?priopath ?:)", line)
        lines.append("" if is_dropped else line)
    for message, number in skipped.items():
        line_in_file = draft.offset + number
        draft.diagnostics.append(Diagnostic(Hint.NOT_SUPPORTED, "", f"{message}.", line_in_file))
    return "\n".join(lines), conditional


def _process(draft: Draft, key: str, name: str) -> Iterator[Process]:
    edges = {edge.id: edge for edge in draft.edges()}
    view = Diagram(
        id_from(without_secrets(key)),
        name,
        tuple(edges),
        tuple(draft.shapes),
        warnings=tuple(draft.diagnostics),
        annotations=tuple(draft.notes),
        properties=(draft.marks,),
    )
    for process in processes(Model(draft.shapes, edges, [view]), draft.path):
        nodes = tuple(replace(n, join=draft.joins.get(n.id, n.join)) for n in process.nodes)
        is_process = any(node.kind is not NodeKind.TASK for node in nodes)
        origin = Origin.FILE if is_process else Origin.SKETCH
        yield with_entries(replace(process, nodes=nodes, origin=origin, line=draft.offset + 1))
