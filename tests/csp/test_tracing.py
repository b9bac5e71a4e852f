from prolog_ib.cli.papers.runs import SIX_SETS
from prolog_ib.csp.models import distinct_representatives
from prolog_ib.events import Event
from tests.csp.problems import PLAIN, random_problem


def traced(problem, **options):
    events = []
    solutions = problem.solve(trace=events.append, **options)
    list(solutions)
    return events, solutions.stats


def test_the_events_of_a_jump_and_a_deletion():
    events, _ = traced(distinct_representatives(SIX_SETS), policy="adaptive", **PLAIN)
    assert events[4:13] == [
        Event("assign", "u5", 1, 4, "u5", "6", 2),
        Event("fail", "u6", 1, 5, "u6", "1", 2, cause=(3,)),
        Event("fail", "u6", 2, 5, "u6", "3", 2, cause=(1,)),
        Event("fail", "u6", 0, 5, "u6", "", 2, cause=(1, 3)),
        Event("jump", "u4", 1, 3, "u4", "1", 2, origin=5, skipped=((4, [2]),)),
        Event("fail", "u4", 2, 3, "u4", "3", 2, cause=(1,)),
        Event("fail", "u4", 0, 3, "u4", "", 2, cause=(1,)),
        Event("jump", "u2", 1, 1, "u2", "3", 2, origin=3, skipped=((2, [2]),)),
        Event("delete", "u2", 1, 1, "u2", "3", 2),
    ]
    answer = next(event for event in events if event.kind == "answer")
    assert answer.label == "u1 = 2, u2 = 5, u3 = 4, u4 = 1, u5 = 6, u6 = 3"


def test_the_events_agree_with_the_counts_and_tracing_changes_nothing():
    for seed in range(90):
        problem, _ = random_problem(seed)
        options = {"policy": "adaptive", "lookahead": (None, "forward", "arc")[seed % 3]}
        events, stats = traced(problem, **options)
        kinds = [event.kind for event in events if event.kind != "fail" or event.clause]
        assert kinds.count("assign") + kinds.count("fail") == stats.assignments
        assert kinds.count("jump") == stats.jumps
        assert sum(len(rest) for event in events for _, rest in event.skipped) == stats.skipped
        assert kinds.count("delete") == stats.deleted
        assert kinds.count("answer") == stats.solutions
        assert all(level < event.level for event in events for level in event.cause)
        untraced = problem.solve(**options)
        list(untraced)
        assert untraced.stats.assignments == stats.assignments
