"""Random problems that come with a plain statement of their constraints, for brute force."""

from itertools import combinations, product
from random import Random

from prolog_ib.csp import Problem

#: With these and a policy, the search is the one that the papers count.
PLAIN = {"lookahead": None, "unit_order": "given", "label_order": "given"}


def rows(solutions):
    """Solutions in a form that compares whatever their order, and shows repeats."""
    return sorted(tuple(solution.values()) for solution in solutions)


def brute_force(domains, checks):
    every = (dict(zip(domains, row)) for row in product(*domains.values()))
    return [each for each in every if all(check(each) for check in checks)]


def random_problem(seed, units=6, labels=3):
    """A problem with every kind of constraint, and for each constraint a test of a solution."""
    random = Random(seed)
    sizes = [1, 2, *[labels] * 4]
    domains = {
        f"u{n}": random.sample(range(labels + 2), random.choice(sizes))
        for n in range(random.randint(units - 2, units))
    }
    hereditary = _hereditary(random, domains) if random.random() < 0.25 else None
    problem = Problem(domains, hereditary)
    checks = [hereditary] if hereditary else []
    for _ in range(random.randint(1, 2 * units)):
        kind = random.choices([_relation, _nogood, _all_different, _cost], [8, 8, 2, 1])[0]
        checks.append(kind(random, problem))
    return problem, checks


def random_formula(seed, variables, clauses):
    random = Random(seed)
    return [
        [n * random.choice((1, -1)) for n in random.sample(range(1, variables + 1), 3)]
        for _ in range(clauses)
    ]


def satisfies(model, clauses):
    return all(any(model[abs(n)] == (n > 0) for n in clause) for clause in clauses)


def _hereditary(random, domains):
    assignments = [(unit, label) for unit, labels in domains.items() for label in labels]
    nogoods = [set(random.sample(assignments, random.choice((1, 2, 2, 3, 3)))) for _ in range(6)]
    return lambda partial: not any(nogood <= partial.items() for nogood in nogoods)


def _scope(random, problem):
    """Now and then it names a unit twice."""
    units = random.choices(list(problem.domains), k=random.choice((1, 2, 2, 2, 3, 3, 4)))
    return units, list(product(*[problem.domains[unit] for unit in units]))


def _relation(random, problem):
    units, every = _scope(random, problem)
    allowed = {row for row in every if random.random() < 0.8}
    match random.randrange(3):
        case 0:
            problem.require(lambda *row: row in allowed, *units)
        case 1:
            problem.allow(allowed, *units)
        case 2:
            problem.forbid(set(every) - allowed, *units)
    return lambda solution: tuple(solution[unit] for unit in units) in allowed


def _nogood(random, problem):
    units, every = _scope(random, problem)
    row = random.choice(every)
    problem.forbid([row], *units)
    return lambda solution: tuple(solution[unit] for unit in units) != row


def _all_different(random, problem):
    units = random.sample(list(problem.domains), random.randint(2, 3))
    modulus = random.randint(3, 6)
    problem.all_different(*units, key=lambda _, label: label % modulus)
    return lambda solution: all(
        (solution[one] - solution[other]) % modulus for one, other in combinations(units, 2)
    )


def _cost(random, problem):
    weights = {unit: random.randint(-1, 3) for unit in problem.domains}
    bound = random.randint(1, 3) * sum(weights.values())
    problem.bound_cost(lambda unit, label: weights[unit] * label, bound)
    return lambda solution: sum(weights[unit] * solution[unit] for unit in weights) <= bound
