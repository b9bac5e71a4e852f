"""The fourth stage: a schedule becomes nested Python loops, which jump back as Bruynooghe's do.

    in   A from 1..3;  B from 1..3;  C from 1..3, then the test A < C

    out  c0 = 0                            `cN` is the conflict of level N
         for s1 in k0:
             c1 = 0
             for s2 in k0:
                 c2 = 0
                 for s3 in k0:
                     if not (s1 < s3): c2 |= 1; continue
                     c3 = yield (s1, s2, s3)            the machine sends back a conflict too
                     if not c3 & 4: c2 = c3; break
                     c2 |= c3
                 if not c2 & 2: c1 = c2; break          B had no part in it
                 ...

The generator also yields a list now and then, of its first few values, so that its caller can look
at the clock and at how far it has come.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import count
from math import inf, prod
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from prolog_ib.planner.expressions import Expr, Kind, Value, as_sum, terms_of
from prolog_ib.planner.model import Cases, Range, Table, reads
from prolog_ib.planner.python_text import PythonText
from prolog_ib.planner.schedule import Level, Schedule
from prolog_ib.terms import Term

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

#: Yields a tuple for a solution, and is sent its conflict; yields a list as a sign of life.
Search: TypeAlias = Generator[Any, Any, Any]

#: Loops that are entered between two signs of life. Each counts as an inference.
TICK = 256
SHOWN = 5  # levels whose values a sign of life holds
_NESTED = 16  # loops in one function; Python allows 20 blocks
_LONG = 256  # a loop that may be longer gives signs of life itself
_MOST_INDEXED = 5000  # values for which one side of an equation is worked out beforehand
_MOST_REMEMBERED = 14  # the size of a pool for which every subset's values are kept


class Loops(NamedTuple):
    start: Callable[[Machine], Search]
    text: str
    schedule: Schedule


class _Unused(dict[int, tuple[Term, ...]]):
    """For a set of values, as bits, the others."""

    def __init__(self, values: Sequence[Term], bits: dict[Term, int]) -> None:
        self.pairs = [(value, bits[value]) for value in values]

    def __missing__(self, used: int) -> tuple[Term, ...]:
        left = tuple([value for value, bit in self.pairs if not used & bit])
        if len(self) < 1 << _MOST_REMEMBERED:
            self[used] = left
        return left


def _index(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    index: dict[Any, list[Any]] = {}
    for key, value in pairs:
        index.setdefault(key, []).append(value)
    return index


def _differing(symbol: Expr, test: Expr) -> Expr | None:
    """The other side, if the test is that the symbol differs from an expression."""
    if test.op != "not" or test.args[0].op != "==" or not test.is_total:
        return None
    left, right = test.args[0].args
    other = right if left is symbol else left if right is symbol else None
    return other if type(other) is Expr else None


class _Block:
    """The text for one level."""

    def __init__(self) -> None:
        self.loop = ""
        self.blamed = 0  # the levels that decide which values the loop runs over
        self.size: float = inf
        self.tests: list[str] = []
        self.locals: list[str] = []  # assignments, after the tests, that deeper levels read
        self.names: list[str] = []


def compiled(schedule: Schedule, results: Sequence[Value]) -> Loops:
    writer = _LoopWriter(schedule, results)
    text = writer.text()
    exec(compile(text, "<plan>", "exec"), writer.namespace)
    return Loops(writer.namespace["search"], text, schedule)


class _LoopWriter(PythonText):
    def __init__(self, schedule: Schedule, results: Sequence[Value]) -> None:
        super().__init__()
        self.namespace.update(count=count, index=_index)
        self.schedule = schedule
        self.results = results
        self.blocks = [_Block() for _ in range(len(schedule.levels) + 1)]  # the last is level -1
        self.at = -1  # the level that is being written
        self.lines = self.blocks[-1].tests  # where a local goes that is needed at once
        self.is_guarded = self.is_inline = self.is_result = False
        self.names: dict[Expr, str] = {}
        self.uses: Counter[Expr] = Counter()
        self.bits: dict[Term, int] = {}
        self.used: dict[frozenset[Expr], str] = {}  # the local that holds these symbols' bits
        self.different = {
            frozenset(test.condition.args[0].args)
            for level in schedule.levels
            for test in level.tests
            if test.condition.op == "not" and test.condition.args[0].op == "=="
        }
        for level in schedule.levels:
            self._count_uses([*reads(level.choice), *(test.condition for test in level.tests)])
        self._count_uses(results)

    def _count_uses(self, values: Sequence[Value]) -> None:
        pending = list(values)
        for value in pending:
            if type(value) is Expr:
                self.uses[value] += 1
                if self.uses[value] == 1:
                    pending += (*value.args, self.schedule.problem.definitions.get(value))

    # Expressions: each is worked out once, in the outermost loop that can.

    def part(self, value: Value) -> str:
        if type(value) is not Expr:
            return self.constant(value)
        if value.op == "symbol" and value in self.schedule.problem.definitions:
            self.uses[definition := self.schedule.problem.definitions[value]] += self.uses[value]
            return self.part(definition)
        if value.op in ("symbol", "constant") or self.is_inline:
            return self.whole(value)
        if value in self.names:
            return self.names[value]
        level = self.schedule.level(value)
        if level < self.at and value.is_total and not self.is_result:
            return self._keep(value, level, self.blocks[level].locals)
        if self.uses[value] > 1 and (value.is_total or not self.is_guarded):
            return self._keep(value, self.at, self.lines)
        return self.whole(value)

    def _keep(self, expr: Expr, level: int, lines: list[str]) -> str:
        outer = self.at, self.lines, self.is_guarded
        self.at, self.lines, self.is_guarded = level, lines, False
        name = f"v{expr.number}"
        lines.append(f"{name} = {self.whole(expr)}")
        self.at, self.lines, self.is_guarded = outer
        self.names[expr] = name
        self.blocks[level].names.append(name)
        return name

    def guarded(self, value: Value) -> str:
        outer, self.is_guarded = self.is_guarded, True
        text = self.part(value)
        self.is_guarded = outer
        return text

    def _earlier_terms(self, terms: dict[Expr, int]) -> dict[Expr, int]:
        level = self.schedule.level
        earlier = {t: n for t, n in terms.items() if t.is_total and level(t) < self.at}
        return earlier if 1 < len(earlier) < len(terms) and not self.is_inline else {}

    def sum(self, constant: int, terms: dict[Expr, int]) -> str:
        if not (earlier := self._earlier_terms(terms)):
            return super().sum(constant, terms)
        own = {term: factor for term, factor in terms.items() if term not in earlier}
        return super().sum(0, {self.schedule.s.sum(constant, earlier): 1} | own)

    def against_zero(self, total: Expr, operator: str) -> str:
        if total.op == "sum" and self._earlier_terms(terms_of(total)):
            return f"({self.whole(total)} {operator} 0)"
        return super().against_zero(total, operator)

    # Levels.

    def _write_level(self, number: int, level: Level) -> None:
        block, choice = self.blocks[number], level.choice
        tests = [test.condition for test in level.tests]
        self.lines = self.blocks[number - 1].locals
        if isinstance(choice, Cases):
            source = self._cases(choice, block)
        elif isinstance(choice, Range):
            source = self._range(choice, block, tests)
        else:
            source = self._table(choice, level.symbols, block, tests)
        block.names += [self.whole(symbol) for symbol in level.symbols]
        block.loop = f"for {', '.join(block.names[: len(level.symbols)]) or '_'} in {source}:"
        self.at, self.lines = number, block.tests
        # What may raise stays behind its guards. Of the rest, the oldest culprit is the best.
        for test in sorted(tests, key=lambda t: (not t.is_total, t.is_total and self._cost(t))):
            if test.op == "within":
                self.uses[test.args[0]] += 1  # the next level adds to it
            blamed = self.schedule.mask(test) & ~block.blamed & ~(1 << number)
            blame = f"c{number} |= {blamed}; " if blamed else ""
            block.tests.append(f"if {self.whole(self.schedule.s.negation(test))}: {blame}continue")

    def _cost(self, test: Expr) -> tuple[bool, int]:
        return test.depth > 3 and test.op != "within", self.schedule.mask(test)

    def _blame(self, block: _Block, values: Sequence[Value]) -> None:
        for value in values:
            block.blamed |= self.schedule.mask(value) & ~(1 << self.at + 1)

    def _cases(self, cases: Cases, block: _Block) -> str:
        self._blame(block, reads(cases))
        block.size = len(cases.rows)
        name = f"r{self.at + 1}"
        self.lines.append(f"{name} = []")
        self.blocks[self.at].names.append(name)
        for holds, values in cases.rows:
            row = self.tuple_of(values, self.guarded) if len(values) > 1 else str(values[0])
            self.lines.append(f"if {self.part(holds)}: {name}.append({row})")
        return name

    def _table(self, table: Table, new: list[Expr], block: _Block, tests: list[Expr]) -> str:
        columns = [*table.symbols, *table.keys]
        given = [columns.index(symbol) for symbol in new]
        known = [n for n in range(len(columns)) if n not in given]

        def entry(row: tuple[Term, ...], places: list[int]) -> Term:
            return row[places[0]] if len(places) == 1 else tuple([row[n] for n in places])

        rows = [entry(row, given) for row in table.rows]
        block.size = len(rows)
        if known:
            self._blame(block, keys := [columns[n] for n in known])
            index = _index(zip([entry(row, known) for row in table.rows], rows))
            block.size = max(map(len, index.values()), default=0)
            return f"{self.constant(index)}.get({self.key(keys)}, ())"
        source = len(new) == 1 and (
            self._solved(new[0], rows, block, tests) or self._unused(new[0], rows, block, tests)
        )
        return source or self.constant(rows)

    def _sides(self, symbol: Expr, test: Expr) -> tuple[Value, Value] | None:
        """For an equation: a side that reads the symbol alone, and one that does not read it."""
        roots, s = self.schedule.problem.roots, self.schedule.s
        if not test.is_total or test.op not in ("==", "=0"):
            return None
        own, other = test.args[0], test.args[-1]
        if test.op == "=0":
            terms = terms_of(own)
            other = s.sum(-own.args[0], {t: -n for t, n in terms.items() if symbol not in roots(t)})
            own = s.sum(0, {t: n for t, n in terms.items() if symbol in roots(t)})
        elif symbol not in roots(own):
            own, other = other, own
        return (own, other) if roots(own) == {symbol} and symbol not in roots(other) else None

    def _solved(
        self, symbol: Expr, values: Sequence[Term], block: _Block, tests: list[Expr]
    ) -> str:
        """The values that satisfy an equation, from an index that is made once."""
        for test in tests:
            if len(values) > 2 and (sides := self._sides(symbol, test)):
                tests.remove(test)
                self._blame(block, [test])
                self.is_inline = True
                own, name = self.part(sides[0]), self.whole(symbol)
                self.is_inline = False
                index = f"i{self.at + 1}"
                pairs = f"({own}, {name}) for {name} in {self.constant(values)}"
                self.blocks[-1].locals.append(f"{index} = index({pairs})")
                self.blocks[-1].names.append(index)
                return f"{index}.get({self.part(sides[1])}, ())"
        return ""

    def _unused(
        self, symbol: Expr, values: Sequence[Term], block: _Block, tests: list[Expr]
    ) -> str:
        """The values that no earlier symbol has, where all of those differ too."""
        others: dict[Expr, Expr] = {}
        for test in tests:
            other = _differing(symbol, test)
            is_known = other and other.values and self.schedule.level(other) <= self.at
            if other and is_known and all(frozenset((other, o)) in self.different for o in others):
                others[other] = test
        if len(others) < 2:
            return ""
        for value in (*values, *(value for other in others for value in other.values or ())):
            self.bits.setdefault(value, 1 << len(self.bits))
        for test in others.values():
            tests.remove(test)
        self._blame(block, [*others])
        before = max((s for s in self.used if s <= others.keys()), key=len, default=frozenset())
        bits = self.constant(self.bits)
        parts = [f"{bits}.get({self.part(other)}, 0)" for other in others if other not in before]
        name = f"u{self.at + 1}"
        self.lines.append(
            f"{name} = {' | '.join([self.used[before], *parts] if before else parts)}"
        )
        self.used[frozenset(others)] = name
        self.blocks[self.at].names.append(name)
        return f"{self.constant(_Unused(values, self.bits))}[{name}]"

    def _range(self, choice: Range, block: _Block, tests: list[Expr]) -> str:
        (symbol,), s = choice.symbols, self.schedule.s
        self._blame(block, reads(choice))
        block.size = symbol.high - symbol.low + 1
        is_hard = [test for test in tests if not self._limits(symbol, test)]
        if block.size <= _MOST_INDEXED and any(self._sides(symbol, test) for test in is_hard):
            source = self._solved(symbol, range(symbol.low, symbol.high + 1), block, tests)
            if source:
                limits = [(choice.low, symbol), (symbol, choice.high)]
                tests += [s.node("=<", pair, Kind.TRUTH) for pair in limits if None not in pair]
                return source
        lows = [self.part(choice.low)]
        highs = [] if choice.high is None else [self.part(choice.high)]
        for test in list(tests):
            if limits_of := self._limits(symbol, test):
                tests.remove(test)
                self._blame(block, [test])
                factor, rest, low, high = limits_of
                if factor < 0:
                    factor, rest, low, high = -factor, self._negated(rest), -high, -low
                rest, by = self.part(rest), self.constant(factor)
                if low > -inf:
                    lows.append(f"-(({rest} - {self.constant(low)}) // {by})")
                if high < inf:
                    highs.append(f"({self.constant(high)} - {rest}) // {by}")
        start = lows[0] if len(lows) == 1 else f"max({', '.join(lows)})"
        if not highs:
            return f"count({start})"
        end = highs[0] if len(highs) == 1 else f"min({', '.join(highs)})"
        return f"range({start}, {end} + 1)"

    def _negated(self, value: Value) -> Value:
        constant, terms = as_sum(value)
        return self.schedule.s.sum(-constant, {term: -factor for term, factor in terms.items()})

    def _limits(self, symbol: Expr, test: Expr) -> tuple[int, Value, Any, Any] | None:
        """For `low =< factor*symbol + rest =< high`, all but the symbol."""
        if not test.is_total or test.op not in ("=0", "=<0", "within", "=="):
            return None
        total, *limits = test.args
        if test.op == "==":
            other = limits[0] if total is symbol else total
            is_integer = type(other) is int or getattr(other, "kind", None) is Kind.INTEGER
            if symbol not in test.args or not is_integer or self.schedule.level(other) > self.at:
                return None
            return 1, self._negated(other), 0, 0
        constant, terms = as_sum(total)
        factor = terms.pop(symbol, 0)
        if not factor or any(self.schedule.level(term) > self.at for term in terms):
            return None
        low, high = limits or (0 if test.op == "=0" else -inf, 0)
        return factor, self.schedule.s.sum(constant, terms), low, high

    # The whole.

    def text(self) -> str:
        levels, before = self.schedule.levels, self.blocks[-1]
        for test in self.schedule.at_once:
            before.tests.append(f"if not {self.part(test.condition)}: return n")
        for number, level in enumerate(levels):
            self._write_level(number, level)
        self.is_result, self.lines = True, self.blocks[self.at].locals
        solution = f"c{len(levels)} = yield {self.tuple_of(self.results)}"
        lines = ["def search(m):", f" n = {TICK}", *(f" {x}" for x in before.tests + before.locals)]
        lines += [*(f" {line}" for line in self._nest(0, solution)), " return n"]
        for first in range(_NESTED, len(levels), _NESTED):
            lines.append(f"def from{first}({self._parameters(first)}):")
            lines += [*(f" {line}" for line in self._nest(first, solution)), f" return n, c{first}"]
        return "\n".join(lines)

    def _parameters(self, level: int) -> str:
        blocks = [self.blocks[-1], *self.blocks[:level]]
        return ", ".join(["m", "n", *(name for block in blocks for name in block.names)])

    def _tick(self, level: int) -> list[str]:
        shown = [each.symbols[:1] for each in self.schedule.levels[: min(level + 1, SHOWN)]]
        values = ", ".join([self.whole(first[0]) if first else "None" for first in shown])
        return ["n -= 1", f"if n < 0: n = {TICK}; yield [{values}]"]

    def _nest(self, level: int, solution: str) -> list[str]:
        """The loop of a level, and those within it that belong to the same function."""
        block, below = self.blocks[level], self.blocks[level + 1 : -1]
        body = self._tick(level) if block.size > _LONG else []
        body += block.tests + block.locals
        if block.size <= _LONG and (not below or prod([each.size for each in below]) > 1):
            body += self._tick(level)
        if not below:
            body.append(solution)
        elif (level + 1) % _NESTED:
            body += self._nest(level + 1, solution)
        else:
            body.append(
                f"n, c{level + 1} = yield from from{level + 1}({self._parameters(level + 1)})"
            )
        body.append(f"if not c{level + 1} & {1 << level}: c{level} = c{level + 1}; break")
        if block.blamed != (1 << level) - 1:
            body.append(f"c{level} |= c{level + 1}")
        return [f"c{level} = {block.blamed}", block.loop, *(f" {line}" for line in body)]
