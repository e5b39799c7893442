"""The syntax of guards. These dialects share their operands; FEEL has its own in `feel`."""

from functools import cache

from lark import Lark, LarkError

from ...core.model.conditions import Condition, Dialect
from . import feel
from .opaque import unknown
from .parse_tree import Meaning, as_guard

_OPERANDS = r"""
?start: expression
?operand: name
    | STRING -> string
    | NUMBER -> number
    | "-" NUMBER -> negative
    | "true"i -> true
    | "false"i -> false
    | "null"i -> null
    | "(" expression ")"
    | "[" arguments "]" -> listed
    | name "(" arguments ")" -> function
    | suffixed
?suffixed: operand "." WORD -> member
    | operand "." WORD "(" arguments ")" -> method
    | operand "[" expression "]" -> indexed
arguments: (expression ("," expression)*)?

NUMBER: /\d+(\.\d+)?(?!\w)/
STRING: /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/
%ignore /\s+/
"""

# JUEL, Groovy, JavaScript and Java. `not` binds tighter than `==`.
_LIKE_JAVA = r"""
?expression: any | any "?" expression ":" expression -> opaque
?any: all (("or" | "||") all)*
?all: equality (("and" | "&&") equality)*
?equality: relation | equality EQUALITY relation -> compared
?relation: sum | relation ORDERING sum -> compared
?sum: unary | sum ARITHMETIC unary -> opaque
?unary: operand
    | ("!" | "not") unary -> negation
    | "empty" unary -> empty
    | "new" name "(" arguments ")" -> function
name: WORD

EQUALITY.2: /===?|!==?|(eq|ne)\b/
ORDERING.2: /<=|>=|<|>|(lt|le|gt|ge)\b/
ARITHMETIC.2: /[-+*\/%]|(div|mod|instanceof)\b/
WORD: /((var|vars|variables|date):)?(?!\d)[\w$]+/
"""

# Python and plain text. A name may have several words.
_LIKE_PROSE = r"""
?expression: any
    | _IF expression "then" expression "else" expression -> opaque
    | QUANTIFIER name "in"i sum "satisfies" expression -> quantified
?any: all (("or"i | "||") all)*
?all: denial (("and"i | "&&") denial)*
?denial: relation | ("not"i | "!") denial -> negation | "empty" sum -> empty
?relation: sum
    | sum OPERATOR sum -> compared
    | sum OPERATOR sum OPERATOR sum -> chained
    | sum "between"i sum "and"i sum -> between
    | sum "in"i choices -> among
    | sum "not"i "in"i choices -> not_among
?choices: sum
    | RANGE -> range
    | "(" expression ("," expression)+ ")" -> tuple
    | "{" arguments "}" -> listed
?sum: operand | sum ARITHMETIC operand -> opaque
name: WORD+

_IF.2: /if\b(?=.*\bthen\b)/s
QUANTIFIER.2: /(some|every)\b(?=.*\bsatisfies\b)/s
OPERATOR.2: /==|!=|<>|<=|>=|=|<|>|≤|≥|≠|(eq|ne|lt|le|gt|ge)\b/
RANGE.2: /[\[\](]\s*-?[\w.]+\s*\.\.\s*-?[\w.]+\s*[\[\])]/
ARITHMETIC: /\*\*|[-+*\/%]/
WORD: /date and time(?=\s*\()|[^\W\d]\w*|`[^`.]+`/
"""


def parse(text: str, dialect: Dialect, is_like_java: bool, has_long_names: bool) -> Condition:
    try:
        return as_guard(_parser(dialect, is_like_java, has_long_names).parse(text), dialect)  # type: ignore[arg-type]
    except LarkError:
        return unknown(text.strip(), is_stable=False)


@cache
def _parser(dialect: Dialect, is_like_java: bool, has_long_names: bool) -> Lark:
    operators = _LIKE_JAVA if is_like_java else _LIKE_PROSE
    grammar = feel.GRAMMAR if dialect is Dialect.FEEL else _OPERANDS + operators
    return Lark(grammar, parser="lalr", transformer=Meaning(dialect, has_long_names))
