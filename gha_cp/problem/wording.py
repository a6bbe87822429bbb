"""A problem in one line, as the literature would name it."""

from typing import TYPE_CHECKING

from gha_cp.indexing import Ints
from gha_cp.options import Sum
from gha_cp.problem.weights import format_weights, is_constant
from gha_cp.properties.base import shortened

if TYPE_CHECKING:
    from gha_cp.problem.record import Problem


def describe(problem: "Problem") -> str:
    m, n = problem.member_shape
    name = _parameters(problem.row_weights[:m], problem.column_weights[:n], problem.is_nasm)
    details = []
    if problem.is_nasm:
        name = f"NASM{name}"
    else:
        words = [declared.adjective(problem) for declared in problem.declarations]
        name = " ".join([*filter(None, words), f"{_symbol(problem)}{name}"])
        name += f" over {problem.group.name}"
        if problem.support_text is not None:
            kind = "signed support" if problem.signed else "support"
            details.append(f"{kind} {{{shortened(problem.support_text)}}}")
        elif problem.signed:
            details.append("signed support")
    if problem.subgroup_text is not None:
        details.append(f"subgroup <{shortened(problem.subgroup_text)}> left out")
    details += filter(None, (declared.detail(problem) for declared in problem.declarations))
    return f"{name} with {', '.join(details)}" if details else name


def _symbol(problem: "Problem") -> str:
    """As a notation, a bare GHA has zero sums, so a heading always says what it asks of them."""
    fold = f"^{problem.multiplicity}" if problem.multiplicity > 1 else ""
    relative = f"_{problem.relative}" if problem.relative > 1 else ""
    if problem.sum is Sum.ZERO and problem.support_text is None and problem.is_uniform:
        return f"{fold}H{relative}"
    all_given = problem.row_sums is not None and problem.column_sums is not None
    told_later = problem.period or (all_given and problem.sum is Sum.ANY)
    return f"{'' if told_later else f'{problem.sum}-sum '}GHA{fold}{relative}"


def _parameters(rows: Ints, columns: Ints, in_full: bool) -> str:
    h, k = (
        str(weights[0]) if is_constant(weights) else f"({shortened(format_weights(weights))})"
        for weights in (rows, columns)
    )
    if len(rows) == len(columns) and h == k and is_constant(rows) and not in_full:
        return f"({len(rows)};{h})"
    return f"({len(rows)},{len(columns)};{h},{k})"
