"""Recognise the secrets in a text, by the name that they are given, their place, or their form.

`https://bob:s3cret@host/?token=abc` becomes `https://***@host/?token=***`. A reference such as
`${password}` stays, as it is no secret and an engine must still be given its variable. Hiding a
text again changes nothing, so a stored process still equals its model.
"""

import re
from collections.abc import Callable, Collection
from functools import lru_cache

from ..guards.dialects import STRING
from ..text import PLACEHOLDER

_SECRET_WORDS = (
    r"pass(?:word|wd|phrase|code|wort)|kennwort|pwd|secret|token|authori[sz]ation|credentials?"
    r"|(?:api|access|account|app|auth|client|encryption|functions|licen[cs]e|master|private"
    r"|secret|signing|subscription)[ _.-]?key"
)
# These are secrets only as words of their own, unlike the ends of `bypass` and `format`.
_SHORT_WORDS = r"(?:^|\b(?:db|ftp|smtp|mail|user|admin|proxy) )pass|\b(?:auth|pw|pat|jwt|bearer)"
_QUALIFIERS = r"value|header|string|text|plain|hash|base|id|new|old|confirm|prod|test|dev|\d+"
_SECRET_NAME = re.compile(rf"(?:{_SECRET_WORDS}|{_SHORT_WORDS})(?: (?:{_QUALIFIERS}))*$")
# What is said about a secret, as in `authorization == "granted"`, and is none itself.
_HARMLESS = re.compile(
    r"\W*|\d{1,3}|true|false|null|none|yes|no|ja|nein|n?ok|(?:in)?(?:valid|correct|active)|wrong"
    r"|empty|missing|present|expired|required|optional|granted|denied|approved|rejected|refused"
    r"|accepted|declined|pending|failed|success|error|(?:un)?authori[sz]ed|bearer|basic|oauth2?",
    re.I,
)
_REFERENCE = r"[$#]\{[^{}]*\}|\{\{[^{}]*\}\}|\bsecrets\.[\w.-]+"
_JUEL = re.compile(rf"([$#]\{{(?:{STRING}|\{{[^{{}}]*\}}|[^{{}}\"'])*+\}})")
_STRING = re.compile(rf"(?<!\\)(?:{STRING})")

_NAME = r"(?<![\w.-])(?P<name>(?:(?i:api|access|secret|private) (?=[Kk]ey))?[\w.-]{1,80}+)"
_QUOTED = rf"(?:\\\".*?\\\"|{STRING})"  # also inside another string
_BARE = rf"(?:{_REFERENCE}|[^\s\"'&;<>\\])++"
_TESTS = r"equals\w*|startsWith|endsWith|contains|matches"
_SCHEME = r"(?i:bearer|basic|token|digest) +"

# Each finds a "value", which is a secret wherever it stands.
_BY_FORM = [
    re.compile(pattern)
    for pattern in (
        r"(?s)(?P<value>-----BEGIN [A-Z ]*PRIVATE KEY-----.*?(?:-----END [A-Z ]*-----|$))",
        # An address's user information (RFC 3986, 3.2.1), unless its password is a reference.
        rf"://(?![^\s/:@]*:(?:{_REFERENCE})@)"
        r"(?P<value>[^\s/\"'?]*(?=@)|[^\s/\"':@]+:(?!\d+/|[$#]?\{)[^\s\"'@]{1,200}(?=@))",
        r"jdbc:oracle:\w+:(?P<value>[^\s@\"']{1,200})@",
        r"(?<!\S)(?:-u|--user) [\"']?(?P<value>[^\s:\"']+:[^\s\"']+)",
        rf"(?i)[?&](?:sig|signature|x-amz-signature)=(?P<value>{_BARE})",
        r"(?i)[?&](?:key|code)=(?P<value>[\w%=+/-]{20,})",
        r"(?:hooks\.slack\.com/services|discord\.com/api/webhooks)/(?P<value>[\w/-]+)",
        # Not "Basic training" or "Bearer bonds": a word has no digit, and no capital inside.
        r"\b(?:[Bb]earer|Basic) +(?=[\w.~+/-]{0,200}?(?:[\d_=]|[a-z][A-Z]))"
        r"(?P<value>[\w.~+/-]{6,}=*)",
        r"\b(?P<value>eyJ[\w-]{8,}\.[\w-]+\.[\w-]*|AKIA[A-Z0-9]{16}"
        r"|(?:gh[pousr]_|github_pat_|glpat-|xox[abps]-|sk_live_|sk-(?=[\w-]{0,99}\d)|AIza)[\w-]{20,})",
    )
]
# Each finds the literals in a "value", which are secrets if its "name" says so.
_LITERALS_BY_NAME = [
    re.compile(pattern)
    for pattern in (
        # password: "a", token == "a" + b, token in ("a", "b"), token.equals("a")
        rf"{_NAME}(?:\\?[\"']\)?)?\s*(?:[!=]?==?|:|\b(?:eq|ne|in|is)\b)\s*"
        rf"(?P<value>{_QUOTED}(?:\s*\+\s*(?:{_QUOTED}|[\w.]+))*"
        rf"|[\[(]\s*{_QUOTED}(?:\s*,\s*{_QUOTED})*)",
        rf"{_NAME.replace('}+', '}?')}\.(?:{_TESTS})\(\s*(?P<value>{_QUOTED})",
        # "?token=" + "a"
        rf"{_NAME}[=:] ?(?:{_SCHEME})?[\"']\s*\+\s*(?P<value>{_QUOTED})",
        # "a" == token, "a".equals(token)
        rf"(?P<value>(?<![\\\w])(?:{STRING}))\s*(?:[!=]?==?|eq |ne |\.(?:{_TESTS})\()\s*{_NAME}",
        # setVariable("token", "a"), starts with(token, "a")
        rf"\(\s*[\"']?{_NAME}[\"']?\s*,\s*(?P<value>{_QUOTED})",
        # {"name": "token", "value": "a"}
        rf"\b(?:name|key)\W{{1,6}}{_NAME}\W{{1,20}}value\\?[\"']?\s*[:=]\s*(?P<value>{_QUOTED})",
    )
]
# In `"?token=" + token + "&a"`, what follows the `=` only looks like a string.
_BETWEEN_STRINGS = re.compile(r"[\"'](?:\s*[+,)]|\.concat)(?:[^\"']*[+,(:=])?\s*[\"'].*", re.S)
_NUMBER_BY_NAME = re.compile(rf"{_NAME}[\"']?\s*(?:[!=]?==?|:|\b(?:eq|ne)\b)\s*(?P<value>\d{{4,}})")
_ELEMENT = re.compile(rf"<(?:\w+:)?{_NAME}(?: [^<>]*)?>(?P<value>[^<>]+)</")
_KEY = re.compile(rf"{_NAME}(?P<sign>=(?!=)|[ \t]*(?:=(?!=)|:)[ \t]*| is )")
_BARE_VALUE = re.compile(rf"(?:{_SCHEME})?+(?P<value>\{{[^{{}}\"':]*\}}|(?![{{\[(]){_BARE})")
_CALL = re.compile(rf"(?<![\w.])(?P<name>[\w.]++)\((?P<value>(?:{STRING}|\([^()]*\)|[^()\"'])*+)\)")
_TAKES_SECRETS = re.compile(
    rf"{_SECRET_WORDS}|vault|log[io]n|auth(?!or)|crypt|\bsign(?!al)|\bconnect\b|hmac", re.I
)
# A string after one of these names something, as in `execution.getVariable("token")`.
_LOOKUP = re.compile(r"\b(?:[gs]etVariable\w*|hasVariable|getProperty|getenv|prop|jsonPath)\(\s*$")
# A quick test that spares nearly all names the patterns above.
_MAY_HOLD_SECRET = re.compile(r"[=:\"'<_/.-]|[Bb]earer|Basic|AKIA|AIza| is ")


def is_secret_name(name: str) -> bool:
    """Whether a name ends in a word for a secret: `clientSecret` does, and `tokenCount` not."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name[-80:])
    return bool(_SECRET_NAME.search(" ".join(words).lower()))


def may_hold_secret(code: str) -> bool:
    """Whether a script has a secret that we know by its form, or so much as a word for one."""
    has_word = any(map(is_secret_name, re.findall(r"[\w.-]+", code)))
    return has_word or bool(_TAKES_SECRETS.search(code)) or Redactor().text(code) != code


class Redactor:
    """Hides the secrets in texts, and remembers their `values`."""

    def __init__(self, variables: Collection[str] = ()) -> None:
        """`variables` hold a secret although their names do not say so."""
        self.variables = variables
        self.values: set[str] = set()

    def is_secret(self, name: str) -> bool:
        return name in self.variables or is_secret_name(name)

    def text(self, text: str) -> str:
        """Hide the secrets in any text: prose, an expression, or prose with expressions in it."""
        if not _MAY_HOLD_SECRET.search(text) or self._leaves(Redactor._text, text):
            return text
        return self._text(text)

    def _leaves(self, hide: "_Hide", text: str) -> bool:
        """Whether a text is known to stay as it is. The models of a project repeat many."""
        return not self.variables and _is_unchanged_by(hide, text)

    def _text(self, text: str) -> str:
        if text.startswith("="):
            return self._code(text)
        return self._prose(_JUEL.sub(lambda found: self._code(found[0]), text))

    def guard(self, guard: str, language: str) -> str:
        """In a guard, a bare word may be a variable, as in `token = storedToken`."""
        if language or guard.startswith(("=", "${", "#{")):
            return guard if self._leaves(Redactor._code, guard) else self._code(guard)
        return self._bare_values(self._code(self._by_form(guard)), words_too=False)

    def listener(self, implementation: str) -> str:
        """Hide each text that is handed to the team's code. No test needs to know it."""

        def hidden(call: re.Match[str]) -> str:
            is_engines = call["name"].startswith(("execution.", "task."))
            if is_engines:
                return _with_value(call, _CALL.sub(hidden, call["value"]))
            return self._literals(call[0])

        return _JUEL.sub(lambda found: _CALL.sub(hidden, self._code(found[0])), implementation)

    def secret(self, source: str) -> str:
        """Hide what is known to be a secret: all of it but its references and its code."""
        if number := re.fullmatch(r"(=|[$#]\{)\s*(\d{4,})\s*(\}?)", source):
            return f'{number[1]}"{self._value(number[2])}"{number[3]}'
        if source.startswith("="):
            return self._literals(source)
        parts = _JUEL.split(source)  # text and expressions, in turn
        parts[::2], parts[1::2] = map(self._value, parts[::2]), map(self._literals, parts[1::2])
        return "".join(parts)

    def _code(self, code: str) -> str:
        def in_string(string: re.Match[str]) -> str:
            return string[0][0] + self._prose(string[0][1:-1]) + string[0][-1]

        def in_call(call: re.Match[str]) -> str:
            if _TAKES_SECRETS.search(call["name"]):
                return self._literals(call[0])
            return _with_value(call, _CALL.sub(in_call, call["value"]))

        def as_string(number: re.Match[str]) -> str:
            if not self.is_secret(number["name"]):
                return number[0]
            return _with_value(number, f'"{self._value(number["value"])}"')

        code = _CALL.sub(in_call, self._named_literals(_STRING.sub(in_string, code)))
        return _NUMBER_BY_NAME.sub(as_string, code)

    def _prose(self, text: str) -> str:
        def in_element(element: re.Match[str]) -> str:
            if not self.is_secret(element["name"]):
                return element[0]
            return _with_value(element, self._value(element["value"]))

        text = _ELEMENT.sub(in_element, self._named_literals(self._by_form(text)))
        return self._bare_values(text, words_too=True)

    def _by_form(self, text: str) -> str:
        for pattern in _BY_FORM:
            text = pattern.sub(lambda found: _with_value(found, self._value(found["value"])), text)
        return text

    def _named_literals(self, text: str) -> str:
        for pattern in _LITERALS_BY_NAME:
            position = 0
            while found := pattern.search(text, position):
                position = found.end("name")
                if self.is_secret(found["name"]) and not _BETWEEN_STRINGS.fullmatch(found["value"]):
                    hidden = _with_value(found, self._literals(found["value"]))
                    text = text[: found.start()] + hidden + text[found.end() :]
                    position = found.start() + len(hidden)
        return text

    def _bare_values(self, text: str, words_too: bool) -> str:
        """Hide the unquoted values in `?token=a`, `;pwd=a` and `Password: a`."""
        expressions = [found.span() for found in _JUEL.finditer(text)]
        pieces, done = [], 0
        for key in _KEY.finditer(text):
            if key.start() < done or not self.is_secret(key["name"]):
                continue
            found = _BARE_VALUE.match(text, key.end())
            if not found or any(start < key.start() < end for start, end in expressions):
                continue
            value = found["value"] if key["sign"] == "=" else found["value"].rstrip(".,!?)")
            is_word = re.fullmatch(r"[^\W\d_]*(?:[-/.][^\W\d_]+)*", value)
            if not is_word or (words_too and _is_setting(key, found)):
                pieces += [text[done : found.start("value")], self._value(value)]
                done = found.start("value") + len(value)
        return "".join(pieces) + text[done:]

    def _literals(self, code: str) -> str:
        """Hide each string in some code, but for the keys of a map and the names of variables."""

        def hidden(string: re.Match[str]) -> str:
            before = code[max(0, string.start() - 40) : string.start()]
            is_key = code.startswith(":", string.end()) and before.rstrip().endswith(("{", ","))
            if is_key or _LOOKUP.search(before):
                return string[0]
            quote = string[0][: 2 if string[0].startswith("\\") else 1]
            return quote + self._value(string[0][len(quote) : -len(quote)]) + quote

        return re.sub(_QUOTED, hidden, code)

    def _value(self, value: str) -> str:
        """Put the placeholder in place of a value, or of each part between its references."""
        parts = re.split(rf"(^{_SCHEME}|{_REFERENCE})", value)
        for index in range(0, len(parts), 2):
            if not _HARMLESS.fullmatch(parts[index].strip()):
                self.values.add(parts[index].strip())
                parts[index] = PLACEHOLDER
        return "".join(parts)


_Hide = Callable[[Redactor, str], str]


@lru_cache(10_000)
def _is_unchanged_by(hide: _Hide, text: str) -> bool:
    return hide(Redactor(), text) == text


def _with_value(found: re.Match[str], value: str) -> str:
    """The text of a match, with another text in place of its group "value"."""
    start, end = found.span("value")
    return found.string[found.start() : start] + value + found.string[end : found.end()]


def _is_setting(key: re.Match[str], value: re.Match[str]) -> bool:
    """Whether a plain word is a value: in `Password: fish`, but not `Reset password: by mail`."""
    has_scheme = value.start("value") > value.start()
    if key["sign"] == "=" or has_scheme:
        return True
    before, after = key.string[: key.start()], key.string[value.end() :]
    begins = re.search(r"(?:^|[\n,;({*-])[ \t]*$", before[-40:])
    ends = value[0].endswith(",") or re.match(r"[ \t]*(?:$|[\n;])", after)
    return key["sign"] != " is " and bool(begins and ends)
