"""Each installed theorem holds, and results/README.md has the command that made it."""

import re
import shlex
from pathlib import Path

import pytest

from gha_cp.theorems.catalogue import FOLDER, INDEX
from gha_cp.theorems.records import load
from gha_cp.theorems.reindex import index_text
from gha_cp.theorems.values import holds
from tests import oracle
from tests.running import gha

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "results" / "README.md").read_text()
FILES = sorted(path.name for path in FOLDER.glob("*.json*"))
COMMANDS = {
    file: shlex.split(command)
    for command, file in re.findall(
        r"^gha (prove .*) -o gha_cp/theorems/installed/(\S+)$", PAGE, re.MULTILINE
    )
}


def test_the_page_has_a_command_for_each_file():
    assert sorted(COMMANDS) == [file for file in FILES if file != "archdeacon.json.gz"]


def test_the_checker_proves_each_file_and_the_index_says_what_it_proves():
    assert INDEX.read_text() == index_text(), "run python -m gha_cp.theorems.reindex"


def test_the_files_stay_small():
    assert sum(path.stat().st_size for path in [INDEX, *FOLDER.iterdir()]) < 3_000_000


@pytest.mark.parametrize("file", COMMANDS)
def test_the_command_on_the_page_states_the_same_problem(file, tmp_path):
    gha(*COMMANDS[file], "--time-limit", "1e-9", "-o", tmp_path / file)
    assert load(tmp_path / file).statement == load(FOLDER / file).statement


@pytest.mark.parametrize("file", COMMANDS)
def test_members_pass_the_verifier_and_the_first_passes_the_oracle(file):
    """Neither shares code with the checker."""
    theorem = load(FOLDER / file)
    values = [n for n in [*range(100), *range(1000, 1030)] if holds(theorem.exists, n)]
    first, *_ = [theorem.member(n) for n in values]
    assert oracle.accepts(theorem.statement.problem(values[0]), oracle.matrix_of(first))
