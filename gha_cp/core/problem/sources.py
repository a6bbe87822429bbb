"""A problem's options from notation or from a file."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file, read_text
from gha_cp.base.spelling import as_text
from gha_cp.base.structured import is_json_object, load_json, load_toml, require_known_keys, whole
from gha_cp.core.problem.notation import parse_notation
from gha_cp.core.properties import option_names

# A file may carry these for its readers.
REMARKS = ("title", "description")


def options_from(source: PathLike) -> dict[str, Any]:
    """The options in a notation, a TOML file, or the `problem` of a JSON document."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a problem is a notation or a file, not {quoted(source)}")
    name = os.fspath(source)
    if name != "-" and not is_file(name) and not name.lower().endswith((".toml", ".json")):
        return parse_notation(name)
    text = read_text(name)
    if is_json_object(text) or name.lower().endswith(".json"):
        document = load_json(text, name)
        if not isinstance(document, dict):
            raise InputError(f"{name} states no problem")
        table = document["problem"] if isinstance(document.get("problem"), dict) else document
        if table is document and "format" in document:
            raise InputError(f"{name} states no problem")
    elif name == "-" and "=" not in text:
        return parse_notation(text)
    else:
        table = load_toml(text, name)
        if table.keys() & {"ranges", "family"}:
            raise InputError(f"{name} states a family of problems; use gha sweep")
        if table.keys() & {"for", "runs"}:
            raise InputError(f"{name} states a formula for a family of arrays; use gha prove")
    return options_in_table(table, name, Path(name).parent)


def options_in_table(table: dict[str, Any], where: str, folder: Path | None) -> dict[str, Any]:
    """Options as keys, with a notation under `problem`. Files are looked for beside the table's."""
    require_known_keys(table, ("problem", *option_names(), *REMARKS), where)
    options = {key: whole(value) for key, value in table.items() if key in option_names()}
    for key in ("rows", "columns"):
        options |= {key: _packed(options[key])} if key in options else {}
    for key in ("group", "skeleton"):
        if folder and key in options:
            options[key] = file_beside(folder, options[key])
    if "problem" in table:
        return merged(parse_notation(table["problem"]), options)
    return options


def _packed(weights: object) -> object:
    """A document may list millions of weights, which are far quicker to check as an array."""
    if not isinstance(weights, list):
        return weights
    if (kinds := set(map(type, weights))) == {int}:
        with suppress(OverflowError):
            return np.array(weights, dtype=np.int64)
    return list(map(whole, weights)) if float in kinds else weights


def merged(stated: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """A notation's options with further ones, which must not contradict it."""
    options = {key: value for key, value in options.items() if value is not None}
    for key in stated.keys() & options.keys():
        if key in ("rows", "columns"):
            raise InputError(f"give either a notation or {key}, not both")
        if str(stated[key]) != as_text(options[key], key):
            raise InputError(
                f"the notation has {key} {stated[key]}, but the options say {quoted(options[key])}"
            )
    return stated | options


def file_beside(folder: Path, value: object) -> object:
    """The path, if the value names a file in that folder or a choice such as `paper.tex#2`."""
    if not isinstance(value, str) or value == "diagonal":
        return value
    found = is_file(folder / value) or is_file(folder / value.rpartition("#")[0])
    return folder / value if found else value
