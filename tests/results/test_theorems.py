"""Each installed theorem holds, and results/README.md has the command that made it."""

import json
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
LOOP = re.compile(r"^for k in \$\(seq (\d+) (\d+ )?(\d+)\); do (.*); done$", re.MULTILINE)


def unrolled(loop):
    first, step, last, command = loop.groups(1)
    values = range(int(first), int(last) + 1, int(step))
    return "\n".join(command.replace("$k", str(k)) for k in values)


COMMANDS = {
    file: shlex.split(command)
    for command, file in re.findall(
        r"^gha (prove .*) -o gha_cp/theorems/installed/(\S+)$",
        LOOP.sub(unrolled, PAGE),
        re.MULTILINE,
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
    values = [
        n for n in [*range(40), *range(80, 84), *range(1000, 1008)] if holds(theorem.exists, n)
    ]
    first, *_ = [theorem.member(n) for n in values]
    problem = theorem.statement.problem(values[0])
    if problem.compatible:  # the oracle would try every ordering; the next test checks them
        problem = problem.replace(compatible=False, simple=None)
    assert oracle.accepts(problem, oracle.matrix_of(first))


@pytest.mark.parametrize("file", [file for file in FILES if re.match("biembedding|natural", file)])
def test_members_embed_in_the_stated_surface(file):
    """The least array, and each formula's first member if its graph is soon listed."""
    theorem, k = load(FOLDER / file), int(re.search(r"\d+", file)[0])
    for n in [k, *(family.values.first for family in theorem.families if k <= 5)]:
        problem = f"H({n};{k})", "--simple", theorem.statement.simple, "--compatible"
        member = gha("solve", *problem, "--from", FOLDER / file, "--format", "json")
        embedded = gha("embed", "-", "--check", "--format", "json", stdin=member.out)
        assert embedded.status == 0, embedded.err
        assert json.loads(embedded.out)["genus"] == 1 + (2 * n * k + 1) * (n * k - 2 * n - 1) // 2
