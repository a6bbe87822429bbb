"""JSON and TOML."""

import json
import tomllib
from collections.abc import Collection, Iterable
from typing import Any

from gha_cp.errors import InputError, quoted, suggestion


def load_json(text: str, source: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid JSON: {error}") from None


def load_toml(text: str, source: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid TOML: {error}") from None


def require_known_keys(keys: Iterable[str], known: Collection[str], where: str) -> None:
    for key in keys:
        if key not in known:
            raise InputError(f"unknown key {quoted(key)} in {where}; {suggestion(key, known)}")
