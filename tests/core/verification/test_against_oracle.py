"""The verifier and the brute force agree on solutions, damaged copies and random orderings."""

from collections import Counter
from functools import cache
from random import Random

from gha_cp import Problem, verify
from tests import oracle


@cache
def samples():
    """Matrices with their problem: solutions, and near misses."""
    random, found = Random(1), []
    for problem in oracle.tiny_problems(3, 110):
        solutions = oracle.solutions(problem) or loosely_filled(problem)
        for matrix in random.sample(solutions, min(3, len(solutions))):
            found += [(problem, matrix)]
            found += [(problem, damaged(matrix, problem, random)) for _ in range(4)]
    return found


def loosely_filled(problem):
    """Some matrices with the right weights and support, for a problem with no solution."""
    loose = dict.fromkeys(["simple", "compatible", "cycles", "alternating", "frame", "skeleton"])
    matrices = oracle.Oracle(problem.replace(sum="any", **loose)).solutions()
    return [matrix for _, matrix in zip(range(200), matrices, strict=False)]


def damaged(matrix, problem, random):
    rows, group = [list(row) for row in matrix], problem.group
    (i, j), (a, b) = ([random.randrange(side) for side in problem.shape] for _ in range(2))
    match random.randrange(5):
        case 0:
            rows[i][j], rows[a][b] = rows[a][b], rows[i][j]
        case 1:
            rows[i][j] = -rows[i][j] if problem.integer else group.minus(rows[i][j] % group.order)
        case 2:
            rows[i][j] = random.randrange(group.order)
        case 3:
            rows[i], rows[a] = rows[a], rows[i]
        case 4:
            for row in rows:
                row[j], row[b] = row[b], row[j]
    return rows


def test_without_orderings_it_finds_some_or_proves_that_there_are_none():
    verdicts = Counter()
    for problem, matrix in samples():
        report = verify(oracle.array_of(matrix, problem.group), problem)
        assert not report.undecided
        assert report.valid == oracle.accepts(problem, matrix), (problem, matrix)
        assert not report.valid or oracle.accepts_ordered(problem, report.array), (problem, matrix)
        verdicts[report.valid] += 1
    assert min(verdicts[True], verdicts[False]) > 300


def test_given_orderings_are_checked_as_they_stand():
    random, verdicts = Random(2), Counter()

    def reordered(line):
        start = random.randrange(len(line) or 1)
        rotated = line[start:] + line[:start]
        return random.choice([line] * 4 + [rotated, rotated[::-1], random.sample(line, len(line))])

    for problem, matrix in samples():
        plain = oracle.array_of(matrix, problem.group)
        if problem.needs_orderings and oracle.accepts(problem, matrix):
            for _ in range(4):
                orders = ([*map(reordered, x)] for x in (plain.row_orders, plain.column_orders))
                array = plain.with_line_orders(*orders)
                expected = oracle.accepts_ordered(problem, array)
                assert verify(array, problem).valid == expected, (problem, array.to_dict())
                verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) > 100


def test_the_oracle_has_the_published_counts():
    assert len(oracle.solutions(Problem.parse("H(3;3)"))) == 432
    nasms = [len(oracle.solutions(Problem.parse(f"NASM(4,4;{d},{d})"))) for d in (1, 2, 3, 4)]
    assert nasms == [384, 216, 16, 2]
    assert [len(list(oracle.skeletons([2] * n, [2] * n))) for n in range(2, 6)] == [1, 6, 90, 2040]
