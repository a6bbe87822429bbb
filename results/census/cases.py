"""The cases of the census, and the names of their files."""

from typing import NamedTuple

from gha_cp import Problem

MOST_CELLS = 21
EVERYTHING = "lines,automorphisms,transposition"
KINDS = {
    "modular": {},
    "integer": {"integer": True},
    "strictly weak": {"strictly_weak": True},
    "strictly weak integer": {"strictly_weak": True, "integer": True},
}
# An H(n;3) with n even has no compatible orderings.
EMBEDDED = {n: f"biembeddings from H({n};3)" for n in range(3, MOST_CELLS // 3 + 1, 2)}


class Case(NamedTuple):
    m: int
    n: int
    h: int
    k: int
    t: int
    kind: str

    @property
    def cells(self):
        return self.m * self.h

    @property
    def notation(self):
        m, n, h, k, t, _ = self
        return "H" + f"_{t}" * (t > 1) + (f"({n};{k})" if m == n else f"({m},{n};{h},{k})")

    @property
    def name(self):
        return f"{self.kind} {self.notation}"

    @property
    def problem(self):
        return Problem.parse(self.notation, **KINDS[self.kind])


def cases():
    """A line of fewer than three cells has no zero sum. A shape with m > n is a transpose."""
    sides = range(3, MOST_CELLS // 3 + 1)
    shapes = [
        (m, n, h, m * h // n)
        for m in sides
        for n in sides
        for h in sides
        if m <= n and h <= n and m * h <= MOST_CELLS and m * h % n == 0 and m * h // n >= 3
    ]
    relative = [(n, n, 3, 3, t) for n in sides for t in range(2, 6 * n + 1) if 6 * n % t == 0]
    plain = [(*shape, 1) for shape in sorted(shapes, key=lambda shape: shape[0] * shape[2])]
    return [Case(*parameters, kind) for kind in KINDS for parameters in plain + relative]


def stem_of(name):
    return "-".join("".join(c if c.isalnum() or c == "_" else " " for c in name).split())
