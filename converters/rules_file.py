"""Read a rules file."""

import math
import os
import re
import tomllib
from datetime import UTC, datetime, time
from typing import Any, cast

from ..core.errors import PriopathError, nearest, toml_cure
from ..core.model.data import flattened, nested
from ..core.model.rules import Rule, Rules, Scenario
from ..core.model.script import Datum
from .encodings import checked_encoding, decode, encoding_of
from .git import refuse_conflict
from .source import read_bytes, relative_path
from .text import printable, tidy

MAX_BYTES = 1_000_000
MAX_DEPTH = 10  # of a value


def read_toml(name: str, encoding: str | None = None) -> dict[str, Any]:
    data = read_bytes(name, MAX_BYTES, may_be_empty=True)
    text = decode(data, name, encoding_of(data, checked_encoding(encoding)))
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", text).rstrip("\x1a\0"))
    except (ValueError, RecursionError) as error:
        refuse_conflict(text, name)
        fault = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise PriopathError(f"{name}: {fault}. {toml_cure(text)}") from None


def read_rules(path: str | os.PathLike[str], encoding: str | None = None) -> Rules:
    """Read a TOML rules file, for the `rules` argument of `core.generate`.

    `encoding` names the code page of a file that is not Unicode.

    >>> from priopath import converters
    >>> converters.read_rules("samples/order-fulfilment.rules.toml").fixed
    ('amount',)
    """
    name = os.fspath(path)
    table = read_toml(name, encoding)
    _check_keys(table, name, "fixed", "never", "values", "rule", "scenario")
    rules = [_rule(entry, where) for entry, where in _tables(table, "rule", name)]
    scenarios = [_scenario(entry, where) for entry, where in _tables(table, "scenario", name)]
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise PriopathError(f"{name}: two scenarios have the same name. Rename one.")
    fixed, never = (_names(table, key, name) for key in ("fixed", "never"))
    values = _values(table, name)
    return Rules(fixed, never, tuple(rules), tuple(scenarios), relative_path(name), values=values)


def _values(table: dict[str, Any], where: str) -> dict[str, Datum]:
    values = _datum(table.get("values", {}), f"{where}: values", 0)
    if not isinstance(values, dict):
        raise PriopathError(f'{where}: "values" has the wrong form. Begin it with [values].')
    for key in ("fixed", "never"):
        if isinstance(values.get(key), list):
            raise PriopathError(
                f'{where}: "{key}" stands among the values. Move it above [values].'
            )
    return values


def _datum(value: Any, where: str, depth: int) -> Datum:
    """TOML's own types, but for those that no engine takes."""
    if depth > MAX_DEPTH:
        raise PriopathError(f"{where}: it is nested more than {MAX_DEPTH} deep. Flatten it.")
    if isinstance(value, dict):
        own = {tidy(key): _datum(item, f"{where}.{key}", depth + 1) for key, item in value.items()}
        if any(not all(key.split(".")) or key.count(".") > MAX_DEPTH for key in own):
            raise PriopathError(f"{where}: a key is no variable's name. Correct it.")
        return nested(dict(flattened(own)))  # "a.b" in quotes is a property too
    if isinstance(value, list):
        return [_datum(item, where, depth + 1) for item in value]
    if isinstance(value, time) or (isinstance(value, float) and not math.isfinite(value)):
        raise PriopathError(f"{where}: an engine has no such value as {value}. Put it in quotes.")
    if isinstance(value, datetime) and value.tzinfo is None:
        return value.replace(tzinfo=UTC)
    return printable(value) if isinstance(value, str) else cast(Datum, value)


def _rule(entry: dict[str, Any], where: str) -> Rule:
    _check_keys(entry, where, "if", "requires", "excludes")
    rule = Rule(
        _name(entry, "if", where),
        _names(entry, "requires", where),
        _names(entry, "excludes", where),
    )
    if "requires" not in entry and "excludes" not in entry:
        raise PriopathError(f'{where}: it says nothing. Add "requires" or "excludes".')
    return rule


def _scenario(entry: dict[str, Any], where: str) -> Scenario:
    _check_keys(entry, where, "name", "through")
    scenario = Scenario(_name(entry, "name", where), _names(entry, "through", where))
    if not scenario.through:
        raise PriopathError(f'{where}: it passes nothing. List flows or nodes in "through".')
    return scenario


def _check_keys(table: dict[str, Any], where: str, *allowed: str) -> None:
    for key in table:
        if key not in allowed:
            cure = nearest(key, allowed) or f"Use {', '.join(allowed)}."
            if key in ("fixed", "never"):
                cure = "Move it above the first [[rule]] or [[scenario]]."
            raise PriopathError(f'{where}: unknown key "{key}". {cure}')


def _tables(table: dict[str, Any], key: str, where: str) -> list[tuple[dict[str, Any], str]]:
    entries = table.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise PriopathError(f'{where}: "{key}" has the wrong form. Begin each with [[{key}]].')
    return [(entry, f"{where}: {key} {number}") for number, entry in enumerate(entries, 1)]


def _name(table: dict[str, Any], key: str, where: str) -> str:
    value = table.get(key)
    if not isinstance(value, str) or not tidy(value):
        raise PriopathError(f'{where}: "{key}" needs one name. Write {key} = "...".')
    return tidy(value)


def _names(table: dict[str, Any], key: str, where: str) -> tuple[str, ...]:
    value = table.get(key, [])
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise PriopathError(f'{where}: "{key}" needs a list of names. Write {key} = ["..."].')
    return tuple(map(tidy, names))
