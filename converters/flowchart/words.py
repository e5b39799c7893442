"""Words that say what a shape, an arrow or a whole chart is, in the commonest languages."""

import re

_START = re.compile(r"(?i)start|begin|beginn|anfang|in[ií]cio|d[ée]but|начало|开始|開始|시작")
_END = re.compile(r"(?i)end|stop|finish(ed)?|done|ende|fi[nm]|fine|конец|结束|結束|終了|종료|끝")
_ANSWER = re.compile(
    r"(?i)yes|no|true|false|ja|nein|oui|non|s[ií]|sim|não|да|нет|是|否|はい|いいえ"
)
_FAILURE = re.compile(
    r"(?i)err(or|eur)|fail|exception|time.?out|reject|cancel|fehler|错误|失败|异常"
)
_PROCESS = re.compile(
    r"(?i)(?<!data)(?<!data[ _-])(flow|flujo|fluxo)|process|pro[zc]es|procedure|steps|life.?cycle"
    r"|ablauf|процесс|流程|フロー"
)


def says_start(text: str) -> bool:
    return bool(_START.fullmatch(_bare(text)))


def says_end(text: str) -> bool:
    return bool(_END.fullmatch(_bare(text)))


def is_question(text: str) -> bool:
    return text.endswith(("?", "？"))


def is_answer(text: str) -> bool:
    return bool(_ANSWER.fullmatch(_bare(text)))


def tells_of_failure(text: str) -> bool:
    return bool(_FAILURE.search(text))


def names_a_process(title: str) -> bool:
    return bool(_PROCESS.search(title))


def _bare(text: str) -> str:
    """Without punctuation and emoji. A question keeps its mark, as "Done?" is no end."""
    return re.sub(r"[^\w?？]", "", text)
