"""The problem in the first line of the text format, read back."""

import re
from typing import Any

from gha_cp.errors import InputError
from gha_cp.problem import Problem
from gha_cp.problem.notation import parse_notation

_HEADING = re.compile(
    r"(?P<adjectives>(?:[a-z-]+ ){0,6})(?P<notation>[\^0-9]*(?:NASM|GHA|H)[_^0-9]*\(\S*\))"
    r"(?: over (?P<group>\S+))?(?: with (?P<details>.*))?: (?:exists|valid|invalid|unknown)"
)
_LONGEST = 2000
_WORDS: dict[str, dict[str, Any]] = {
    r"\bsimple": {"simple": "any"},
    "naturally simple": {"simple": "natural"},
    "globally simple": {"simple": "global"},
    "alternating": {"alternating": True},
    "integer": {"integer": True},
    r"\bzero-sum": {"sum": "zero"},
    "nonzero-sum": {"sum": "nonzero"},
    "signed support": {"signed": True},
    "cycles as circuits": {"cycles": True},
    "compatible orderings": {"compatible": True},
    "a diagonal skeleton": {"skeleton": "diagonal"},
}
_VALUES = re.compile(r"support \{(?P<support>[^{}]*)\}|period (?P<period>[0-9]+)")
_SUBGROUP = re.compile(r"subgroup <([^<>]*)> left out")
_EDGE = re.compile(r"(left|right|top|bottom) signs ([-+?]+)")


def options_in_heading(heading: str) -> dict[str, Any]:
    """The options of a line such as `integer H(4;3) over Z25: exists`, or none.

    A long list is cut short in a heading, so it is not read.
    """
    found = len(heading) <= _LONGEST and _HEADING.fullmatch(heading.strip())
    if not found or " ..." in heading:
        return {}
    options = parse_notation(found["notation"])
    details = found["details"] or ""
    if found["group"]:
        options["group"] = found["group"]
    if found["notation"].startswith("GHA"):
        options["sum"] = "any"
    for words, meaning in _WORDS.items():
        if re.search(words, found["adjectives"] + details):
            options |= meaning
    for value in _VALUES.finditer(details):
        options |= {key: text for key, text in value.groupdict().items() if text}
    if subgroup := _SUBGROUP.search(details):
        options["subgroup"] = subgroup[1]
    if edges := _EDGE.findall(details):
        options["frame"] = dict(edges)
    return options


def states(heading: str, problem: Problem) -> bool:
    """Whether the heading alone gives the problem back, with no other file or program."""
    if not isinstance(problem.group.spec(), str):
        return False
    try:
        return Problem.parse(**options_in_heading(heading)) == problem
    except InputError:
        return False
