"""Random guards in JUEL and FEEL, and values for their variables."""

import re
from datetime import UTC, datetime

# Most tests fit their variable's type, but some do not, so that coercions come into play.
_TESTS = {
    "juel": {
        "number": "V > N|V <= N|N lt V|V == N|V != N|V >= 1.5|V == '2'|V == m|V < m|V ge m",
        "text": "V == 'a'|V != 'b'|V eq ''|empty V|V.equals('a')|'b'.equals(V)|V.isEmpty()|"
        "V.equalsIgnoreCase('A')|V.length() > N|V.contains('a')|V == null|V == 'true'",
        "flag": "V|!V|not V|V == true|V != false|V == null|not V == 'a'|V == 'true'",
        "list": "V.size() > N|V.size() == n|V.isEmpty()|empty V|V.contains('a')|V != null|"
        "V.contains('b') == false",
        "date": "V < now()|now() <= V|V.before(now())|V == null",
        "object": "V != null|V.total > N|V.paid|V['total'] == N|empty V",
    },
    "feel": {
        "number": "V > N|V <= N|N < V|V = N|V != N|V >= 1.5|V = m|V < m|(V in [N..4))|"
        "(V between 0 and N)|(V in (1, 2))",
        "text": 'V = "a"|V != "b"|V = "2"|(V in ("a", "b"))|contains(V, "a")|V = null|'
        'is defined(V)|string length(V) > N|list contains(["a", "c"], V)',
        "flag": "V|not(V)|V = true|V != false|V = null",
        "list": 'count(V) > N|count(V) = n|list contains(V, "a")|V != null|'
        '(some i in V satisfies i = "a")|(every i in V satisfies i = "b")',
        "date": "date and time(V) < now()|V = null|date and time(V) > "
        'date and time("2010-05-05T00:00:00Z")',
        "object": "V != null|V.total > N|V.paid|V.total = null",
    },
}
_VARIABLES = {"n": "number", "m": "number", "s": "text", "f": "flag", "l": "list", "d": "date"}
_VARIABLES["o"] = "object"
_VALUES = {
    "number": [0, 1, 2, 3, 1.5, -1],
    "text": ["a", "b", "A", "", "ab", "2", "true"],
    "flag": [True, False],
    "list": [[], ["a"], ["b"], ["a", "b"], ["c", "c", "c"]],
    "date": [datetime(2000, 1, 1, tzinfo=UTC), datetime(2099, 1, 1, tzinfo=UTC)],
    "object": [
        {"total": 1, "paid": True},
        {"total": 3, "paid": False},
        {"total": None, "paid": None},
    ],
}
_PLAIN_TYPES = ["number", "text", "flag"]


def random_guard(rng, dialect, opaque=0.0):
    """`opaque` is the share of its tests that priopath cannot read."""

    def expression(depth):
        if depth == 0 or rng.random() < 0.4:
            return "check(n)" if rng.random() < opaque else test()
        inner = f" {rng.choice(['and', 'or'])} ".join(expression(depth - 1) for _ in range(2))
        return rng.choice([inner, f"({inner})", f"not({inner})"])

    def test():
        name, kind = rng.choice(list(_VARIABLES.items()))
        if kind in _PLAIN_TYPES and rng.random() < 0.15:
            kind = rng.choice(_PLAIN_TYPES)
        form = rng.choice(_TESTS[dialect][kind].split("|"))
        return form.replace("V", name).replace("N", str(rng.randint(0, 3)))

    return ("${%s}" if dialect == "juel" else "=%s") % expression(2)


_ATOMS = (
    "n|m|s|f|l|d|o.total|`unit price`|"
    'o.`net sum`|unit price|1|-2|2.5|"a"|"a\\"b"|"a\\tb"|"\\u0041"|'
    'true|null|[]|[1, 2]|["a", s]|now()|today()|date("2020-01-31")|date(d)|date and time(d)|'
    'date and time("2020-01-31T10:00:00Z")|@"P1D"|count(l)|string length(s)'
).split("|")
# A is an operand, C a condition, R a relation and T a type.
_OPERANDS = (
    "A + A|A - A|-A|(A)|l[1]|l[item > n]|l[price > 1].name|{k: A, j: k}.j|(if C then A else A)|"
    "(for i in l return i + A)|(for i in 1..n, j in l return i)|sort(l, function(x, y) x < y)|"
    "substring(string: s, start position: n)"
).split("|")
_CONDITIONS = (
    "A|A R A|n R A|A R n|A instance of T|n between A and A|A between 1 and 5|A in [1..5)|n in A|"
    'A in l|n in (A, A)|n in (< 1, > m)|n in > 1|s in "a"|s in ["a", "b"]|n in (1..m]|not(C)|(C)|'
    'C and C|C or C|f and C|C or f|some i in l satisfies C|every i in l satisfies i = "a"|'
    "some i in l satisfies i = A|some i in l, j in l satisfies i = j|if C then C else C|"
    "C /* or so */"
).split("|")
_TYPES = "string|number|Any|list|date and time|days and time duration|years and months duration"


def random_feel(rng, function):
    """A condition with any of FEEL's operators, in which calls are of this function."""

    def call(depth):
        arguments = [fill("A", depth - 1) for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3]))]
        return f"{function}({', '.join(arguments)})"

    def part(letter, depth):
        if letter in "RT":
            return rng.choice(("=|!=|<|<=|>|>=" if letter == "R" else _TYPES).split("|"))
        if depth > 0 and rng.random() < 0.25:
            return call(depth)
        if letter == "C":
            return fill(rng.choice(_CONDITIONS if depth > 0 else ["f", "n R 1"]), depth - 1)
        if depth > 0 and rng.random() < 0.2:
            return fill(rng.choice(_OPERANDS), depth - 1)
        return rng.choice(_ATOMS)

    def fill(form, depth):
        return re.sub(r"\b[ACRT]\b", lambda found: part(found[0], depth), form)

    return "=" + fill("C", 3)


def random_values(rng):
    values = {}
    for name, kind in _VARIABLES.items():
        if kind in _PLAIN_TYPES and rng.random() < 0.2:
            kind = rng.choice(_PLAIN_TYPES)
        values[name] = None if rng.random() < 0.1 else rng.choice(_VALUES[kind])
    return values
