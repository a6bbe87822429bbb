"""The conditions against the literature, and the numbers in their sentences."""

import pytest

from gha_cp import Problem, obstruction

SQUARES = [(n, k) for n in range(3, 13) for k in range(3, n + 1)]


def test_a_square_array_is_refuted_exactly_when_it_is_integer_and_n_is_1_or_2_modulo_4():
    for n, k in SQUARES:
        assert obstruction(Problem.parse(f"H({n};{k})")) is None
        refuted = obstruction(Problem.parse(f"H({n};{k})", integer=True)) is not None
        assert refuted == (n * k % 4 in (1, 2))


def test_integer_relative_arrays_meet_the_three_known_conditions_and_no_others():
    for n, k in SQUARES:
        cells = n * k
        for t in (t for t in range(1, 2 * cells + 1) if 2 * cells % t == 0):
            if cells % t == 0:
                admissible = cells % 4 == 0 or (cells % 2 == 1 and (cells + t) % 4 == 0)
            else:
                admissible = k % 2 == 0 if t == 2 * cells else (t + 2 * cells) % 8 == 0
            admissible &= (k, t) != (3, 3 * n)
            problem = Problem.parse(f"H_{t}({n};{k})", integer=True)
            assert (obstruction(problem) is None) == admissible, problem


def test_the_case_that_needs_exhaustion_is_left_to_the_solver():
    assert obstruction(Problem.parse("H_8(4;3)")) is None


@pytest.mark.parametrize(
    ("notation", "options", "expected"),
    [
        ("H(3,4;3,3)", {}, "add up to 9 and the column weights to 12"),
        ("H_4(3;3)", {}, "4 does not divide 22"),
        ("H(3;3)", {"group": "Z21"}, "fills 10 cells"),
        ("H(3;3)", {"group": "Z20"}, "involution 10 of Z20"),
        ("H(3;3)", {"group": "Z2000000"}, "holds an involution"),
        ("H(3;4)", {}, "a row has weight 4, but there are only 3 columns"),
        ("NH(3,3;(3,3,1),(3,3,1))", {}, "2 heaviest columns need 6 cells"),
        ("H(3;3)", {"skeleton": [[1, -1, 0], [0] * 3, [0] * 3]}, "hold 1 up to sign 2 times"),
        ("NH(2;1)", {"skeleton": ["**", ".."]}, "2 cells in row 1, whose weight is 1"),
        ("NASM(2,2;2,2)", {"frame": {"left": "+", "right": "+"}}, "cannot begin with +1"),
        ("H(3;1)", {}, "row 1 has weight 1"),
        ("H(3;2)", {}, "has 0 such pairs"),
        ("H(3;3)", {"integer": True}, "adds up to 45"),
        ("H_24(4;3)", {}, "row 1 has weight 3"),
        ("H_15(5;3)", {}, "the total is 15, which is not 0 modulo 45"),
        ("IH(6,6)", {"alternating": True}, "add up to 666, which is not a multiple of 4"),
        ("H(7;3)", {"alternating": True}, "only if it does in Z; but the support adds up to 231"),
        ("H(6,6)", {"alternating": True}, None),
        ("IH(4,4)", {"alternating": True}, None),
        ("H(3;3)", {"signed": True}, "add up to 7 in Z19"),
        ("^2NH(1,31;31,1)", {"group": "Z2^5"}, "one line holds them all"),
        ("H(3;3)", {"period": 2}, "Z19 has no element of order 2"),
        ("^2H(1,7;7,1)", {"group": "Z2^3", "period": 4}, "no element of order 4"),
        ("NH(3;3)", {"cycles": True}, "at least 57 distinct vertices"),
        ("H(4;4)", {"period": 3, "cycles": True}, "as with 11"),
        ("NH(16;13)", {"cycles": True}, "as with 139"),
        ("^2H(9;7)", {"group": "Z2xZ32", "period": 8, "cycles": True}, "subgroup of order 4"),
        ("^2H(9,15;15,9)", {"group": "Dic34", "period": 4, "cycles": True}, "subgroup of order 2"),
        ("H(4;4)", {"row_sums": 3, "cycles": True}, "must visit 44 distinct vertices"),
        ("H_3(3;2)", {"period": 3}, "x and -x modulo 5"),
        ("H_2(3,4;4,3)", {"period": 2}, "3 rows and 4 columns"),
        ("H_2(4;3)", {"period": 2}, None),
        ("H_2(6;3)", {"period": 2}, "adds up to 171"),
        ("H(4;3)", {"compatible": True}, "N = 12 and m + n - 1 = 7"),
        ("NH(3;1)", {"compatible": True}, "at least m + n - 1 = 5"),
    ],
)
def test_a_refusal_gives_the_numbers(notation, options, expected):
    reason = obstruction(Problem.parse(notation, **options))
    assert reason is None if expected is None else expected in reason


def test_compatible_orderings_need_a_connected_skeleton():
    skeleton = ["***..", "***..", "***..", "...**", "...**"]
    weights = "3,3,3,2,2"
    reason = obstruction(Problem(weights, weights, sum="any", compatible=True, skeleton=skeleton))
    assert "2 components" in reason
