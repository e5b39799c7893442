"""The syntax of FEEL as Camunda's engine reads it, and the variables that an expression names.

The grammar has more than guards can be understood with. That keeps the name of a function, a type
or a key from being taken for a variable. Its rules have the names of `parse_tree.Meaning`.
"""

from collections.abc import Iterator
from functools import cache

from lark import Lark, LarkError, Token, Tree

GRAMMAR = r"""
?start: expression
?expression: any
    | "if" expression "then" expression "else" expression -> opaque
    | QUANTIFIER iterations "satisfies" expression -> quantified_over
    | "for" iterations "return" expression -> loop
    | "function" "(" arguments ")" expression -> definition
iterations: iteration ("," iteration)*
iteration: name "in" sum (".." sum)?
?any: all ("or" all)*
?all: relation ("and" relation)*
?relation: sum
    | sum OPERATOR sum -> compared
    | sum "between" sum "and" sum -> between
    | sum TYPE_TEST -> opaque
    | sum "in" interval -> among
    | sum "in" choices -> among
// The engine reads on to the end: `x in [1, 2] and y` asks if x is in `[1, 2] and y`.
?choices: test
    | "(" test ("," test)+ ")" -> tuple
    | "(" bound ")"
?test: expression | bound
bound: OPERATOR sum -> opaque
interval: RANGE -> range
?sum: signed | sum ARITHMETIC signed -> opaque | sum MINUS signed -> opaque
?signed: operand | MINUS signed -> signed
?operand: name -> variable
    | QUOTED -> quoted
    | STRING -> string
    | NUMBER -> number
    | TEMPORAL -> opaque
    | "true" -> true
    | "false" -> false
    | "null" -> null
    | "(" expression ")"
    | "[" arguments "]" -> listed
    | "{" (entry ("," entry)*)? "}" -> context
    | callee "(" arguments ")" -> function
    | operand "." (WORD | QUOTED) -> member
    | operand "[" expression "]" -> indexed
arguments: (argument ("," argument)*)?
?argument: expression | entry | interval
entry: (name | STRING | QUOTED) ":" expression
callee: WORD+ -> name | FUNCTION -> name | MISREAD -> name
name: WORD+

QUANTIFIER.2: /(some|every)\b(?=\s)/
FUNCTION.2: /(date and time|years and months duration|get or else|and|or)(?=\s*\()/
// The engine takes `x between count(a)` for a call of the function `x between count`.
MISREAD.2: /[^\W\d]\w*\s+between(\s+(?!and\b)[^\W\d]\w*)*(?=\s*\()/
TYPE_TEST.2: /instance\s+of\s+(date and time|(days and time|years and months) duration|[\w.]+)/
RANGE.2: /[\[\](]\s*-?[\w.]+\s*\.\.\s*-?[\w.]+\s*[\[\])]/
OPERATOR: /!=|<=|>=|=|<|>/
ARITHMETIC: /\*\*|[+*\/]/
MINUS: "-"
NUMBER: /(\d+(\.\d+)?|\.\d+)(?!\w)/
STRING: /"(\\.|[^"\\])*"/
TEMPORAL: /@"[^"]*"/
WORD: /[^\W\d]\w*/
QUOTED: /`[^`]+`/
COMMENT.3: /\/\/[^\n]*|\/\*(.|\n)*?\*\//
%ignore /\s+/
%ignore COMMENT
"""

LIST = "[]"  # in place of a function: the variable is filtered, indexed or iterated over

_Part = Tree[Token] | Token
_Pending = tuple[_Part, str, frozenset[str]]  # with its function, and the names bound around it


def free_variables(code: str) -> Iterator[tuple[str, str]]:
    """Yield each variable's dotted name, with the function whose first argument it is, or "".

    `count(a.b) > c` has ("a.b", "count") and ("c", ""). Code that is no FEEL has none.
    """
    try:
        tree = _parser().parse(code)
    except LarkError:
        return
    if any(" " in _words(each.children[0]) for each in tree.find_data("variable")):
        return  # a name with spaces needs back-ticks
    pending: list[_Pending] = [(tree, "", frozenset())]
    while pending:
        part, function, bound = pending.pop()
        if isinstance(part, Token):
            continue
        if path := _path(part):
            is_named = not any("." in word for word in path)  # a dot would make it a property
            if is_named and path[0] not in bound:
                yield ".".join(path), function
        else:
            pending += reversed(_operands(part, bound))


def list_length(code: str) -> int | None:
    """Return the number of items in a list that is written out, as `[a, "b"]` is."""
    try:
        tree = _parser().parse(code)
    except LarkError:
        return None
    match tree:
        case Tree(data="listed", children=[Tree(children=items)]):
            return len(items)
    return None


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr")


def _words(part: _Part) -> str:
    """Return a name or a key, without its quotes."""
    words = [part] if isinstance(part, Token) else part.children
    return " ".join(map(str, words)).strip('`"')


def _path(part: _Part) -> list[str]:
    """Return the names in `a.b.c`, or none if a part is anything else."""
    properties: list[str] = []
    while isinstance(part, Tree) and part.data == "member":
        part, word = part.children
        properties.insert(0, _words(word))
    if not isinstance(part, Tree) or part.data not in ("variable", "quoted"):
        return []
    return [_words(part.children[0]), *properties]


def _operands(tree: Tree[Token], bound: frozenset[str]) -> list[_Pending]:
    """Return the parts of an expression in which a name may be a variable, from the left."""
    match tree.data, tree.children:
        case "indexed", [whole, _]:  # a filter reads the properties of its items
            return [(whole, LIST, bound)]
        case "among", [item, whole]:
            return [(item, "", bound), (whole, LIST, bound)]
        case "function", [name, Tree(children=[first, *others])]:
            return [(first, _words(name), bound), *((other, "", bound) for other in others)]
        case "quantified_over" | "loop", [*_, Tree(children=iterations), body]:
            operands: list[_Pending] = []
            for name, *ends in (each.children for each in iterations if isinstance(each, Tree)):
                operands += [(end, LIST if len(ends) == 1 else "", bound) for end in ends]
                bound |= {_words(name)}
            return [*operands, (body, "", bound | {"partial"})]
        case "definition", [Tree(children=parameters), body]:
            return [(body, "", bound.union(*map(_path, parameters)))]
        case "context", entries:  # an entry can read those before it
            operands = []
            for key, value in (each.children for each in entries if isinstance(each, Tree)):
                operands.append((value, "", bound))
                bound |= {_words(key)}
            return operands
    return [(child, "", bound) for child in tree.children]
