"""The grammars of the two syntaxes. Both ignore case, and expect lines without extra spaces."""

import re
from functools import cache

from lark import Lark

# What only changes the picture, or tells of it. A terminal takes whole lines.
_SHARED = r"""
MARK.9: /^' ?priopath\b.*/
TITLE.8: /^title\n(.*\n)*?end ?title$|^title\b[: ].*/
NOTE.8: /^(floating )?note\b( on link)?( ?(left|right|top|bottom)( of ("[^"\n]*"|\w+))?)?/ _TEXT
_TEXT: /( ?(#[^ :\n]+|<<[^<>\n]*>>))*+( ?:.*|\n(.*\n)*?end ?note$)/
%ignore STYLE
STYLE.8: /^skinparam\b.*(\{|\n\{)\n([^{}\n]*+(\{\n([^{}\n]*+\n)*+\})?\n)*+\}$/
    | /^<style>[\s\S]*?<\/style>$/
    | /^sprite .*\{\n[^{}]*+\}$/
    | /^legend( (top|bottom|left|right|center))*\n(.*\n)*?end ?legend$/
    | /^((left|right|center) )?(header|footer|caption)\n(.*\n)*?end ?(header|footer|caption)$/
%ignore SETTING
SETTING.7: /^((left|right|center) )?(header|footer|caption|legend)[: ].*/
    | /^(skinparam\w*|skin|scale|hide|show|sprite|mainframe|page) [^-\n].*|^link #\w+;?$/
    | /^(left to right|top to bottom) direction$/
"""

# The end of a line. Stereotypes and a link may follow a statement.
_END = r";?( ?(<<[^<>\n]*>>|\[\[[^\[\]\n]*\]\]))*+;?$"
_COLOUR = r"(#[^:\n]+(:[#\w]+;?)??:)?"
_ARROW = r"(-+>|-+\[[^\]\n]*\]-*>)"
# The lines that cannot be meant as part of a label.
STATEMENT = (
    r"(#\w+)?:.|(stop|end|detach|kill|break|else|end ?(if|while|fork|split|switch)|repeat"
    r"|(fork|split)( again)?)$|(else ?)?if ?\(.*\) ?then|(else|end ?while|repeat ?while|case) ?\("
    r"|while ?\(.*\)$|note (left|right)"
)
# Brackets may hold line breaks.
_BRACKETS = rf"\((.*\n(?!{STATEMENT})){{0,20}}?.*(\)|\) ?then|\) ?then when .*){_END}"
# In older versions, the last character of an action gives its shape.
_OLD_END = rf"[|<>\/\]}}](?=(\n+(\}}|\|.*\|))*+(\s*+\Z|\n++({STATEMENT})))"
_LABEL = rf":[\s\S]*?(;{_END}|{_OLD_END})"

_CURRENT = rf"""
start: block
block: _statement*
_statement: ACTION | START | STOP | END | DETACH | BREAK | ARROW | BACKWARD | LANE
    | CONNECTOR | LABEL | GOTO | NOTE | MARK | TITLE
    | choice | switch | while_loop | repeat_loop | fork | split | frame

// PlantUML closes whatever is still open at the end of a diagram.
choice: IF block (ELSEIF block)* (ELSE block)? [ENDIF]
switch: SWITCH block (CASE block)* [ENDSWITCH]
while_loop: WHILE block [ENDWHILE]
repeat_loop: REPEAT block [REPEATWHILE]
fork: FORK block (FORKAGAIN block)* [ENDFORK]
split: SPLIT block (SPLITAGAIN block)* [ENDSPLIT]
frame: FRAME block [ENDFRAME]

IF.3: /{_COLOUR}if ?(<<\w+>> ?)?{_BRACKETS}/
ELSEIF.3: /{_COLOUR}(\([^()\n]*\) ?)?else ?if ?{_BRACKETS}/
ELSE.2: /else( ?{_BRACKETS}| when .*|;?$)/
ENDIF.2: /end ?if{_END}/
SWITCH.3: /{_COLOUR}switch ?{_BRACKETS}/
CASE.2: /case ?{_BRACKETS}/
ENDSWITCH.2: /end ?switch{_END}/
WHILE.3: /{_COLOUR}while ?{_BRACKETS}/
ENDWHILE.2: /(end ?while|while ?end)( ?{_BRACKETS}|;?$)/
REPEAT.3: /{_COLOUR}repeat( ?{_LABEL}|{_END})/
REPEATWHILE.3: /repeat ?while( ?\(.*\) ?{_ARROW}.*| ?{_BRACKETS}|{_END})/
BACKWARD.2: /(\([^()\n]*\) ?)?backward ?(:.*; ?\(.*\)$|{_LABEL})/
FORK.2: /fork{_END}/
FORKAGAIN.2: /fork ?again;?$/
ENDFORK.2: /(end ?fork|fork ?end|end ?merge)( ?\{{.*\}})?;?$/
SPLIT.2: /split;?$/
SPLITAGAIN.2: /split ?again;?$/
ENDSPLIT.2: /(end ?split|split ?end);?$/
FRAME.2: /(partition|package|rectangle|card|group)\b.*/
ENDFRAME.3: /(\}}|end ?group|group ?end);?$/
START.2: /start{_END}/
STOP.2: /stop{_END}/
END.2: /end{_END}/
DETACH.2: /(detach|kill);?$/
BREAK.2: /break;?$/
LABEL.2: /label [\w.]+;?$/
GOTO.2: /goto [\w.]+;?$/
CONNECTOR.2: /(#\w+:)?\(\S\)( ?#\w+)?{_END}/
LANE.2: /\|(#[^|\n]+\|)?[^|\n]+\|[^|\n]*$|swimlane .+/
ARROW.2: /{_ARROW}($|[\s\S]*?;$)/
ACTION: /(\[\[[^\]\n]*\]\] ?)?(#[^:\n]+)?(<<[^<>\n]*>> ?)?{_LABEL}|[-*] .+/
%ignore /\s+/
"""

_LEGACY = r"""
start: (_statement? _NEWLINE)*
_statement: arrow | IF | ELSE | ENDIF | FRAME | ENDFRAME | NOTE | MARK | TITLE
arrow: [source] ARROW [LABEL] (target | IF)
source: (TERMINAL | BAR | QUOTED [ALIAS] | NAME) _decoration*
target: (TERMINAL | BAR | QUOTED [ALIAS] | WORDS) _decoration*
_decoration: STEREOTYPE | PARTITION | _COLOUR | _LINK

IF.3: /if( ?"[^"\n]*"( as [\w.]+)?( ?then)?$| .+|\(.+)/
ELSE.3: /else$/
ENDIF.3: /end ?if$/
FRAME.3: /^partition .+/
ENDFRAME.3: /(\}|end ?partition)$/
ARROW: /[-.]++(\[[^\]\n]*\])?(\*|left|right|up|down|le?|ri?|u|do?)?(\[[^\]\n]*\])?[-.]*>/
LABEL: /\[[^\]\n]*\]/
TERMINAL: /\(\*(top|\d+)?\)/
BAR: /==++ ?[\w.]+ ?==+/
QUOTED: /["“”][^"“”]+["“”]/
ALIAS.2: /as [\w.]+/
NAME: /\w+(\.\w+)*/
WORDS: /\w.*?(?= ?(<<.*>>)?( ?#\w+)?$)/
STEREOTYPE: /<<[^<>\n]*>>/
PARTITION.2: /in ("[^"\n]+"|\S+)/
_COLOUR: /#\w+/
_LINK.2: /\[\[[^\]\n]*\]\]/
_NEWLINE.2: /\n/
%ignore " "
"""


@cache
def parser(is_legacy: bool) -> Lark:
    grammar = (_LEGACY if is_legacy else _CURRENT) + _SHARED
    lexer = "contextual" if is_legacy else "basic"
    return Lark(grammar, parser="lalr", lexer=lexer, g_regex_flags=re.I | re.M)
