"""An experiment: one family or several, from a TOML file."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.files import PathLike, read_text
from gha_cp.base.structured import load_toml, require_known_keys
from gha_cp.core.problem.record import overridden
from gha_cp.core.problem.sources import REMARKS, file_beside
from gha_cp.core.properties import option_names
from gha_cp.experiments.families.family import SETTINGS, Family

_FAMILY_KEYS = ("problem", "name", "ranges", "where", "weights", "least_weight", *SETTINGS)


def read_experiment(
    path: PathLike,
    *,
    only: Collection[str] = (),
    ranges: Mapping[str, object] | None = None,
    where: str | Sequence[str] = (),
    **options: Any,
) -> list[Family]:
    """The families of a file, or `only` those named.

    `ranges` and the options replace the file's, and `where` adds to its constraints.

    >>> from pathlib import Path
    >>> _ = Path("squares.toml").write_text('problem = "H(n;3)"\\nranges = {n = "3..4"}')
    >>> [family] = read_experiment("squares.toml", integer=True)
    >>> [str(problem) for problem in family]
    ['integer H(3;3) over Z19', 'integer H(4;3) over Z25']
    """
    source = os.fspath(path)
    top = load_toml(read_text(source), source)
    require_known_keys(top, (*_FAMILY_KEYS, *option_names(), *REMARKS, "family"), source)
    tables = top.pop("family", [{}])
    if not (isinstance(tables, list) and tables and all(isinstance(x, dict) for x in tables)):
        raise InputError(f"in {source}, each family is a table under a line [[family]]")
    given = {key: value for key, value in options.items() if value is not None}
    given |= {"ranges": dict(ranges or {}), "where": where}
    families, names = [], []
    for table in tables:
        require_known_keys(
            table, (*_FAMILY_KEYS, *option_names(), *REMARKS), f"a family of {source}"
        )
        stated = _with_files_beside(_combined(top, table), Path(source).parent)
        names.append(name := str(stated.get("name") or stated.get("problem")))
        if not only or name in only:
            try:
                families.append(Family(**_combined(stated, given)))
            except InputError as error:
                place = f"{source}, family {quoted(name)}" if len(tables) > 1 else source
                raise InputError(f"{place}: {error}") from None
    for name in only:
        if name not in names:
            raise InputError(f"{source} has no family {quoted(name)}; {suggestion(name, names)}")
    return families


def _combined(general: dict[str, Any], special: dict[str, Any]) -> dict[str, Any]:
    """Ranges are joined letter by letter, constraints add up, and other keys are replaced."""
    merged = overridden(general, special)
    # In an experiment, a subgroup and its order add to each other.
    merged = {key: general[key] for key in ("relative", "subgroup") if key in general} | merged
    both = {key: value for key, value in merged.items() if key not in REMARKS}
    both["ranges"], both["where"] = {}, []
    for table in (general, special):
        ranges, where = table.get("ranges", {}), table.get("where", [])
        if not isinstance(ranges, dict):
            raise InputError(f'ranges is a table such as {{n = "3..30"}}, not {quoted(ranges)}')
        both["ranges"] |= ranges
        both["where"] += where if isinstance(where, list | tuple) else [where]
    return both


def _with_files_beside(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    def located(value: object) -> object:
        if isinstance(value, list):
            return [located(item) for item in value]
        return file_beside(folder, value)

    return table | {key: located(table[key]) for key in ("group", "skeleton") if key in table}
