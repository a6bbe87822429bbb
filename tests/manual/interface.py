"""The public names, their arguments and the commands' flags, as a table of short facts.

A release freezes its own: `python -m tests.manual.interface > tests/manual/released/VERSION.json`.
"""

import dataclasses
import enum
import inspect
import json
import re

import typer.main

from gha_cp.cli.app import app
from tests.manual.reference import MEMBERS, public_modules, public_names, vars_of

REQUIRED = " is required"


def interface():
    return dict(sorted({**dict(python_names()), **dict(commands())}.items()))


def python_names():
    for module in public_modules():
        for name, value in vars_of(module).items():
            path = f"{module.__name__}.{name}"
            if name not in public_names(module):
                yield path, []
            elif inspect.isclass(value):
                yield from class_names(path, value)
            else:
                yield path, arguments(value)


def class_names(path, cls):
    if issubclass(cls, enum.Enum):
        yield path, [f"{member.name}={member.value!r}" for member in cls]
        return
    bases = [f"is {base.__name__}" for base in cls.__mro__[1:] if issubclass(base, Exception)]
    has_constructor = inspect.isfunction(cls.__init__) and not inspect.isabstract(cls)
    yield path, bases + (arguments(cls) if has_constructor else [])
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    names = [*(field.name for field in fields), *getattr(cls, "_fields", ()), *vars(cls)]
    listed = [MEMBERS[base.__name__].split() for base in cls.__mro__ if base.__name__ in MEMBERS]
    for name in listed[0] if listed else names:
        if not name.startswith("_"):
            member = getattr(cls, name, None)
            is_call = inspect.isfunction(member) or inspect.ismethod(member)
            yield f"{path}.{name}", ["is called", *arguments(member)] if is_call else []


def arguments(function):
    facts = []
    parameters = [x for x in inspect.signature(function).parameters.values() if x.name != "self"]
    for position, parameter in enumerate(parameters):
        name = parameter.name
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            facts.append("*" if parameter.kind is parameter.VAR_POSITIONAL else "**")
            continue
        facts.append(name)
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts.append(f"{name} at {position}")
        if parameter.default is parameter.empty:
            facts.append(name + REQUIRED)
        else:
            facts.append(f"{name}={shown(parameter.default)}")
    return facts


def shown(default):
    return re.sub(
        r"<.*>", "...", repr(default.value if isinstance(default, enum.Enum) else default)
    )


def commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        positional = [x for x in command.params if x.param_type_name == "argument"]
        facts = []
        for parameter in command.params:
            flags = [*parameter.opts, *parameter.secondary_opts]
            if parameter in positional:
                flags = [f"argument {positional.index(parameter)}"]
            facts += flags
            if parameter.required:
                facts.append(flags[0] + REQUIRED)
        yield f"gha {name}".strip(), facts


if __name__ == "__main__":
    rows = (f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in interface().items())
    print("{\n" + ",\n".join(rows) + "\n}")
