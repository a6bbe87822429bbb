"""JSON and TOML."""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterable
from typing import Any

from gha_cp import limits
from gha_cp.errors import InputError, quoted, suggestion

# What a word processor or a mail program makes of quotes, spaces and minus signs.
_TYPEWRITER = str.maketrans("\u201c\u201d\u2018\u2019\u00a0\u2212\u2013", "\"\"'' --")
# tomllib takes quadratic time over a long dotted key.
_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*){{{limits.NESTING}}}""")
_OPENING_COMMENTS = re.compile(r"(?:\s*+(?://|#).*+)*+")
_JSON_OBJECT = re.compile(_OPENING_COMMENTS.pattern + r'\s*+\{\s*["\u201c}]')


def is_json_object(text: str) -> bool:
    return bool(_JSON_OBJECT.match(text))


def json_lines(text: str) -> list[tuple[int, str]]:
    """The lines with their numbers, if there are several and each begins and ends an object."""
    if not re.search(r"\}[ \t]*+\n\s*+\{", text):
        return []
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    return lines if all(line[0] + line[-1] == "{}" for _, line in lines) else []


def load_json(text: str, source: str) -> Any:
    if (comments := _OPENING_COMMENTS.match(text)) and comments[0]:
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    return _load(lambda text: json.loads(text, object_pairs_hook=_object), text, source, "JSON")


def load_toml(text: str, source: str) -> dict[str, Any]:
    limits.require_within(len(text), limits.TOML_BYTES, f"the size of {source} as TOML")
    if _DEEP_KEY.search(text):
        raise too_deep(source)
    table: dict[str, Any] = _load(tomllib.loads, text, source, "TOML")
    return table


def whole(value: object) -> object:
    """Some programs write every number of a JSON document with a decimal point."""
    return int(value) if type(value) is float and value.is_integer() else value


def require_known_keys(keys: Iterable[str], known: Collection[str], where: str) -> None:
    for key in keys:
        if key not in known:
            raise InputError(f"unknown key {quoted(key)} in {where}; {suggestion(key, known)}")


def too_deep(source: str) -> InputError:
    return InputError(f"{source} is nested past the limit of {limits.NESTING} levels")


def _load(parse: Callable[[str], Any], text: str, source: str, language: str) -> Any:
    try:
        try:
            document = parse(text)
        except ValueError:
            if text.isascii():
                raise
            document = parse(text.translate(_TYPEWRITER))
    except RecursionError:
        raise too_deep(source) from None
    except ValueError as error:
        cause = str(error).partition("; use sys.")[0]
        raise InputError(f"{source} is not valid {language}: {cause}") from None
    _require_shallow(document, source)
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def _require_shallow(document: object, source: str) -> None:
    level: list[Any] = [[document]]
    for _ in range(limits.NESTING + 1):
        level = [
            item
            for holder in level
            for item in (holder.values() if type(holder) is dict else holder)
            if type(item) is list or type(item) is dict
        ]
    if level:
        raise too_deep(source)
