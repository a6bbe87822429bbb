"""Writes docs/reference.md from the docstrings: `python -m tests.manual.reference`."""

import dataclasses
import enum
import inspect
import re
import textwrap
from functools import cached_property
from pathlib import Path

import gha_cp
from gha_cp.groups import Group

PAGE = Path(__file__).parents[2] / "docs" / "reference.md"
INTRODUCTION = """\
# Python reference

This page lists every public name. It is made from the docstrings by
`python -m tests.manual.reference`. [Using it from Python](python.md) is the place to start.

The examples assume `from gha_cp import *`. Those under a subpackage also assume its names, as in
`from gha_cp.graphs import *`. Some of them write files to the current folder.
"""
# These classes also have members for the package's own use. Only those named here are public.
MEMBERS = {
    "Problem": "parse nasm replace to_dict from_dict shape member_shape cells rows columns group "
    "relative multiplicity",
    "Array": "from_rows from_cells from_dict to_dict to_numpy labels marked_labels shape group "
    "rows columns entries flipped read row_orders column_orders with_line_orders with_flipped "
    "transposed",
    "Group": "name order is_abelian element label plus minus add negate periods generated",
}
EXAMPLE = re.compile(r"^( *>>> .*(?:\n.+)*)", re.MULTILINE)


def public_modules(module=gha_cp):
    yield module
    for value in vars_of(module).values():
        if inspect.ismodule(value):
            yield from public_modules(value)


def vars_of(module):
    """A module with no `__all__` offers the functions that it defines."""
    if hasattr(module, "__all__"):
        return {name: getattr(module, name) for name in module.__all__}
    return {
        name: value
        for name, value in sorted(vars(module).items())
        if inspect.isfunction(value) and value.__module__ == module.__name__ and name[0] != "_"
    }


def public_names(module):
    """Its functions and classes."""
    is_own = lambda value: getattr(value, "__module__", "").startswith("gha_cp")  # noqa: E731
    return {name: x for name, x in vars_of(module).items() if callable(x) and is_own(x)}


def docstring(value):
    return inspect.cleandoc(value.__doc__ or "")


def page():
    contents = [
        f"- [`{module.__name__}`](#{module.__name__.replace('.', '')}): "
        + ", ".join(f"`{name}`" for name in vars_of(module) if name in public_names(module))
        for module in public_modules()
    ]
    parts = [INTRODUCTION, "\n".join(_wrapped(line, "  ") for line in contents)]
    shown = {}
    for module in public_modules():
        parts += [f"## {module.__name__}", _prose(docstring(module))]
        for name, value in vars_of(module).items():
            if isinstance(value, int):
                parts.append(f"`{name}` is {value:,}.")
        for name, value in sorted(public_names(module).items(), key=lambda x: x[0].lower()):
            if shown.setdefault(value, module) is module:
                parts += _entry(name, value)
    return "\n\n".join(part.strip() for part in parts if part.strip()) + "\n"


def _entry(name, value):
    yield f"### {name}"
    if inspect.isfunction(inspect.unwrap(value)) or _is_made_by_users(value):
        yield f"`{name}{_signature(value)}`"
    if inspect.isclass(value):
        if issubclass(value, enum.Enum):
            yield _wrapped("Values: " + ", ".join(f"`{member.name}`" for member in value) + ".")
        elif issubclass(value, Exception):
            yield f"A kind of {' and '.join(f'`{base.__name__}`' for base in value.__bases__)}."
    yield _prose(docstring(value))
    if inspect.isclass(value) and (value is Group or not issubclass(value, Group)):
        yield from _members(name, value)


def _is_made_by_users(value):
    """A record that the package only returns has a generated constructor, or none."""
    constructor = getattr(value.__init__, "__code__", None)
    return constructor and constructor.co_filename.endswith(".py") and _is_plain(value)


def _is_plain(value):
    return not (inspect.isabstract(value) or issubclass(value, enum.Enum))


def _members(class_name, value):
    fields = getattr(value, "_fields", ())
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value)]
    own = [name for name, member in vars(value).items() if _function_in(member)]
    names = MEMBERS[class_name].split() if class_name in MEMBERS else [*fields, *own]
    plain, rows = [], []
    for name in dict.fromkeys(name for name in names if name[0] != "_"):
        member = vars(value).get(name)
        function = _function_in(member)
        is_call = function and not isinstance(member, property | cached_property)
        label = f"`{name}{_signature(getattr(value, name)) if is_call else ''}`"
        if text := function and " ".join(EXAMPLE.sub("", docstring(function)).split()):
            rows.append(f"| {label} | {text.replace('|', '&#124;')} |")
        else:
            plain.append(label)
    if plain:
        yield _wrapped(f"Members: {', '.join(plain)}{', and these:' if rows else '.'}")
    if rows:
        yield "\n".join(["| Member | Meaning |", "|---|---|", *rows])


def _function_in(member):
    for attribute in ("fget", "func", "__func__"):
        member = getattr(member, attribute, member)
    return member if inspect.isfunction(member) else None


def _signature(value):
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(value).parameters.values()
        if parameter.name != "self"
    ]
    text = re.sub(r"<\w+\.\w+: ('[^']*')>", r"\1", str(inspect.Signature(parameters)))
    return re.sub(r"=<[^>]*>", "=...", text)


def _prose(text):
    return EXAMPLE.sub(lambda example: f"```python\n{textwrap.dedent(example[1])}\n```", text)


def _wrapped(text, indent=""):
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
