"""From bytes to text, by the rule in docs/commands.md. Bytes that do not fit are refused."""

import codecs
import re

import webencodings

from ..core.errors import PriopathError

UTF8 = "utf-8"
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")
# How a file states that it is Unicode: https://www.w3.org/TR/xml/#sec-guessing
_SIGNATURES = {
    UTF8: (codecs.BOM_UTF8,),
    "utf-16-le": (codecs.BOM_UTF16_LE, b"<\0?\0"),
    "utf-16-be": (codecs.BOM_UTF16_BE, b"\0<\0?"),
}
# What programs mean by these names is Microsoft's superset.
_SUPERSETS = {"iso8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gb18030", "euc_kr": "cp949"}


class EncodingError(PriopathError):
    """A file's bytes are not in its encoding. `legible` is the rest, to tell what file it is."""

    def __init__(self, message: str, legible: bytes = b"") -> None:
        super().__init__(message)
        self.legible = legible


def checked_encoding(name: str | None) -> str:
    """Python's name for the code page that a user names, if any."""
    if name and not _code_page(name):
        raise PriopathError(
            f'"{name}" is no encoding that --encoding takes. '
            "Name a code page, such as windows-1250, cp1251, shift_jis or gbk."
        )
    return _code_page(name or "")


def _code_page(name: str) -> str:
    """Nothing for an unknown encoding, and for one in which ASCII does not stand for itself."""
    try:
        name = codecs.lookup(re.sub(r"(?i)^windows-(?=\d+$)", "cp", name)).name
        if re.search("escape|idna|utf-7", name) or b"<?".decode(name) != "<?":
            return ""
    except (LookupError, ValueError):
        return ""
    return _SUPERSETS.get(name, name)


def encoding_of(data: bytes, named: str, stated: str = UTF8) -> str:
    """`named` is the user's code page. `stated` is that of the file's format, if it has one."""
    for encoding, signatures in _SIGNATURES.items():
        if data.startswith(signatures):
            return encoding
    declared = _DECLARED.match(data)
    stated = _code_page(declared[1].decode() if declared else stated)
    if data.isascii():
        return stated or UTF8
    return UTF8 if _is_utf8(data, stated or named or UTF8) else named or stated or UTF8


def _is_utf8(data: bytes, code_page: str) -> bool:
    """Whether the bytes are UTF-8, and not just by chance.

    CD B3 is Ukrainian for "no" in cp1251, and an archaic Greek letter in UTF-8. So the code page
    holds if it gives nothing but letters, where UTF-8 gives nothing that the code page has.
    """
    try:
        text = data.decode()
    except UnicodeError:
        return False
    if not text.encode(code_page, "ignore").isascii():
        return True
    return not all(c.isascii() or c.isalpha() for c in set(data.decode(code_page, "replace")))


def decode(data: bytes, path: str, encoding: str, save_as: str = "UTF-8") -> str:
    """The text, without its byte-order mark. `save_as` is the cure that an error offers."""
    codec = webencodings.Encoding(encoding, codecs.lookup(encoding))
    try:
        return webencodings.decode(data, codec, errors="strict")[0].lstrip("\ufeff")
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
        line = len(re.findall(r"\r\n?|\n", before)) + 1
        is_marked = data.startswith(_SIGNATURES.get(encoding, ()))
        option = "" if is_marked else ", or name its code page, as in --encoding cp1250"
        raise EncodingError(
            f"{path}: line {line}: the byte 0x{error.object[error.start]:02X} is not valid in "
            f"{encoding.upper()}. Save the file as {save_as}{option}.",
            legible=data.decode(encoding, "replace").encode("utf-8-sig"),
        ) from None
