"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.manual.interface import REQUIRED, interface

RELEASES = Path(__file__).parent / "released"


def breaks(released, current):
    """An argument may become optional, and optional ones may be added."""
    for name, facts in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        for fact in facts:
            if fact not in current[name] and not fact.endswith(REQUIRED):
                yield f"{name} lost: {fact}"
        for fact in current[name]:
            if fact.endswith(REQUIRED) and fact not in facts:
                yield f"{name}: {fact}"


@pytest.mark.parametrize("file", sorted(RELEASES.iterdir()), ids=lambda file: file.stem)
def test_a_release_keeps_its_names_arguments_and_flags(file):
    assert list(breaks(json.loads(file.read_text()), interface())) == []


def test_each_kind_of_break_is_seen():
    released = {"f": ["x", "x at 0", "x is required"], "g": []}
    current = {"f": ["y", "y at 0", "y is required", "x", "x at 1", "x=0"]}
    assert list(breaks(released, current)) == ["f lost: x at 0", "f: y is required", "g is gone"]
