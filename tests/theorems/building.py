"""Members written out cell by cell, with none of the product's code for runs, and then verified."""

import json
import math
import os
import re
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from gha_cp import Array, InputError, Problem, Side, verify

STORED = Path(__file__).parent / "stored"
# GHA_ROUNDS=20 runs the seeded comparisons on twenty times as many cases.
ROUNDS = int(os.environ.get("GHA_ROUNDS", "1"))
ORDERINGS = ("row_ranks", "column_ranks", "places")
SUPPORT = ("relative", "multiplicity")


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def among(values, n):
    first, step = values["first"], values["step"]
    return first <= n <= values.get("last", n) and (n - first) % step == 0


def problem_at(stated, n):
    """The `problem` of a theorem file at one value, or None if its sizes make no sense."""

    def size(given):
        a, b, d = [*given, 1][:3] if isinstance(given, list) else (given, 0, 1)
        return Fraction(a + b * n, d)

    sides = [[(size(w), size(count)) for w, count in stated[side]] for side in ("rows", "columns")]
    options = {key: x for key, x in stated.items() if key not in ("parameter", "rows", "columns")}
    options["relative"] = str(size(stated.get("relative", 1)))
    options["arrays"] = str(size(stated.get("arrays", 1)))
    if options.get("skeleton") == "consecutive":
        del options["skeleton"]
    if options.get("sum") == "period":
        del options["sum"]
    try:
        return Problem(
            *([f"{w}^{count}" for w, count in side if count] for side in sides), **options
        )
    except InputError:
        return None


def family_cells(family, n):
    """Each cell's row, column and entry, and then whatever ranks and place the family gives."""
    p, cells = (n - family["first"]) // family["step"], []
    for block in family["blocks"]:
        for number, run in enumerate(block["runs"]):
            more = [block[key][number] for key in ORDERINGS if key in block]
            terms = [
                run[:3],
                run[3:6],
                run[6:],
                *([x, 0, 0] if type(x) is int else x for x in more),
            ]
            for i in range(block["count"][0] + block["count"][1] * p):
                cells.append(tuple(x + y * p + z * i for x, y, z in terms))
    return cells


def is_member(stated, n, cells, first_diagonal=0):
    """Whether the cells are all that a theorem file asks of them at this value."""
    problem = problem_at(stated, n)
    if not is_valid(problem, cells):
        return False
    if stated.get("skeleton") == "consecutive":
        turned = [(i, (j - 1 - first_diagonal) % problem.shape[1] + 1, x) for i, j, x, *_ in cells]
        kept = {key: x for key, x in stated.items() if key in ("rows", "columns", *SUPPORT)}
        if not is_valid(problem_at(kept | {"sum": "any", "skeleton": "diagonal"}, n), turned):
            return False
    step = tour_step(cells) if stated.get("compatible") else {}
    return all(after[5] - cell[5] in (1, 1 - len(cells)) for cell, after in step.items())


def tour_step(cells):
    following = [{}, {}]
    for side in (0, 1):
        for _, line in groupby(sorted(cells, key=itemgetter(side, 3 + side)), itemgetter(side)):
            line = list(line)
            following[side] |= dict(zip(line, line[1:] + line[:1], strict=True))
    return {cell: following[1][following[0][cell]] for cell in cells}


def is_valid(problem, cells, *, reduce=False, any_order=False):
    """By the ordinary verifier. Unless `any_order`, lines are read as the checker reads them."""
    if problem is None or not cells or any(x != int(x) for cell in cells for x in cell):
        return False
    rows, columns, entries = ([int(cell[x]) for cell in cells] for x in range(3))
    v = problem.group.order
    if reduce and not problem.integer:
        entries = [x % v for x in entries]
    elif 2 * max(map(abs, entries)) > v:
        return False
    try:
        places = [i - 1 for i in rows], [j - 1 for j in columns]
        array = Array(problem.group, problem.shape, *places, entries)
    except InputError:
        return False
    if len(cells[0]) > 3:
        keys = [[(cell[side], cell[3 + side]) for cell in cells] for side in (0, 1)]
        if any(len(set(listed)) < len(cells) for listed in keys):
            return False
        orders = (sorted(range(len(cells)), key=listed.__getitem__) for listed in keys)
        array = Array(problem.group, problem.shape, *places, entries, *orders)
    elif problem.simple == "any" and not any_order:
        problem = problem.replace(simple="natural")
    elif not (problem.simple or any_order):
        array = array.with_orders(*(array.natural_order(side) for side in Side))
    report = verify(array, problem)
    assert not report.undecided
    return report.valid


def value_of(text, **letters):
    """The tests' own formulas are Python, but for ^, mod and the products without a star."""
    code = re.sub(r"(\d)([a-z(])", r"\1*\2", str(text)).replace("^", "**").replace("mod", "%")
    names = {"F": Fraction, "floor": math.floor, "ceil": math.ceil}
    exact = {letter: Fraction(x) for letter, x in letters.items()}
    return eval(re.sub(r"\d+", r"F(\g<0>)", code), names | exact)


def formula_cells(table, shape, **letters):
    cells = []
    for run in table["runs"]:
        ends = [value_of(end, **letters) for end in run.get("i", "0..0").split("..")]
        if any(end != int(end) for end in ends):
            return []
        for i in range(int(ends[0]), int(ends[1]) + 1):
            cell = [value_of(run[key], i=i, **letters) for key in ("row", "column", "entry")]
            if table.get("cyclic"):
                cell[:2] = [(x - 1) % lines + 1 for x, lines in zip(cell, shape, strict=False)]
            cells.append(tuple(cell))
    return cells


def toml_of(table):
    def written(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{key} = {written(x)}" for key, x in value.items()) + " }"
        if isinstance(value, list):
            return "[\n" + "".join(f"  {written(item)},\n" for item in value) + "]"
        return json.dumps(value)

    return "".join(f"{key} = {written(value)}\n" for key, value in table.items())
