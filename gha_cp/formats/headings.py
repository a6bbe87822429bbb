"""The problem in the first line of the text format, read back."""

import re
from typing import Any, NamedTuple

from gha_cp.base.errors import InputError, quoted
from gha_cp.core.problem import Problem
from gha_cp.core.problem.notation import parse_notation
from gha_cp.core.properties import PROPERTIES

_HEADING = re.compile(
    r"(?P<adjectives>(?:[a-z-]+ ){0,16})"
    r"(?P<notation>[\^0-9]*(?:NASM|GHA|IHS|[A-Z]{0,3}H)[_^0-9]*\(\S*\))"
    r"(?: over (?P<group>\S+))?(?: with (?P<details>.*?))?(?: under added constraints)?"
    r": (?:exists|valid|invalid|unknown)"
)
_LONGEST = 2000
# The phrases that are not just a property's name, each with its options. \1 is its first group.
_PHRASES: dict[str, dict[str, Any]] = {
    "naturally simple": {"simple": "natural"},
    "globally simple": {"simple": "global"},
    "lines simple up to direction": {},
    "simple": {"simple": "any"},
    "(zero|nonzero|any)-sum": {"sum": r"\1"},
    r"signed support \{([^{}]*)\}": {"signed": True, "support": r"\1"},
    r"support \{([^{}]*)\}": {"support": r"\1"},
    "signed support": {"signed": True},
    "subgroup <([^<>]*)> left out": {"subgroup": r"\1"},
    "cycles as circuits": {"cycles": True},
    "compatible orderings": {"compatible": True},
    "a diagonal skeleton": {"skeleton": "diagonal"},
    "([0-9]+) arrays in a set": {"arrays": r"\1"},
}
_EDGE = re.compile(r"(left|right|top|bottom) signs ([-+?]+)")
_SUM_OPTIONS = frozenset(["sum", "period", "row_sums", "column_sums"])


class HeadingOptions(NamedTuple):
    """The options, a sentence on words that were not understood, and one on a bare GHA."""

    options: dict[str, Any]
    unread: str = ""
    sums: str = ""


def read_heading(heading: str, verified: list[str] | None = None) -> HeadingOptions:
    """A line such as `integer H(4;3) over Z25: exists`. `verified` is the list below the array.

    A long list is cut short in a heading, so such a heading is not read.
    """
    found = len(heading) <= _LONGEST and _HEADING.fullmatch(heading.strip())
    if not found or " ..." in heading:
        return HeadingOptions({})
    options = parse_notation(found["notation"])
    if found["group"]:
        options["group"] = found["group"]
    words = f"{found['adjectives']}, {found['details'] or ''}"
    if edges := _EDGE.findall(words):
        options["frame"], words = dict(edges), _EDGE.sub("", words)
    for pattern, meaning in (_PHRASES | _declared_phrases()).items():
        if phrase := re.search(rf"(?<![\w-]){pattern}(?![\w-])", words):
            options |= {
                k: phrase.expand(x) if isinstance(x, str) else x for k, x in meaning.items()
            }
            words = words[: phrase.start()] + words[phrase.end() :]
    unread = " ".join(words.replace(",", " ").split())
    unread = unread and f"The heading's words {quoted(unread)} were not checked."
    if not found["notation"].startswith("GHA") or options.keys() & _SUM_OPTIONS:
        return HeadingOptions(options, unread)
    # The first release wrote a bare GHA for free sums. Its list of what was verified shows that.
    if verified and not any("sum" in name for name in verified):
        sums = "Nothing is asked of the sums: neither the heading nor the Verified line names them."
        return HeadingOptions(options | {"sum": "any"}, unread, sums)
    sums = "GHA in the heading means zero sums, as in gha solve. For free sums, give --sum any."
    return HeadingOptions(options, unread, sums)


def speaks_of_sums(options: dict[str, Any]) -> bool:
    return not _SUM_OPTIONS.isdisjoint(options)


def states(heading: str, problem: Problem) -> bool:
    """Whether the heading alone gives the problem back, with no other file or program."""
    if not isinstance(problem.group.spec(), str):
        return False
    try:
        read = read_heading(heading)
        return not (read.unread or read.sums) and Problem.parse(**read.options) == problem
    except InputError:
        return False


def _declared_phrases() -> dict[str, dict[str, Any]]:
    """A switch by its name, and any other property by its name and value. Longer names first."""
    phrases: dict[str, dict[str, Any]] = {}
    for declared in sorted(PROPERTIES, key=lambda declared: -len(declared.name)):
        words = declared.name.replace("_", "[ _]")
        if declared.metavar:
            phrases[rf"{words} (\[[^\[\]]*\]|-?[0-9]+)"] = {declared.name: r"\1"}
        else:
            phrases[words] = {declared.name: True}
    return phrases
