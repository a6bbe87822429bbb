"""A supply: y blocks of width 4 and z of one other width, for every y and z that parity allows."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, TypeVar

from gha_cp.theorems.conjecture.cutting import Shape
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.families import LEAST_CORE, cells_in, find_family, find_set

_Found = TypeVar("_Found")
_ATTEMPTS = 60
# A wide family's blocks can be converted at will once it has this many copies to spare.
_SPARE_COPIES = 3


def find_supply(height: int, width: int, effort: Effort) -> dict[str, Any]:
    """Each core is the smallest that is soon found. The checker works out what they cover."""

    def shapes(y: int, z: int) -> list[Shape]:
        return [(height, 4)] * y + [(height, width)] * z

    def family(gadget: list[Shape], y: int, z: int) -> dict[str, Any] | None:
        if cells_in(shapes(y, z)) < max(cells_in(gadget), LEAST_CORE):
            return None
        effort.budget.report(f"{height} x {width}: a core of {y} + {z} blocks")
        return find_family(gadget, shapes(y, z), effort, _ATTEMPTS)

    families, sets = [], []
    for residue in (z for z in range(4) if height * width * z % 4 in (0, 3)):
        cores = {}
        for y in range(width):
            z, wide = _first(count(residue, 4), lambda z, y=y: family(shapes(0, 4), y, z), effort)
            families.append(wide)
            cores[y] = z
        for z in range(residue, max(cores.values()) + 4 * _SPARE_COPIES, 4):
            least, narrow = _first(count(), lambda y, z=z: family(shapes(1, 0), y, z), effort)
            families.append(narrow)
            for y in range(z == 0, least):
                if z < cores[y % width] + 4 * _SPARE_COPIES * (y >= width):
                    _, blocks = _first(
                        count(), lambda _, y=y, z=z: find_set(shapes(y, z), effort, 1), effort
                    )
                    sets.append(blocks)
    return {"height": height, "width": width, "families": families, "sets": sets}


def _first(
    sizes: Iterator[int], attempt: Callable[..., _Found | None], effort: Effort
) -> tuple[int, _Found]:
    while not effort.budget.expired:
        if found := attempt(size := next(sizes)):
            return size, found
    raise TimeoutError(effort.budget.timeout_reason)
