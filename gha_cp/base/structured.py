"""JSON and TOML."""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterable
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted, suggestion

# What a word processor or a mail program makes of quotes, spaces and minus signs.
_TYPEWRITER = str.maketrans("\u201c\u201d\u2018\u2019\u00a0\u2212\u2013", "\"\"'' --")
_TOML_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\(?s:.)|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?|#.*+(?:\s*+#.*+)*+"
)
# These are matched once strings and comments are gone.
_DEEP_KEY = re.compile(rf"\.(?:[ \t]*+[\w-]++[ \t]*+\.){{{limits.NESTING - 1}}}")
_DECIMAL_POINT = re.compile(r"\.(?=[0-9]++\s*+(?:,|\](?:\s*+[,\]])))")
_TABLE_HEADING = re.compile(r"\n[ \t]*+\[++[^\n,\[\]]*+\]++[ \t]*+_?(?=\n)")
_LONG_NUMBER = re.compile(r"(?<!\w)[0-9]\w{300}")
_BRACKETS_ALONE = bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b"[]{}"))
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
    table: dict[str, Any] = _load(lambda text: _parse_toml(text, source), text, source, "TOML")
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


def _too_long(source: str) -> InputError:
    return InputError(f"{source} holds a number of over 300 digits, which is past every limit")


def _parse_toml(text: str, source: str) -> dict[str, Any]:
    """tomllib takes quadratic time over a dotted key, and a kilobyte for each table."""
    bare = _TOML_STRING_OR_COMMENT.sub("_", text)
    if _DEEP_KEY.search(bare, 0, 1 << 18) or _has_deep_brackets(bare):
        raise too_deep(source)
    tables = bare.count(".") + bare.count("{") + _TABLE_HEADING.subn("", bare)[1]
    if tables > limits.TOML_TABLES:
        tables -= _DECIMAL_POINT.subn("", bare)[1]
    limits.require_within(tables, limits.TOML_TABLES, f"the number of tables in {source}")
    # Only now are the dots few enough to search the whole text.
    if _DEEP_KEY.search(bare):
        raise too_deep(source)
    if _LONG_NUMBER.search(bare):
        raise _too_long(source)
    return tomllib.loads(text)


def _has_deep_brackets(text: str) -> bool:
    brackets = text.encode(errors="replace").translate(*_BRACKETS_ALONE)
    for depth in range(limits.NESTING, -1, -1):
        if b"[" * (depth + 1) + b"]" in brackets:
            return True
        brackets, before = brackets.replace(b"[]", b""), len(brackets)
        if len(brackets) == before:
            break
    return False


def _load(parse: Callable[[str], Any], text: str, source: str, language: str) -> Any:
    try:
        try:
            document = parse(text)
        except ValueError as error:
            if text.isascii() or isinstance(error, InputError):
                raise
            document = parse(text.translate(_TYPEWRITER))
    except RecursionError:
        raise too_deep(source) from None
    except InputError:
        raise
    except ValueError as error:
        if "integer string conversion" in str(error):
            raise _too_long(source) from None
        raise InputError(f"{source} is not valid {language}: {str(error)[:200]}") from None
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
