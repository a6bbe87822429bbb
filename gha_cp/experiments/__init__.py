"""Sweeps over families of problems, the store that keeps their records, and reports on it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gha_cp.experiments.families.experiment import read_experiment
    from gha_cp.experiments.families.family import Family
    from gha_cp.experiments.reports.audit import Audit, reverify
    from gha_cp.experiments.reports.extraction import witness, write_evidence
    from gha_cp.experiments.reports.maps import draw_map
    from gha_cp.experiments.reports.selection import select
    from gha_cp.experiments.reports.tables import Table, case_table, summary_table
    from gha_cp.experiments.running.sweeping import Tally, sweep
    from gha_cp.experiments.storage.records import Record
    from gha_cp.experiments.storage.store import Store

# Loaded on first use, so that a worker or the cross-check imports only what it needs.
_HOMES = {
    "Audit": "reports.audit",
    "Family": "families.family",
    "Record": "storage.records",
    "Store": "storage.store",
    "Table": "reports.tables",
    "Tally": "running.sweeping",
    "case_table": "reports.tables",
    "draw_map": "reports.maps",
    "read_experiment": "families.experiment",
    "reverify": "reports.audit",
    "select": "reports.selection",
    "summary_table": "reports.tables",
    "sweep": "running.sweeping",
    "witness": "reports.extraction",
    "write_evidence": "reports.extraction",
}

__all__ = [
    "Audit",
    "Family",
    "Record",
    "Store",
    "Table",
    "Tally",
    "case_table",
    "draw_map",
    "read_experiment",
    "reverify",
    "select",
    "summary_table",
    "sweep",
    "witness",
    "write_evidence",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
