"""Groups against GAP."""

import shutil
import subprocess

import numpy as np
import pytest

from gha_cp import InputError
from gha_cp.groups import groups_of_order, parse_group, small_group

needs_gap = pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
IN_GAP = {
    "Z12": "CyclicGroup(12)",
    "Z2xZ6": "AbelianGroup([2,6])",
    "Dih6": "DihedralGroup(12)",
    "Dic3": "DicyclicGroup(12)",
    "Q16": "QuaternionGroup(16)",
    "S4": "SymmetricGroup(4)",
    "A4": "AlternatingGroup(4)",
    "Q8xS3": "DirectProduct(QuaternionGroup(8), SymmetricGroup(3))",
}


@needs_gap
def test_gap_agrees_on_isomorphism_types_and_on_products_of_permutations(tmp_path):
    claims = []
    for name, theirs in IN_GAP.items():
        everything = np.arange((group := parse_group(name)).order)
        table = (group.add(everything[:, None], everything) + 1).tolist()
        claims.append(f"IdGroup(GroupByMultiplicationTable({table})) = IdGroup({theirs})")
    s4 = parse_group("S4")
    claims += [f"{s4.label(x)}*{s4.label(9)} = {s4.label(s4.plus(x, 9))}" for x in range(24)]
    file = tmp_path / "table.txt"
    program = "".join(f'Print({claim}, " ");\n' for claim in claims)
    program += f'PrintTo("{file}", MultiplicationTable(SymmetricGroup(4))); QuitGap(0);'
    said = subprocess.run(
        ["gap", "-q", "-b", "--quitonbreak"], input=program, capture_output=True, text=True
    )
    assert said.stdout.split() == ["true"] * len(claims)
    assert sorted(parse_group(file).periods(np.arange(24))) == sorted(s4.periods(np.arange(24)))


@needs_gap
def test_small_groups_come_in_gap_s_numbering():
    assert [group.involution_count for group in groups_of_order(8)] == [1, 3, 5, 1, 7]
    assert parse_group("SmallGroup(8,4)") == groups_of_order(8)[3]
    with pytest.raises(InputError, match="that order has 5 groups"):
        small_group(8, 6)


def test_without_gap_the_message_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="no `gap` on PATH"):
        parse_group("SmallGroup(1021,1)")


@needs_gap
@pytest.mark.parametrize(("file", "order"), [(".gap/gaprc", 21), (".gaprc", 27)])
def test_the_user_s_start_up_file_is_not_read(monkeypatch, tmp_path, file, order):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text('Print("me@home\\n"); count := 1;; MakeReadOnlyGlobal("count");')
    monkeypatch.setenv("HOME", str(tmp_path))
    assert small_group(order, 1).order == order


def test_an_order_that_is_not_installed_names_the_package(monkeypatch, tmp_path):
    (gap := tmp_path / "gap").write_text("#!/bin/sh\necho '@gha@no such order@gha@'")
    gap.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt-get install gap-smallgrp-extra"):
        small_group(512, 1)


@needs_gap
def test_gap_says_which_orders_it_lacks():
    with pytest.raises(InputError, match="does not have the groups of order 1024"):
        small_group(1024, 1)
