"""Whether a name speaks of success or of failure, in English and German."""

import re

from .answers import is_no, is_yes

_FAILURE = re.compile(
    r"reject|refus|declin|\bden(y|ie|ial)|cancel|abort|abandon|\bfail|error|exception|invalid"
    r"|incorrect|incomplete|insufficient|ineligible|unsuccess|unavailab|unable|impossible|wrong"
    r"|expire|time[d ]*out|overdue|escalat|withdr[ae]wn|discard|disapprov|missing|\blost\b"
    r"|out of stock|fraud|\bbad\b|negative?\b|rework|\bretry|remind|\bnok\b|\bproblem|unpaid"
    r"|ablehn|abgelehnt|absage|abgesagt|abbr[eu]ch|abgebrochen|storn|fehl|ungültig|falsch"
    r"|unvollständig|gescheitert|verweiger|zurück(ge)?w[ei]{2}s|verw[eo]rf|abgelaufen|eskal"
    r"|erfolglos|mahnung|erinner|nachbesser|überarbeit"
)
_SUCCESS = re.compile(
    r"succe|\b(approved|accept|granted|confirmed|complete|fulfil|deliver|shipped|paid|valid\b)"
    r"|\b(correct\b|ok\b|okay|done|passed|hired|resolved|solved|available|in stock|positive?\b)"
    r"|\b(green|grün)\b|happy|erfolg|genehmigt|angenommen|akzeptiert|bewilligt|bestätigt|abgeschlossen|erledigt"
    r"|geliefert|versandt|versendet|bezahlt|gültig|korrekt|vollständig|freigegeben|in ordnung"
)
_NEGATION = re.compile(r"\b(not|no|non|cannot|without|nicht|kein\w*|ohne)\b|n['’]t\b|!(?!\s*$)")
_FALSE = re.compile(r"=\s*['\"]?(false|no|nein)\b")
_CHECK = re.compile(r"\b(check|verif|detect|test)|prüf")


def tone(text: str) -> int:
    """Return 1 for "Order accepted" or "no errors", -1 for "not accepted", and 0 for "Pack"."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\s]+", " ", text).casefold()
    words = re.sub(r"(?<=\w) \(.*\)", "", words)  # an aside, as in "Green (no risk)"
    is_negated = bool(_NEGATION.search(words)) != bool(_FALSE.search(words))
    if _FAILURE.search(words):
        return 1 if is_negated else -1
    if is_negated:
        return -1
    return 1 if _SUCCESS.search(words) else 0


def answer_tone(question: str, answer: str) -> int:
    """Return the tone of a branch. "Yes" is good, unless the question is such as "Rejected?"."""
    if is_yes(answer) or is_no(answer):
        return (tone(question) or 1) * (1 if is_yes(answer) else -1)
    return tone(answer)


def is_about_failure(task: str) -> bool:
    """Whether a task deals with a failure, as "Send refusal" does and "Check for errors" not."""
    return tone(task) < 0 and not _CHECK.search(task.casefold())
