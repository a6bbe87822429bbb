"""A store's records as an existence map."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.extras import require_extra
from gha_cp.base.files import PathLike
from gha_cp.drawing.existence_map import existence_map
from gha_cp.drawing.figure import picture_format, save
from gha_cp.experiments.reports.selection import Formulas, checked, listed, values_of
from gha_cp.experiments.storage.records import Record
from gha_cp.experiments.storage.store import Store

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_map(
    store: Store,
    records: Iterable[Record] | None = None,
    path: PathLike | None = None,
    *,
    axes: Formulas | None = None,
    title: str = "",
) -> "Figure":
    """An existence map: a tile for each point of two `axes`, coloured by the outcomes there.

    The default axes are n and m, or n and k if every array is square. With `path`, the figure is
    also saved.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("NH(n;3)", ranges={"n": "3..4"}), "runs.db")
    >>> with Store("runs.db") as store:
    ...     figure = draw_map(store, path="map.svg")
    >>> figure.axes[0].get_ylabel()
    'k'
    """
    require_extra("plot", "a map")
    if path is not None:
        picture_format(path)
    candidates = [listed(axes)] if axes else [["n", "m"], ["n", "k"]]
    if len(candidates[0]) != 2:
        raise InputError(f"a map has two axes, such as n,k, not {quoted(axes)}")
    place = values_of(checked(store, [axis for pair in candidates for axis in pair]))
    outcomes: list[dict[Any, set[str]]] = [defaultdict(set) for _ in candidates]
    square = True
    for record in store if records is None else records:
        values = place(record)
        square &= record.m == record.n
        for i, found in enumerate(outcomes):
            found[values[2 * i : 2 * i + 2]].add(record.outcome)
    chosen = -1 if square else 0
    if not outcomes[chosen]:
        raise InputError("no record is selected, so there is nothing to draw")
    figure = existence_map(outcomes[chosen], candidates[chosen], title)
    if path is not None:
        save(figure, path)
    return figure
