"""The outline of a JSON document: its format, its status and where its array is."""

from difflib import get_close_matches
from typing import Any

from gha_cp.errors import InputError, quoted
from gha_cp.text.structured import require_known_keys

FORMAT = "gha/1"
_ARRAY_KEYS = ("shape", "cells", "row_orders", "column_orders")
_REMARKS = ("format", "title", "description")


def require_readable(format: object, name: str) -> None:
    if format == FORMAT:
        return
    if isinstance(format, str) and format.startswith("gha/"):
        raise InputError(
            f"{name} is in the format {quoted(format)}, but this release reads {FORMAT}; "
            "upgrade gha-cp"
        )
    raise InputError(f"{name} is in the format {quoted(format)}, not {FORMAT}")


def array_in(document: dict[str, Any], name: str, *more_keys: str) -> Any:
    """A document's `array`, or the document itself when it is a bare array."""
    require_readable(document.get("format", FORMAT), name)
    status = document.get("status", "exists")
    if status != "exists":
        raise no_array(name, status)
    if "array" not in document:
        if "format" in document and "cells" not in document:
            raise InputError(f"{name} holds no array")
        require_known_keys(
            document, (*_ARRAY_KEYS, "array", "problem", *_REMARKS, *more_keys), name
        )
        return document
    if "problem" not in document:
        # Later releases may add keys, so only a near miss is an error.
        require_known_keys(get_close_matches("problem", document, cutoff=0.8), ["problem"], name)
    array = document["array"]
    if not isinstance(array, dict | list):
        raise InputError(f'{name} holds no array: its "array" is {quoted(array)}')
    if isinstance(array, dict):
        require_known_keys(array, (*_ARRAY_KEYS, *more_keys), f"the array of {name}")
    return array


def no_array(name: str, status: object) -> InputError:
    return InputError(f"{name} holds no array: its status is {quoted(status)}")
