"""priopath.toml: the models and options of a project, and a team's own words for marks.

Its keys are derived from the commands, so a new option needs no code here. An option names a file
or a folder if its metavar says so.
"""

import os
import re
from collections.abc import Mapping
from typing import Any, cast

from typer import BadParameter, Context
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from ..converters.priority_words import Vocabulary, plain_spelling, using
from ..converters.properties import mark_key
from ..converters.rules_file import read_toml
from ..core.errors import PriopathError, nearest
from ..core.model.process import Priority
from .console import say
from .earlier import NONE
from .options import INPUT, USUAL_FOLDER

NAME = "priopath.toml"
Parameter = TyperArgument | TyperOption
Table = dict[str, Any]

_PATH = re.compile(r"\b(MODEL|RESULTS|SHEET|DIR|FILE|TOML|JSON)\b")
# These mean something else to the other commands, which take them only from their own tables.
_MEANT_FOR = {"out": ("generate", "coverage"), "format": ("generate",), "algorithm": ("generate",)}
_SUITE_FOLDER = "priopath.suite_folder"


class ConfiguredCommand(TyperCommand):
    """A command that has --config, and takes its defaults from that file."""

    def __init__(self, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **settings)
        option = TyperOption(
            param_decls=["--config"],
            metavar="TOML",
            help="A file with the models and options, or none. The command line wins.",
            show_default=NAME,
            is_eager=True,
            expose_value=False,
            callback=_configure,
            rich_help_panel=INPUT,
        )
        self.params.append(option)


def suite_folder(context: Context) -> str:
    """Where `generate` writes, unless its command line says otherwise."""
    return str(context.meta.get(_SUITE_FOLDER, USUAL_FOLDER))


def _configure(context: Context, _: Parameter, named: str | None) -> None:
    if named == NONE or (named is None and not os.path.lexists(NAME)):
        return
    path = NAME if named is None else named
    table = read_toml(path)
    vocabulary = _vocabulary(table.pop("marks", {}), f"{path}, [marks]")
    defaults = _defaults(table, path, context)
    context.default_map = defaults[context.command.name or ""]
    context.meta[_SUITE_FOLDER] = defaults["generate"].get("out", USUAL_FOLDER)
    context.with_resource(using(vocabulary))
    say(f"note: options are read from {path}")


def _defaults(table: Table, path: str, context: Context) -> dict[str, Table]:
    """For each command, the values of its parameters. All are checked, whichever command runs."""
    commands = cast(TyperGroup, context.find_root().command).commands
    parameters = {name: _by_key(command.params) for name, command in commands.items()}
    own = {name: table[name] for name in commands if isinstance(table.get(name), dict)}
    shared = {key: value for key, value in table.items() if key not in own}
    every_key = [key for keys in parameters.values() for key in keys]
    shared = _checked_keys(shared, every_key, path, tables=[*commands, "marks"])
    defaults: dict[str, Table] = {}
    for name, keys in parameters.items():
        place = f"{path}, [{name}]"
        given = {
            key: (value, path)
            for key, value in shared.items()
            if key in keys and name in _MEANT_FOR.get(key, commands)
        }
        for key, value in _checked_keys(own.get(name, {}), list(keys), place).items():
            given[key] = value, place
        defaults[name] = {
            keys[key].name or "": _value(keys[key], value, f'{where}: "{key}"', path, context)
            for key, (value, where) in given.items()
        }
    return defaults


def _by_key(parameters: list[Any]) -> dict[str, Parameter]:
    """An option goes by its long name, and MODEL by "models" too."""
    found = {}
    for parameter in parameters:
        if parameter.expose_value:
            key = max(parameter.opts, key=len).removeprefix("--")
            found["models" if key == "model" else key] = parameter
    return found


def _checked_keys(
    table: Table, keys: list[str], place: str, tables: list[str] | None = None
) -> Table:
    """The table, with a hyphen for each underscore in a key."""
    found = {}
    for written, value in table.items():
        key = written.replace("_", "-").lower()
        if key == "fresh":
            raise PriopathError(
                f'{place}: "fresh" would give up the kept tests on every run. '
                "Remove it, and give --fresh when you want that."
            )
        if key not in keys:
            names = tables if tables and isinstance(value, dict) else keys
            cure = nearest(key, names) or f"Use one of {', '.join(sorted(set(names)))}."
            raise PriopathError(f'{place}: the key "{written}" is unknown. {cure}')
        if key in found:
            raise PriopathError(f'{place}: "{key}" is there twice. Remove one.')
        found[key] = value
    return found


def _value(parameter: Parameter, value: Any, place: str, path: str, context: Context) -> Any:
    """A value of the file, as the command line would have given it."""
    metavar = parameter.metavar or ""
    is_list, is_path = parameter.multiple or parameter.nargs == -1, bool(_PATH.search(metavar))
    may_be_list = is_list or metavar in ("MODEL", "A,B")
    items = value if may_be_list and isinstance(value, list) and value else [value]
    types, wanted = _types_of(parameter, is_path)
    if any(type(item) not in types or item == "" for item in items):
        more = ", or a list of such" if may_be_list else ""
        raise PriopathError(f"{place} must be {wanted}{more}.")
    if is_path:
        words = ("-", NONE, *filter(str.islower, metavar.split("|")))
        folder = os.path.dirname(path)
        items = [p if p in words else os.path.normpath(os.path.join(folder, p)) for p in items]
    if metavar == "MODEL" and items[1:]:
        return None  # this command takes one, which the command line must name
    texts = [str(item) for item in items]
    given = texts if is_list else ",".join(texts)
    try:
        parameter.type_cast_value(context, given)
    except BadParameter as error:
        raise PriopathError(f"{place}: {error.message}") from None
    return given


def _types_of(parameter: Parameter, is_path: bool) -> tuple[tuple[type, ...], str]:
    """The types that TOML may give a parameter, and how to say so."""
    kind = parameter.type.name
    if is_path:
        return (str,), "a path in quotes"
    if kind.startswith("bool"):
        return (bool,), "true or false, without quotes"
    if kind.startswith("int"):
        return (int,), "a whole number, without quotes"
    if kind.startswith("float"):
        return (int, float), "a number, without quotes"
    return (str, int, float), "a text in quotes"  # which may well be a number, as a depth is


def _vocabulary(table: object, place: str) -> Vocabulary:
    if not isinstance(table, dict):
        raise PriopathError(f"{place}: must be a table, with keys, high, medium or low.")
    lists = _checked_keys(table, ["keys", *Priority], place)
    keys = _words(lists, "keys", place)
    if taken := [key for key in keys if key in ("id", "process") or mark_key(key)]:
        raise PriopathError(f'{place}: priopath reads the key "{taken[0]}" already. Remove it.')
    # Stored suites are written in the levels' own names, so those keep their meaning.
    words = {str(level): level for level in Priority}
    for level in Priority:
        for word in _words(lists, level, place):
            if words.setdefault(word, level) is not level:
                raise PriopathError(f'{place}: "{word}" is {words[word]}. Remove it from {level}.')
    return Vocabulary(keys, words)


def _words(lists: Mapping[str, object], key: str, place: str) -> list[str]:
    value = lists.get(key, [])
    items = value if isinstance(value, list) else [value]
    if any(type(item) not in (str, int) or not plain_spelling(str(item)) for item in items):
        raise PriopathError(f'{place}: "{key}" must be a list of words in quotes.')
    return [plain_spelling(str(item)) for item in items]
