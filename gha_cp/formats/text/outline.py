"""The outline of a JSON document: its format, its status and where its array is."""

import re
from difflib import get_close_matches
from typing import Any, TypeGuard

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.structured import is_json_object, require_known_keys
from gha_cp.base.version import FORMAT

_ARRAY_KEYS = ("shape", "cells", "row_orders", "column_orders", "flipped")
_REMARKS = ("format", "title", "description")

_OWN_FORMAT = re.compile(r'["\u201c]format["\u201d]\s*+:\s*+["\u201c]gha')
_NEARLY_PROBLEM = re.compile(r'"pro?[belmo]{3,5}"\s*+:')
_OWN_KEY = re.compile(r'["\u201c](cel+s?|array|problem)["\u201d]\s*+:\s*+(.)')


def is_own_document(content: str | bytes) -> TypeGuard[str]:
    """Whether it is JSON in this package's layout, rather than somebody else's."""
    if not isinstance(content, str) or not is_json_object(content):
        return False
    if _OWN_FORMAT.search(content):
        return True
    keys = {found[1]: found[2] for found in _OWN_KEY.finditer(content)}
    has_cells = any(key.startswith("cel") for key in keys)
    if "problem" in keys or _NEARLY_PROBLEM.search(content):
        return "array" in keys or has_cells
    return has_cells and (
        '"shape"' in content or keys.get("array") == "{" or '"complete"' in content
    )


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
        if "format" in document and "skeleton" in document:
            raise InputError(f"{name} holds no array, but a tour: see gha draw --kind tour")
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
