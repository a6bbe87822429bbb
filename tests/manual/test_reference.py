"""The reference is current, and every public name has an example that a reader can run."""

import ast
import builtins
import doctest

import pytest

import gha_cp
from tests.manual.reference import PAGE, docstring, page, public_modules, public_names, vars_of

MODULES = pytest.mark.parametrize("module", list(public_modules()), ids=lambda x: x.__name__)


def examples(value):
    return doctest.DocTestParser().get_examples(docstring(value))


def unbound_names(value):
    nodes = list(ast.walk(ast.parse("".join(example.source for example in examples(value)))))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    for node in nodes:
        if isinstance(node, ast.alias):
            bound.add((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler):
            bound.add(node.name)
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
    return {node.id for node in names} - bound


def test_the_reference_is_current():
    is_current = PAGE.read_text(encoding="utf-8") == page()
    assert is_current, "run: python -m tests.manual.reference"


@MODULES
def test_every_public_name_has_an_example(module):
    assert [name for name, value in public_names(module).items() if not examples(value)] == []


@MODULES
def test_an_example_imports_what_is_not_public(module):
    """test_examples.py runs them inside their modules, where more names are at hand."""
    offered = {*vars(builtins), *gha_cp.__all__, *vars_of(module)}
    missing = {name: unbound_names(x) - offered for name, x in public_names(module).items()}
    assert {name: names for name, names in missing.items() if names} == {}
