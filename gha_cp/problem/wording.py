"""A problem in one line, as the literature would name it."""

from typing import Any

from gha_cp.indexing import Ints
from gha_cp.problem.weights import format_weights, is_constant

_LONGEST_LIST = 120
_SIMPLE = {"any": "simple", "natural": "naturally simple", "global": "globally simple"}
_SUM = {"zero": "zero-sum", "nonzero": "nonzero-sum"}


def describe(options: dict[str, Any], is_nasm: bool) -> str:
    parameters = _parameters(options["rows"], options["columns"], is_nasm)
    details = []
    if is_nasm:
        name = f"NASM{parameters}"
    else:
        name = f"{_adjectives(options)}{_symbol(options)}{parameters} over {options['group'].name}"
        if "support" in options:
            kind = "signed support" if options["signed"] else "support"
            details.append(f"{kind} {{{_shortened(options['support'])}}}")
        elif options["signed"]:
            details.append("signed support")
    if "subgroup" in options:
        details.append(f"subgroup <{_shortened(options['subgroup'])}> left out")
    if "period" in options:
        details.append(f"period {options['period']}")
    if options["cycles"]:
        details.append("cycles as circuits")
    if options["compatible"]:
        details.append("compatible orderings")
    if "skeleton" in options:
        details.append(
            "a diagonal skeleton" if options["skeleton"] == "diagonal" else "given cells"
        )
    details += [f"{edge} signs {_shortened(x)}" for edge, x in options.get("frame", {}).items()]
    return f"{name} with {', '.join(details)}" if details else name


def _adjectives(options: dict[str, Any]) -> str:
    words = [
        _SIMPLE.get(options.get("simple", "")),
        options["alternating"] and "alternating",
        options["integer"] and "integer",
        _symbol(options).startswith("GHA") and _SUM.get(options.get("sum", "")),
    ]
    return "".join(f"{word} " for word in words if word)


def _symbol(options: dict[str, Any]) -> str:
    classical = (
        options.get("sum") == "zero"
        and "support" not in options
        and is_constant(options["rows"])
        and is_constant(options["columns"])
    )
    fold = f"^{options['multiplicity']}" if options["multiplicity"] > 1 else ""
    relative = f"_{options['relative']}" if options["relative"] > 1 else ""
    return f"{fold}H{relative}" if classical else f"GHA{fold}{relative}"


def _parameters(rows: Ints, columns: Ints, in_full: bool) -> str:
    h, k = (
        str(weights[0]) if is_constant(weights) else f"({_shortened(format_weights(weights))})"
        for weights in (rows, columns)
    )
    if len(rows) == len(columns) and h == k and is_constant(rows) and not in_full:
        return f"({len(rows)};{h})"
    return f"({len(rows)},{len(columns)};{h},{k})"


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_LIST else text[:_LONGEST_LIST] + " ..."
