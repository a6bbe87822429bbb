"""A seeded mix of problems over all the options, of 9 to about 1,000 cells.

Each option is drawn by itself, with the odds written here. Nothing asks whether a problem is easy
or solvable. A draw is only repeated if its numbers do not fit: if no group of its kind has the
order that the cells need, say.
"""

import math
from random import Random

from gha_cp import InputError, Problem

COUNT = 964
FEWEST_CELLS, MOST_CELLS = 9, 1000
NOT_CYCLIC = "abelian", "other"
SMALL_GROUPS = {"A4": 12, "S4": 24, "A5": 60, "(1,2,3,4,5,6,7),(2,3,5)(4,7,6)": 21, "S3xZ3": 18}


def mixture(seed=0):
    return [_problem(Random(f"{seed}/{number}")) for number in range(COUNT)]


def _pick(random, **odds):
    return random.choices(list(odds), list(odds.values()))[0]


def _problem(random):
    kinds = (
        _pick(random, square=45, oblong=25, tight=15, uneven=15),
        _pick(random, plain=45, relative=15, repeated=10, abelian=8, other=12, given=7, signs=3),
        _pick(random, zero=62, nonzero=20, any=2, period=12, given=4),
    )
    if kinds[1] in NOT_CYCLIC and kinds[2] == "given":
        return _problem(random)
    while True:
        try:
            if problem := _drawn(random, *kinds):
                return problem
        except InputError:
            continue


def _drawn(random, shape, entries, sums):
    def sometimes(percent):
        return random.random() < percent / 100

    size = FEWEST_CELLS * (MOST_CELLS / FEWEST_CELLS) ** random.random()
    rows, columns, places = _weights(random, shape, size)
    arrays = random.randint(2, 6) if sometimes(4) and size < 200 else 1
    cells = sum(rows) * arrays
    if (drawn := _entries(random, entries, cells)) is None:
        return None
    order, options = drawn
    cyclic = entries not in NOT_CYCLIC
    if sums == "period":
        periods = [period for period in range(2, 13) if order % period == 0]
        if not periods:
            return None
        options["period"] = random.choice(periods)
    elif sums == "given":
        if arrays > 1:
            return None
        step = random.randint(1, 3)
        options |= {"row_sums": step * len(columns), "column_sums": step * len(rows)}
    else:
        options["sum"] = sums
    if (simple := _pick(random, no=55, any=15, natural=12, globally=18)) != "no":
        options["simple"] = simple.removesuffix("ly")
    flags = {
        "integer": cyclic and sums != "period" and sometimes(30),
        "shiftable": cyclic and sums == "zero" and sometimes(6),
        "cycles": sometimes(40 if sums == "period" else 4),
        "compatible": sometimes(8),
        "alternating": sometimes(12),
        "weak": sometimes(4),
        "strictly_weak": sometimes(1.5),
    }
    options |= {name: True for name, is_on in flags.items() if is_on}
    if flags["alternating"] and sometimes(15):
        options["frame"] = {"left": "".join(random.choices("+-?", [1, 1, 4], k=len(rows) * arrays))}
    skeleton = _pick(random, free=80, whole=16, part=4) if arrays == 1 else "free"
    if skeleton == "whole":
        options["skeleton"] = _marked(places, rows, columns) if places else "diagonal"
    elif skeleton == "part" and entries == "plain":
        options["skeleton"] = [[0] * len(columns) for _ in rows]
        for line, entry in enumerate(random.sample(range(1, cells + 1), 3)):
            options["skeleton"][line][line] = entry * random.choice([-1, 1])
    return Problem(rows, columns, arrays=arrays, **options)


def _weights(random, shape, size):
    """The weights of the rows and columns, and for uneven ones a skeleton that has them."""
    k = round(3 * (math.sqrt(size) / 3) ** random.random())
    n = max(k, round(size / k))
    if shape == "square":
        return [k] * n, [k] * n, None
    if shape == "tight":
        return [n] * k, [k] * n, None
    if shape == "oblong":
        h = k + random.randint(1, k)
        common = math.gcd(h, k)
        c = max(common, round(size * common / (h * k)))
        return [h] * (c * k // common), [k] * (c * h // common), None
    m = max(k + 1, round(n * random.uniform(0.6, 1)))
    n = max(n, k + 1)
    places = {(i, j) for j in range(n) for i in random.sample(range(m), k + random.randint(0, 1))}
    for i in range(m):
        while sum(row == i for row, _ in places) < 3:
            places.add((i, random.randrange(n)))
    rows, columns = (
        [sum(place[side] == line for place in places) for line in range(count)]
        for side, count in enumerate((m, n))
    )
    return rows, columns, places


def _marked(places, rows, columns):
    return [["*" if (i, j) in places else 0 for j in range(len(columns))] for i in range(len(rows))]


def _entries(random, kind, cells):
    """The group's order and the options that state the support, or None if there is no fit."""
    order = 2 * cells + 1
    if kind == "plain":
        return order, {}
    if kind == "relative":
        t = random.choice([t for t in range(2, 25) if 2 * cells % t == 0])
        return 2 * cells + t, {"relative": t}
    if kind == "repeated":
        copies = random.choice([2, 2, 3, 4])
        fits = 2 * cells % copies == 0 and (copies % 2 == 0 or cells % copies == 0)
        return (2 * cells // copies + 1, {"multiplicity": copies}) if fits else None
    if kind == "given":
        largest = cells + random.randint(1, cells // 2)
        support = ",".join(map(str, sorted(random.sample(range(1, largest + 1), cells))))
        return 2 * largest + 1, {"group": f"Z{2 * largest + 1}", "support": support}
    if kind == "signs":
        support = f"-{cells // 2}..-1,1..{cells // 2}"
        options = {"group": f"Z{cells + 1}", "support": support, "signed": True}
        return None if cells % 2 else (cells + 1, options)
    copies = random.choice([1, 2])
    order = 2 * cells // copies + 1
    if kind == "abelian":
        factors = [p for p in (2, 3, 5, 7) if order % p**2 == 0]
        names = [f"Z{p}xZ{order // p}" for p in factors]
    else:
        names = [f"Dih{order // 2}"] * (order % 2 == 0) + [f"Dic{order // 4}"] * (order % 4 == 0)
        for name, size in SMALL_GROUPS.items():
            if cells % (size - 1) == 0 and cells < 5 * size and random.random() < 0.5:
                return size, {"group": name, "multiplicity": 2 * cells // (size - 1)}
    return (order, {"group": random.choice(names), "multiplicity": copies}) if names else None
