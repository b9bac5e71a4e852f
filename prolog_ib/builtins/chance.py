"""Random numbers and choices, from the generator that arithmetic uses."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prolog_ib.arithmetic import evaluate, generator
from prolog_ib.builtins.arguments import CELL_BYTES, expected, integer, natural, number
from prolog_ib.engine.pinning import Activity
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import (
    Handle,
    Term,
    Var,
    deref,
    fresh,
    is_compound,
    list_items,
    make_list,
    split_list,
)
from prolog_ib.terms.errors import domain_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


@builtin("set_random")
def set_random(m: Machine, option: Term) -> bool:
    if is_compound(option, "state", 1):
        return setrand(m, deref(option[1]))
    if not is_compound(option, "seed", 1):
        raise expected("random_option", option)
    seed = deref(option[1])
    if type(seed) is not int and type(seed) is not float and seed != "random":
        raise expected("seed", seed)
    m.program.state(Activity).is_seeded = seed != "random"
    generator(m.program).seed(None if seed == "random" else seed)
    return True


class _RandomState(tuple[Any, ...]):
    __slots__ = ()


@builtin("getrand")
def getrand(m: Machine, state: Term) -> bool:
    return m.unify(state, Handle(_RandomState(generator(m.program).getstate()), "random_state"))


@builtin("random_property")
def random_property(m: Machine, wanted: Term) -> bool:
    state = fresh()
    return getrand(m, state) and m.unify(wanted, ("state", state))


@builtin("setrand")
def setrand(m: Machine, state: Term) -> bool:
    if type(state) is not Handle or type(state.value) is not _RandomState:
        raise expected("random_state", state)
    m.program.state(Activity).is_seeded = True
    generator(m.program).setstate(tuple(state.value))
    return True


@builtin("random")
def random(m: Machine, value: Term) -> bool:
    return m.unify(value, generator(m.program).random())


@builtin("random")
def random_in_range(m: Machine, low: Term, high: Term, value: Term) -> bool:
    if type(number(low)) is type(number(high)) is int:
        if high <= low:
            raise domain_error("not_less_than_one", high - low)
        return m.unify(value, generator(m.program).randrange(low, high))
    offset = ("*", generator(m.program).random(), ("-", high, low))
    return m.unify(value, evaluate(m, ("+", low, offset)))


@builtin("random_between")
def random_between(m: Machine, low: Term, high: Term, value: Term) -> bool:
    return integer(low) <= integer(high) and m.unify(value, generator(m.program).randint(low, high))


@builtin("maybe")
def maybe(m: Machine, probability: Term = 0.5) -> bool:
    if not 0 <= number(probability) <= 1:
        raise type_error(("between", 0.0, 1.0), probability)  # type: ignore[arg-type]
    return bool(generator(m.program).random() < probability)


@builtin("maybe")
def maybe_in(m: Machine, chances: Term, total: Term) -> bool:
    if natural(chances) > natural(total) or total == 0:
        raise domain_error("not_less_than_zero", total - chances)
    return bool(generator(m.program).randrange(total) < chances)


@builtin("random_member")
def random_member(m: Machine, item: Term, given: Term) -> bool:
    items = list_items(given)
    return bool(items) and m.unify(item, generator(m.program).choice(items))


def _is_partial(term: Term) -> bool:
    return type(split_list(term)[1]) is Var


@builtin("random_select")
def random_select(m: Machine, item: Term, whole: Term, rest: Term) -> bool:
    if _is_partial(whole):
        items = list_items(rest)
        items.insert(generator(m.program).randint(0, len(items)), item)
        return m.unify(whole, make_list(items))
    items = list_items(whole)
    if not items:
        return False
    chosen = items.pop(generator(m.program).randrange(len(items)))
    return m.unify(item, chosen) and m.unify(rest, make_list(items))


@builtin("random_permutation")
def random_permutation(m: Machine, given: Term, shuffled: Term) -> bool:
    if _is_partial(given):
        given, shuffled = shuffled, given
    items = list_items(given)
    generator(m.program).shuffle(items)
    return m.unify(shuffled, make_list(items))


def _sample(m: Machine, count: int, most: int) -> list[int]:
    """Different integers from 1 to `most`, by the first steps of a shuffle."""
    m.reserve(2 * CELL_BYTES * count)
    draw = generator(m.program).randint
    moved: dict[int, int] = {}
    sample = []
    for place in range(1, count + 1):
        other = draw(place, most)
        sample.append(moved.get(other, other))
        moved[other] = moved.get(place, place)
        if place % 4096 == 0:
            m.poll()
    return sample


@builtin("random_subseq")
def random_subseq(m: Machine, given: Term, chosen: Term, others: Term) -> bool:
    parts: tuple[list[Term], list[Term]] = [], []
    for item in list_items(given):
        parts[generator(m.program).randrange(2)].append(item)
    return m.unify(chosen, make_list(parts[0])) and m.unify(others, make_list(parts[1]))


@builtin("random_numlist")
def random_numlist(m: Machine, probability: Term, low: Term, high: Term, chosen: Term) -> bool:
    m.reserve(CELL_BYTES * (integer(high) - integer(low)))
    return m.unify(chosen, make_list([n for n in range(low, high + 1) if maybe(m, probability)]))


@builtin("randseq")
def randseq(m: Machine, count: Term, most: Term, items: Term) -> bool:
    return natural(count) <= integer(most) and m.unify(items, make_list(_sample(m, count, most)))


@builtin("randset")
def randset(m: Machine, count: Term, most: Term, items: Term) -> bool:
    return natural(count) <= integer(most) and m.unify(
        items, make_list(sorted(_sample(m, count, most)))
    )
