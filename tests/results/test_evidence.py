"""The evidence in results/ still holds."""

import csv
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from gha_cp.proofs import check_certificates
from tests.running import gha

RESULTS = Path(__file__).parents[2] / "results"


@pytest.mark.parametrize("folder", sorted(RESULTS.glob("*/witnesses")), ids=lambda x: x.parent.name)
def test_gha_verify_accepts_each_witness(folder):
    runs = [gha("verify", path) for path in folder.glob("*.json")]
    assert {run.status for run in runs} == {0}
    assert not any("Assumed" in run.out for run in runs)


def test_the_certificates_check():
    report = check_certificates(RESULTS / "relative" / "certificates")
    assert report.valid
    assert set(map(str, report.refuted)) == {"H_8(4;3) over Z32", "integer H_8(4;3) over Z32"}


def test_the_results_stay_under_fifteen_megabytes():
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 15 * 10**6


def weights_of_every_nasm(m, n):
    """Row by row, each state being the row weights, the column weights and the last signs."""
    lines = [
        line
        for line in product((-1, 0, 1), repeat=n)
        if (signs := [x for x in line if x]) and 0 not in np.diff(signs)
    ]
    states = np.zeros((1, m + 2 * n), dtype=np.int8)
    for i in range(m):
        grown = []
        for line in np.array(lines, dtype=np.int8):
            state = states[(states[:, -n:] * line <= 0).all(axis=1)]
            state[:, i] = np.count_nonzero(line)
            state[:, m:-n] += line != 0
            state[:, -n:] = np.where(line, line, state[:, -n:]) * (i < m - 1)
            grown.append(state)
        states = np.concatenate(grown)
        states = states[np.unique((states + 1) @ 8 ** np.arange(m + 2 * n), return_index=True)[1]]
    return {tuple(weights) for weights in states[:, :-n].tolist() if all(weights)}


def spelt_out(text, length):
    runs = re.findall(r"(\d+)\^?(\d*)", text)
    weights = [int(weight) for weight, copies in runs for _ in range(int(copies or 1))]
    return weights * (length // len(weights))


@pytest.mark.parametrize(("m", "n"), [(m, n) for n in range(2, 6) for m in range(2, min(n, 4) + 1)])
def test_the_weights_without_a_nasm_agree_with_brute_force(m, n):
    with open(RESULTS / "nasm-weights" / "none.csv") as listing:
        rows = [row for row in csv.DictReader(listing) if (row["m"], row["n"]) == (str(m), str(n))]
    refuted = {(*spelt_out(row["h"], m), *spelt_out(row["k"], n)) for row in rows}
    found = weights_of_every_nasm(m, n)
    assert not refuted & found
    assert all(len(weights) == m + n for weights in refuted)
    counts = f"| ordered | {m} | {n} | {len(found | refuted)} | {len(found)} | {len(refuted)} | 0 |"
    assert counts in (RESULTS / "nasm-weights" / "table.md").read_text()
