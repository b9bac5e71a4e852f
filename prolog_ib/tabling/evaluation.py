"""Fills a table, and all that it depends on.

The first call of a variant is its *generator*, and runs the clauses. A call of a table that is not
yet complete is a *consumer*: it is put aside, with its continuation and the bindings made since its
generator began, and fails. When a generator has run out of clauses and depends on no older table,
it is a *leader*. It feeds each consumer the answers that it has not had, until there are none, and
then its table and all newer ones are complete. This is Tarjan's search for strongly connected
components, with consumers kept as in Demoen and Sagonas's copying approach to tabling (CAT).

The machine backtracks chronologically, since a consumer's failure says nothing of what is to come.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from prolog_ib.engine.catching import Catch
from prolog_ib.engine.steps import Frame, Step, again, call_goal
from prolog_ib.tabling.aggregates import ModedTable, add_moded_answer
from prolog_ib.tabling.tables import OpenRow, Row, Space, Table, add_answer, give_rows
from prolog_ib.tabling.variants import Numbering, Tokens, instance
from prolog_ib.terms import Str, Term, Var, fresh
from prolog_ib.terms.errors import Thrown, error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine
    from prolog_ib.tabling.declarations import Tabled


class Generator:
    __slots__ = (
        "batch", "consumers", "k", "level", "oldest", "pending", "table", "tabled", "variables",
    )  # fmt: skip

    def __init__(
        self, evaluation: Evaluation, tabled: Tabled, table: Table, variables: Numbering, k: Frame
    ) -> None:
        self.tabled = tabled
        self.table = table
        self.variables = variables  # of its caller, who goes on with `k`
        self.k = k
        self.level = len(evaluation.machine.choices)  # of its choice
        self.oldest = table.position  # of the incomplete tables that it depends on
        self.pending = len(evaluation.pending)  # what lies below these two is older than it
        self.consumers = len(evaluation.consumers)
        self.batch: list[Consumer] = []  # those to feed in this round, the next one last


class Consumer:
    __slots__ = ("bindings", "handlers", "height", "is_dropped", "k", "table", "taken", "variables")

    def __init__(self, m: Machine, mark: int, table: Table, variables: Numbering, k: Frame) -> None:
        self.table = table
        self.variables = variables
        self.k = k
        self.bindings = [(var, var.ref) for var in m.trail[mark:] if type(var) is Var]
        self.height = len(m.choices)  # its continuation may cut to any level below this
        self.handlers: list[Frame] = []  # the choices of the catch/3 goals that it is inside
        self.taken = 0  # how many of the table's rows it has had
        self.is_dropped = False


class Evaluation:
    """Fills tables for one machine, on another. Each time, it goes from `first` to a `result`."""

    space: Space
    first: tuple[Tabled, Tokens, Numbering]
    result: Sequence[Row]

    def __init__(self, machine: Machine, caller: Machine) -> None:
        self.machine = machine
        self.caller = caller
        self.tables: dict[Tokens, Table] = {}  # the completion stack: incomplete, oldest first
        self.generators: list[Generator] = []  # those that the search is inside of
        self.consumers: list[Consumer] = []
        self.pending: list[Consumer] = []  # those that may have answers to take

    def call(self, tabled: Tabled, call: Tokens, variables: Numbering, k: Frame) -> Step:
        """A call for which there is no complete table."""
        m = self.machine
        self.drop_abandoned()
        if call in self.tables:
            return self._consume(tabled, self.tables[call], variables, k)
        kind = ModedTable if tabled.aggregates else Table
        table = kind(call, self.space.nodes, self.pending, len(self.tables), tabled.is_incremental)
        generator = Generator(self, tabled, table, variables, k)
        self.tables[call] = table
        self.generators.append(generator)
        m.choices.append((_schedule, len(m.trail), generator, self))
        goal, own = instance(call, len(variables))
        if tabled.aggregates:
            k = (add_moded_answer, table, own, tabled.aggregates)
        else:
            k = (add_answer, table, own) if own else (_prove, generator, self)
        return m.code.call(m, goal if len(goal) > 1 else goal[0], (), 0, k)

    def _consume(self, tabled: Tabled, table: Table, variables: Numbering, k: Frame) -> Step:
        m, generator = self.machine, self.generators[-1]
        consumer = Consumer(m, m.choices[generator.level][1], table, variables, k)
        for choice in reversed(m.choices):
            if choice[0] is _schedule or choice[0] is _feed:
                break
            if choice[0] is _unrefuted:
                raise _not_stratified(tabled, table, "tnot/1")
            if type(choice[-1]) is Catch:
                consumer.handlers.insert(0, choice)
            elif any(type(part) is list and _holds(k, part) for part in choice):
                raise _not_stratified(tabled, table, "findall/3 or its like")
        generator.oldest = min(generator.oldest, table.position)
        self.consumers.append(consumer)
        (self.pending if table.rows else table.waiting).append(consumer)
        return 0

    def next_consumer(self, leader: Generator) -> Consumer | None:
        """They take turns in rounds: depth first, a shortest path could take exponential time."""
        batch = leader.batch
        while batch or len(self.pending) > leader.pending:
            if not batch:
                batch += reversed(self.pending[leader.pending :])
                del self.pending[leader.pending :]
            consumer = batch[-1]
            if not consumer.is_dropped:
                if consumer.taken < len(consumer.table.rows):
                    return consumer
                consumer.table.waiting.append(consumer)
            batch.pop()
        return None

    def leave(self, generator: Generator) -> Step:
        """Go back to the generator's caller, with a complete table or as one more consumer."""
        m, table = self.machine, generator.table
        del m.choices[generator.level :]
        self.generators.pop()
        if generator.oldest < table.position:
            self.pending += generator.batch
            self.generators[-1].oldest = min(self.generators[-1].oldest, generator.oldest)
        else:
            while len(self.tables) > table.position:
                self.space.publish(self.tables.popitem()[1])
            del self.consumers[generator.consumers :]
        if not self.generators:
            self.result = table.final_rows()
            return generator.k
        if not table.is_complete:
            return self._consume(generator.tabled, table, generator.variables, generator.k)
        return give_rows(m, table.final_rows(), generator.variables, 0, generator.k)

    def drop_abandoned(self) -> None:
        """A ball that was caught has taken the choices of the generators that it passed."""
        choices = self.machine.choices
        while self.generators:
            generator = self.generators[-1]
            if generator.level < len(choices):
                choice = choices[generator.level]
                if choice[0] is _schedule and choice[2] is generator:
                    return
            self.abandon_newest()

    def abandon_newest(self) -> None:
        generator = self.generators.pop()
        while len(self.tables) > generator.table.position:
            self.tables.popitem()
        for consumer in self.consumers[generator.consumers :]:
            consumer.is_dropped = True
        del self.consumers[generator.consumers :]
        if generator.oldest < generator.table.position:
            self.generators[-1].oldest = min(self.generators[-1].oldest, generator.oldest)


def _schedule(m: Machine, choice: Frame, rejection: int) -> Step:
    """A generator's choice, which is reached when its clauses or a consumer can do no more."""
    _, _, generator, evaluation = choice
    while evaluation.generators[-1] is not generator:
        evaluation.abandon_newest()
    is_leader = generator.oldest == generator.table.position
    consumer = evaluation.next_consumer(generator) if is_leader else None
    if consumer is None:
        return evaluation.leave(generator)
    # With this choice at every level that the continuation knows of, no cut can harm.
    m.choices += [choice] * max(1, consumer.height - len(m.choices))
    for var, value in consumer.bindings:
        var.ref = value
        m.trail.append(var)
    return _feed(m, (_feed, 0, consumer), 0)


def _feed(m: Machine, choice: Frame, rejection: int) -> Step:
    """Give a consumer its next answer. Each counts as an inference."""
    consumer: Consumer = choice[2]
    rows, trail = consumer.table.rows, m.trail
    while consumer.taken < len(rows):
        for _ in m.fuel:
            break
        else:
            return m.refuel(None, (again, choice, 0))
        row = rows[consumer.taken]
        consumer.taken += 1
        if row is None:  # a better one follows
            continue
        m.choices.append((_feed, len(trail), consumer))
        for retry, _, old in consumer.handlers:
            m.catch = Catch(m, old.goal, old.catcher, old.recovery, old.k)
            m.catch.left = old.left  # which the continuation binds as it leaves the goal
            m.choices.append((retry, len(trail), m.catch))
        if type(row) is OpenRow:
            row = row.renamed()
        position = 0
        for var in consumer.variables:
            var.ref = row[position]
            trail.append(var)
            position += 1  # noqa: SIM113
        return consumer.k
    return 0


def _prove(m: Machine, frame: Frame) -> Step:
    """The continuation of a ground call's generator: its one answer completes it at once."""
    _, generator, evaluation = frame
    table = generator.table
    if not table.rows:
        table.append(())
        evaluation.space.publish(table)
    evaluation.drop_abandoned()
    if evaluation.generators[-1] is generator:
        m.cut(generator.level + 1)
    return 0


def refute(m: Machine, goal: Term, k: Frame) -> Step:
    """`tnot/1` within an evaluation: `\\+`, with a choice that a consumer will notice."""
    m.choices.append((_unrefuted, len(m.trail), k))
    return (call_goal, goal, 0, (_refuted, len(m.choices) - 1))


def _unrefuted(m: Machine, choice: Frame, rejection: int) -> Step:
    return choice[2]


def _refuted(m: Machine, frame: Frame) -> Step:
    m.cut(frame[1])
    return 0


def _holds(k: Frame, solutions: list[Any]) -> bool:
    """Whether a continuation adds to this list, which a choice will then make the result."""
    frames, met = [k], set()
    for frame in frames:
        for part in frame:
            if part is solutions:
                return True
            if type(part) is tuple and part and callable(part[0]) and id(part) not in met:
                met.add(id(part))
                frames.append(part)
    return False


def _not_stratified(tabled: Tabled, table: Table, through: str) -> Thrown:
    goal = tabled.goal(table.call)
    hint = Str(f"the program is not stratified: this goal depends on itself through {through}")
    formal = ("permission_error", "read", "incomplete_table", goal)
    return error(formal, ("context", fresh(), hint))
