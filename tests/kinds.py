"""Tiny random problems of the kinds beyond the paper, mixed with the paper's own options."""

from collections import Counter
from functools import cache, reduce
from itertools import islice
from random import Random

from gha_cp import InputError, Problem
from gha_cp.groups import CyclicGroup, parse_group
from tests import oracle

KINDS = ("shiftable", "row_sums", "column_sums", "arrays", "weak", "strictly_weak")
_GROUPS = ["Z5", "Z6", "Z7", "Z8", "Z9", "Z12", "Z13", "Z2xZ4", "Z3xZ3", "S3", "Q8", "Dih4"]
_SHAPES = ["11 11", "11 11", "111 111", "11 11 11", "110 011", "110 011 101", "11", "10 11", "1"]
_MOST_SOLUTIONS = 130


@cache
def solved(seed, count):
    """Problems with all their solutions. Each kind comes in turn, solvable two times in three."""
    random, found = Random(seed), {}
    for turn in range(count):
        for _ in range(200):
            try:
                problem = _random_problem(random, KINDS[turn % len(KINDS)])
            except InputError:
                continue
            if problem in found or _is_too_large(problem):
                continue
            solutions = list(islice(oracle.Oracle(problem).solutions(), _MOST_SOLUTIONS + 1))
            wanted = turn // len(KINDS) % 3 > 0
            if bool(solutions) == wanted and len(solutions) <= _MOST_SOLUTIONS:
                found[problem] = sorted(solutions)
                break
    return found


def _is_too_large(problem):
    column_signs = 2 ** (problem.cells // 2) if problem.weak else 1
    return oracle._fillings_to_try(problem) * column_signs > 12_000


def _random_problem(random, kind):
    kinds = {kind, *(other for other in KINDS if random.random() < 0.15)}
    group = parse_group(random.choice(_GROUPS[:7] if "shiftable" in kinds else _GROUPS))
    copies = random.choice([2, 2, 3]) if "arrays" in kinds else 1
    pattern = random.choice(_SHAPES).split()
    m, n = len(pattern), len(pattern[0])
    member = [(i, j) for i in range(m) for j in range(n) if pattern[i][j] == "1"]
    cells = [(c * m + i, c * n + j) for c in range(copies) for i, j in member]
    if len(cells) > 8:
        raise InputError("too large for brute force")
    integer = "shiftable" in kinds or (isinstance(group, CyclicGroup) and random.random() < 0.35)
    pool = random.sample(range(1, group.order), random.randint(1, min(6, group.order - 1)))
    distinct = len(pool) >= len(cells) and random.random() < 0.5
    chosen = pool if distinct else random.choices(pool, k=len(cells))
    planted = dict(zip(cells, chosen, strict=False))
    signed, counts = random.random() < 0.15, Counter()
    for x in planted.values():
        counts[group.minus(x) if not signed and group.minus(x) in counts else x] += 1
    options = {name: True for name in kinds if name in ("shiftable", "weak", "strictly_weak")}
    for side, name in enumerate(("row_sums", "column_sums")):
        if name in kinds or (kinds & {"row_sums", "column_sums"} and random.random() < 0.6):
            options[name] = _sums(random, group, integer, planted, side)
    if "strictly_weak" in kinds and random.random() < 0.93:
        # Other sums leave so many weak arrays, none strict, that brute force takes long.
        options["sum"] = "zero"
    elif not integer and random.random() < 0.2:
        options["period"] = random.choice([p for p in range(2, 14) if group.order % p == 0])
    else:
        options["sum"] = random.choice(["zero", "zero", "zero", "nonzero", "any"])
    if random.random() < 0.2:
        options |= {
            "alternating": True,
            "frame": oracle._random_frame(random, copies * m, copies * n),
        }
    rows, columns = (list(Counter(sorted(cell[s] for cell in member)).values()) for s in (0, 1))
    labels = {cell: group.label(x) for cell, x in planted.items()}
    if copies > 1 and random.random() < 0.05:
        labels[0, n] = None
    return Problem(
        rows,
        columns,
        arrays=copies,
        group=group,
        support={group.label(x): count for x, count in counts.items()},
        signed=signed,
        integer=integer,
        simple=random.choice([None] * 5 + ["any", "natural", "global"]),
        cycles=random.random() < 0.15,
        compatible=random.random() < 0.12,
        skeleton=oracle._random_skeleton(random, rows, columns, labels),
        **options,
    )


def _sums(random, group, integer, planted, side):
    """The planted array's sums, each line read in a random order, and now and then a wrong one."""
    sums = []
    for line in sorted({cell[side] for cell in planted}):
        entries = [x for cell, x in planted.items() if cell[side] == line]
        random.shuffle(entries)
        entries += [1] * (random.random() < 0.08)
        total = group.label(reduce(group.plus, entries))
        sums.append(sum(map(group.label, entries)) if integer else total)
    return sums
