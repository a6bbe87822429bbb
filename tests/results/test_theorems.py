"""Each stored theorem holds, and results/README.md says of it exactly what the checker proves."""

import json
import re
import shlex
from pathlib import Path

import pytest

from gha_cp.theorems.records import load
from gha_cp.theorems.values import holds
from tests import oracle
from tests.running import gha

RESULTS = Path(__file__).parents[2] / "results"
PAGE = (RESULTS / "README.md").read_text()
FILES = sorted(path.name for path in RESULTS.glob("theorems/*.json*"))
SENTENCES = dict(re.findall(r"^\| \[.*\]\(theorems/(\S+)\) \| (.*) \|$", PAGE, re.MULTILINE))
COMMANDS = {
    file: shlex.split(command)
    for command, file in re.findall(
        r"^gha (prove .*) -o results/theorems/(\S+)$", PAGE, re.MULTILINE
    )
}


def test_the_page_has_a_sentence_and_a_command_for_each_file():
    assert sorted(SENTENCES) == FILES == sorted([*COMMANDS, "archdeacon.json.gz"])


@pytest.mark.parametrize("file", FILES)
def test_the_checker_proves_the_sentence_on_the_page(file):
    run = gha("verify", RESULTS / "theorems" / file, "--format", "json")
    verdict = json.loads(run.out)
    assert (run.status, verdict["status"], verdict["sentence"]) == (0, "proved", SENTENCES[file])


@pytest.mark.parametrize("file", COMMANDS)
def test_the_command_on_the_page_states_the_same_problem(file, tmp_path):
    gha(*COMMANDS[file], "--time-limit", "1e-9", "-o", tmp_path / file)
    assert load(tmp_path / file).statement == load(RESULTS / "theorems" / file).statement


@pytest.mark.parametrize("file", COMMANDS)
def test_members_pass_the_verifier_and_the_first_passes_the_oracle(file):
    """Neither shares code with the checker."""
    theorem = load(RESULTS / "theorems" / file)
    values = [n for n in [*range(100), *range(1000, 1030)] if holds(theorem.exists, n)]
    first, *_ = [theorem.member(n) for n in values]
    assert oracle.accepts(theorem.statement.problem(values[0]), oracle.matrix_of(first))
