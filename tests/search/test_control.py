"""Seeds, workers, the time limit, progress and the cache."""

from gha_cp import Problem, solve
from gha_cp.base.budget import Budget
from gha_cp.search import Search
from gha_cp.search.schedule import Schedule

# It fails the brief attempts, so the workers race.
HARD = Problem.parse("H(25;3)", skeleton="diagonal")


def test_a_seed_fixes_the_array_whatever_the_workers():
    assert Search(HARD, Budget.start(seed=2)).run(briefly=True).array is None
    arrays = {solve(HARD, "search", seed=2, workers=count).array for count in (1, 2, 5)}
    assert len(arrays) == 1
    assert None not in arrays


def test_pauses_do_not_change_the_array():
    search = Search(HARD, Budget.start(seed=2, workers=2))
    seconds = 0.005
    while (array := search.run(seconds=seconds).array) is None:
        seconds *= 1.5
    assert array == solve(HARD, "search", seed=2, workers=1).array


def test_seeds_give_different_arrays():
    problem = Problem.parse("H(9;5)")
    seeds = (0, 1, 2, -1, 2**63 - 1)
    assert len({solve(problem, "search", seed=seed).array for seed in seeds}) == len(seeds)


def test_an_attempt_with_costly_steps_is_watched():
    costly = Problem.parse("^2NH(7,82)", group="Z5xZ115", simple="global", cycles=True)
    assert not any(map(Schedule(costly).is_brief, range(3)))
    assert Schedule(Problem.parse("H(7;5)")).is_brief(0)


def test_stops_inside_compiled_code_and_reports_progress():
    messages = []
    # One attempt at this takes minutes.
    problem = Problem.parse("H(300000;3)", skeleton="diagonal")
    answer = solve(problem, "search", time_limit=2.5, progress=messages.append)
    assert (answer.status, answer.reason) == ("unknown", "the time limit of 2.5 s ran out")
    assert any("lines to mend" in message for message in messages)
