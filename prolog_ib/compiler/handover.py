"""When a call goes to direct code: the gate at a pure predicate's entry, and the watch on it.

The machine watches the outermost pure call that it is in. Each time that it runs out of fuel there,
that predicate gets warmer. Once it is hot, the call starts again as direct code, and later calls
go there at once. Where that cannot be, the gate is shut, and the calls within it are watched.
"""

from __future__ import annotations

from math import inf
from operator import length_hint
from typing import TYPE_CHECKING, NamedTuple

from prolog_ib.analysis import Trait
from prolog_ib.compiler.pinning import predicate_pins
from prolog_ib.compiler.source import Writer
from prolog_ib.direct import Later, Refused
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.meter import SLICE
from prolog_ib.engine.reasons import BELOW
from prolog_ib.engine.steps import Frame, Procedure, Step, taken_back

if TYPE_CHECKING:
    from prolog_ib.direct.entry import Answers, Effort, Odds, Session
    from prolog_ib.engine.machine import Machine

_HOT = 4  # beats of about 500 inferences, which cost as much as a small program's direct code
_HOT_CALLS = 400  # the same, for a predicate that prints
_LINES, _LINES_PER_BEAT = 2500, 80  # of direct code that the work so far pays for
_COMPOUNDS_PER_BEAT = 4000  # of the inputs, that may be looked at when a call starts again
_DIRECT_BEAT = 5000  # inferences of direct code that take as long as a beat
_REVIEW = 64  # calls after which a gate has to show that it pays
_TOLL = 14  # inferences of the machine that take as long as going through a gate
_COMPOUNDS_PER_INFERENCE = 3
_WINDOW = 4  # beats over which jumps are counted
_HEAVY = 200  # inferences of a call that is worth handing over even at the cost of a few jumps


class Handed(NamedTuple):
    step: Step


def write_handover(out: Writer, predicate: Predicate, names: tuple[str, ...]) -> None:
    """Written before the entry's loop, where `m`, the arguments `names`, `w` and `k` are bound."""
    if out.mode.traced or not predicate.rules:
        return
    traits = out.code.compiler.analysis.traits_of(predicate)
    if Trait.ACTS in traits and Trait.WRITES in traits:
        return
    pins = out.origin.wary or predicate_pins(out.origin, predicate)
    gate = Gate(predicate, out.namespace[out.itself()], pins, prints=Trait.ACTS in traits)
    enter = out.constant(gate.enter)
    with out.block(f"if m.may_hand_over and {out.constant(predicate)} not in m.shut:"):
        out.emit(
            f"k = {enter}(m, ({''.join(name + ', ' for name in names)}), w, k)",
            "if type(k) is not tuple: return k.step",
        )


class Gate:
    def __init__(self, predicate: Predicate, entry: Procedure, pins: bool, prints: bool) -> None:
        self.predicate = predicate
        self.entry = entry
        self.pins = pins
        self.prints = prints  # it cannot start again, so it is not watched, and only counted

    def enter(self, m: Machine, args: Frame, w: int, k: Frame) -> Frame | Handed:
        """The continuation to run the call with on the machine, or else the step after it."""
        watch = m.watcher
        if not isinstance(watch, Watch):
            if m.direct == "off":
                m.may_hand_over = False
                return k
            watch = m.watcher = Watch(m)
        predicate = self.predicate
        record = watch.records.get(predicate) or watch.records.setdefault(predicate, _Record(m))
        if record.is_hot and (watch.may_start(record) or m.direct == "always"):
            if answers := watch.start(self, record, args, None):
                return Handed(answers.give(m, (self.again, *args), self.pins, w, k))
            if predicate in m.shut:
                return k
        record.watched += 1
        if self.prints:  # a loop comes by only when it has been given new fuel
            record.watched += _HOT_CALLS // _HOT * (length_hint(m.fuel) == SLICE)
            record.is_hot = record.watched * _HOT > _HOT_CALLS * record.next_try
            record.beats = record.watched * _HOT // _HOT_CALLS
            return k
        if record.watched > _HOT * SLICE and not record.beats:  # it is too light ever to be hot
            m.shut.add(predicate)
            return k
        if k[0] is _leave:  # of a call that is watched no more
            k[1].end()
            k = k[2]
        watch.call = call = _Watched(watch, self, record, args, w, k)
        m.may_hand_over = False
        m.trail.append(call)
        return (_leave, call, k)

    def again(self, m: Machine, args: Frame, w: int, k: Frame, stays_open: bool) -> Step:
        """Make the call from its start, after direct code has given up on it."""
        if not stays_open:
            m.shut.add(self.predicate)
        return self.entry(m, *args, w, k)


class _Record:
    """How one query has fared with one gate."""

    __slots__ = (
        "beats", "calls", "compounds", "effort", "gain", "has_chosen", "is_hot", "next_try", "odds",
        "skipped", "watched",
    )  # fmt: skip

    def __init__(self, m: Machine) -> None:
        self.is_hot = m.direct == "always"
        self.watched = self.beats = self.skipped = 0  # its calls on the machine, and within them
        self.effort: Effort | None = None  # for the calls that are handed over as they come
        self.odds: Odds | None = None
        self.next_try: float = _HOT
        self.has_chosen: bool | None = None  # whether a call has left a choice, if one has ended
        self.compounds = _HOT * _COMPOUNDS_PER_BEAT
        self.calls = 0
        self.gain = 0  # since the last review


class _Watched:
    """A call on the machine. It stands on the trail, and so hears of its failure."""

    __slots__ = (
        "answers", "args", "beats", "gate", "k", "level", "may_wake", "record", "since", "skipped",
        "state", "w", "watch", "why",
    )  # fmt: skip

    def __init__(
        self, watch: Watch, gate: Gate, record: _Record, args: Frame, w: int, k: Frame
    ) -> None:
        m = watch.m
        self.watch, self.gate, self.record = watch, gate, record
        self.args, self.w, self.k = args, w, k
        self.level = len(m.choices)
        self.since, self.skipped = m.inferences(), _spared(m)
        self.beats = self.answers = 0
        self.state = 0, 0  # at its first answer
        self.may_wake = bool(m.suspensions)  # and then it has run goals that are not its own

    def step_out(self) -> None:
        watch, m = self.watch, self.watch.m
        if watch.call is self:
            watch.call, m.may_hand_over = None, True
            if len(m.choices) >= self.level - 1:  # no jump has left it
                self.count_jumps()

    def end(self, _: None = None) -> None:
        self.args = self.k = ()
        self.step_out()

    def count_jumps(self) -> None:
        """Take the choices that have been skipped as the call's own business."""
        skipped = _spared(self.watch.m) - self.skipped
        self.skipped += skipped
        self.record.skipped += skipped
        self.watch.explained += skipped

    def is_intact(self) -> bool:
        """Whether it can start again: its answers so far are the first, and no effect has come."""
        m = self.watch.m
        is_same = not self.answers or self.state == (_spared(m), m.program.generation)
        return is_same and not self.may_wake

    ref = property(None, end)


class _Return:
    """Stands on the trail after an answer, and hears that the search has come back for more."""

    __slots__ = ("call", "why")

    def __init__(self, call: _Watched) -> None:
        self.call = call

    def _step_in(self, _: None) -> None:
        call, watch = self.call, self.call.watch
        if call.k and call.is_intact():
            call.skipped = _spared(watch.m)
            watch.call, watch.m.may_hand_over = call, False
        else:
            call.end()

    ref = property(None, _step_in)


def _spared(m: Machine) -> int:
    """The choices that have been skipped, and the labels deleted."""
    return m.skipped + m.deleted


def _leave(m: Machine, frame: Frame) -> Step:
    _, call, k = frame
    if call.k:
        has_choice = len(m.choices) > call.level
        call.record.has_chosen = call.record.has_chosen or has_choice
        if not has_choice:
            call.end()
            return k
        call.step_out()
        if not call.answers:
            call.state = _spared(m), m.program.generation
        call.answers += 1
        m.trail.append(_Return(call))
    return k


class Watch:
    def __init__(self, m: Machine) -> None:
        self.m = m
        self.call: _Watched | None = None
        self.records: dict[Predicate, _Record] = {}
        self.jumps = 0  # choices skipped in the last window from one call to another,
        self.jumped_at = -_WINDOW  # and the last beat at which there were any
        self.explained = _spared(m)  # choices skipped within a watched call, or before this window
        self.session: Session | None = None
        self._beats = 0
        self._resting: list[Predicate] = []
        self.refusals: dict[Predicate, Refused] = {}

    def beat(self, frame: Frame) -> Frame:
        m, call = self.m, self.call
        self._beats += 1
        if call:
            call.count_jumps()
        if self._beats.bit_count() == 1:
            m.shut.difference_update(self._resting)
            self._resting = []
        if not self._beats % _WINDOW:
            self.jumps = _spared(m) - self.explained
            self.jumped_at = self._beats if self.jumps else self.jumped_at
            self.explained = _spared(m)
        if call is None:
            return frame
        call.beats += 1
        call.record.beats += 1
        is_due = call.record.beats >= call.record.next_try and self.may_start(call.record)
        return (self._start_again, frame) if is_due else frame

    def may_start(self, record: _Record) -> bool:
        """Not while the planner looks on, nor while the machine needs exact reasons to jump."""
        if self.m.trials:
            return False
        if record.beats * SLICE > _HEAVY * record.watched:
            return self.jumps <= _WINDOW
        return self._beats > 2 * self.jumped_at + _WINDOW

    def _start_again(self, m: Machine, frame: Frame) -> Step:
        call = self.call
        if call is None or m.trials:
            return frame[1]
        if not call.is_intact():
            call.record.is_hot = True
            call.end()
            return frame[1]
        gate, record, args, w, k = call.gate, call.record, call.args, call.w, call.k
        mark, wasted = m.trail.index(call), 0 if call.answers else m.inferences() - call.since
        with taken_back(m.trail[mark:]):
            answers = self.start(gate, record, args, call)
        if not answers:
            if gate.predicate in m.shut:
                call.end()
            return frame[1]
        m.cut(call.level)
        m.undo(mark)
        m.granted -= wasted
        m.limits.inferences -= wasted
        if call.answers and m.reasons:  # the choices that were cut had saved why those failed
            w = BELOW[len(m.choices)]
        return answers.give(m, (gate.again, *args), gate.pins, w, k)

    def start(
        self, gate: Gate, record: _Record, args: Frame, again: _Watched | None
    ) -> Answers | None:
        """The call's answers from direct code, or None if the machine is to run it."""
        m = self.m
        if m.limits.budgets:  # the program itself counts inferences
            return None
        session = self.session or self._open_session()
        effort = record.effort if not again else None
        if effort is None or not record.calls % _REVIEW:
            effort = self._effort(record, again)
            record.effort = None if again else effort
        try:
            answers = session.start(m, gate.predicate, args, effort)
        except Later:
            record.is_hot, record.effort, record.next_try = False, None, record.beats * 1.5 + 1
            return None
        except Refused as refusal:
            self.refusals[gate.predicate] = refusal
            (self._rest if refusal.may_lapse else m.shut.add)(gate.predicate)
            return None
        record.is_hot = not session.is_beaten
        if session.is_beaten:
            record.next_try = inf
        record.calls += 1
        toll = _TOLL + answers.call.cost // _COMPOUNDS_PER_INFERENCE
        record.gain += session.runner.last - toll
        if not record.calls % _REVIEW and m.direct != "always":
            if record.gain < 0 and record.compounds > _REVIEW and answers.call.cost > _REVIEW:
                record.compounds = _REVIEW  # large inputs will be open ones
            elif record.gain < 0 and not answers.has_more:
                self._rest(gate.predicate)
            record.gain = 0
        return answers

    def _rest(self, predicate: Predicate) -> None:
        """Shut its gate until the query has done twice as much work."""
        self.m.shut.add(predicate)
        self._resting.append(predicate)

    def _open_session(self) -> Session:
        from prolog_ib.direct.entry import Session

        self.session = Session(self.m)
        return self.session

    def _effort(self, record: _Record, again: _Watched | None) -> Effort:
        from prolog_ib.direct.entry import Effort, Odds

        m = self.m
        if not record.odds and m.reasons:
            record.odds = Odds(record.beats * SLICE, record.skipped)
        beats = self._beats + m.direct_inferences // _DIRECT_BEAT
        return Effort(
            inf if m.direct == "always" else _LINES + _LINES_PER_BEAT * beats,
            record.compounds + (again.beats * _COMPOUNDS_PER_BEAT if again else 0),
            None if again and again.answers else record.odds,
            record.has_chosen is False,
            again.answers if again else None,
        )
