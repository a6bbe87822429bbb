"""Arrays for the tests of files."""

from functools import cache
from itertools import permutations

from gha_cp import Answer, Evidence, Method, Problem, Status, verify
from tests import kinds, oracle

H_3_3 = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]
# An integer H(4;3).
H_4_3 = [[4, 8, 0, -12], [-9, 3, 6, 0], [0, -11, 1, 10], [5, 0, -7, 2]]


def answer_for(problem, array, reason="brute force"):
    report = verify(array, problem, reorder=True)
    assert report.valid
    return Answer(
        problem, Status.EXISTS, Method.SEARCH, Evidence.WITNESS, reason, report.array, report.holds
    )


def s3_table():
    """S3, with the identity in row 3."""
    members = list(permutations(range(3)))
    members.insert(2, members.pop(0))
    return [[members.index(tuple(y[i] for i in x)) + 1 for y in members] for x in members]


@cache
def answers():
    """Solved problems over every kind of group, with every option."""
    table = {"name": "S3 by table", "table": s3_table()}
    groups = ["Dih1", "Dih2", "Dih4", "Dic1", "Q8", "Dic3", "A4", "(1,2,3,4),(1,3)", table]
    groups += ["Z2xZ2", "Dih3xZ2", "S3xZ2", "Dih2xQ8", {"factors": [table, "Z2"]}]
    problems = oracle.tiny_problems(7, 60)
    for group in groups:
        whole = Problem(1, 1, group=group, multiplicity=2)
        chosen = whole.support.elements[-3:].tolist()
        support = {whole.group.label(x): 4 - len(chosen) for x in chosen}
        rows = sum(support.values())
        problems.append(Problem([rows], [1] * rows, group=group, support=support, sum="nonzero"))
    found = ((problem, next(oracle.Oracle(problem).solutions(), None)) for problem in problems)
    solved = [
        answer_for(problem, oracle.array_of(matrix, problem.group))
        for problem, matrix in found
        if matrix
    ]
    return [*solved, answer_for(Problem.parse("H(3;3)", simple="any", compatible=True), H_3_3)]


@cache
def answers_of_new_kinds():
    """Shiftable and weak arrays, sets and given sums, mixed with the other options."""
    return [
        answer_for(problem, oracle.array_of(solutions[-1], problem.group, problem.weak))
        for problem, solutions in kinds.solved(3, 54).items()
        if solutions
    ]
