"""Time: statistics, the clock, sleep and dates."""

from __future__ import annotations

import os
import re
import time
from typing import TYPE_CHECKING

from prolog_ib.arithmetic import evaluate, measured
from prolog_ib.builtins.arguments import atom, expected, integer, one_of, text
from prolog_ib.builtins.streams.table import sink
from prolog_ib.builtins.streams.writing import put_text
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, Var, deref, is_compound, make_list
from prolog_ib.terms.errors import domain_error, representation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_EPOCH = time.time()
_NAP_SECONDS = 0.02
_DATE_ERRORS = (OverflowError, ValueError, OSError)


class _LastReadings(dict[str, int]):
    """What each key of `statistics/2` gave last time."""


def _float(m: Machine, term: Term) -> float:
    if type(deref(term)) not in (int, float):
        raise expected("float", deref(term))
    return float(evaluate(m, ("float", term)))


def _statistic(m: Machine, key: str) -> Term:
    match key:
        case "cputime" | "process_cputime":
            return time.process_time()
        case "inferences":
            return m.stats.inferences
        case "epoch" | "process_epoch":
            return _EPOCH
        case "stack_limit":
            return m.program.flags["stack_limit"]
        # There is one heap and there are no stacks: all that a query takes counts as global.
        case "stack" | "global" | "globalused" | "heapused":
            return m.limits.growth()
        case "memory" | "core" | "global_stack":
            return make_list([m.limits.growth(), 0])
        case "local" | "localused" | "trail" | "trailused":
            return 0
        case "local_stack":
            return make_list([0, 0])
        case "runtime":
            total = int(1000 * time.process_time())
        case "system_time":
            total = int(1000 * os.times().system)
        case "walltime":
            total = int(1000 * (time.time() - _EPOCH))
        case "real_time":
            total = int(time.time())
        case _:
            raise domain_error("statistics_key", key)
    readings = m.program.state(_LastReadings)
    last, readings[key] = readings.get(key, 0), total
    return make_list([total, total - last])


@builtin("statistics")
def statistics(m: Machine, key: Term, value: Term) -> bool:
    return m.unify(value, measured(m, _statistic(m, atom(key))))


@builtin("get_time")
def get_time(m: Machine, stamp: Term) -> bool:
    return m.unify(stamp, measured(m, time.time()))


@builtin("sleep")
def sleep(m: Machine, seconds: Term) -> bool:
    end = time.monotonic() + _float(m, seconds)
    sink(m).flush()
    while (left := end - time.monotonic()) > 0:
        time.sleep(min(left, _NAP_SECONDS))
        m.poll()
    return True


def _broken_down(stamp: float, west: int | None) -> time.struct_time:
    """A date in local time, or at so many seconds west of Greenwich."""
    try:
        return time.localtime(stamp // 1) if west is None else time.gmtime(stamp // 1 - west)
    except _DATE_ERRORS:
        raise representation_error("time") from None


@builtin("stamp_date_time")
def stamp_date_time(m: Machine, given: Term, date: Term, zone: Term) -> bool:
    stamp = _float(m, given)
    where: tuple[Term, ...]
    if type(zone) is Var or zone == "local":
        parts = _broken_down(stamp, None)
        where = (-parts.tm_gmtoff, parts.tm_zone, "true" if parts.tm_isdst > 0 else "false")
    else:
        where = (0, "UTC", "-") if zone == "UTC" else (integer(zone), "-", "-")
        parts = _broken_down(stamp, where[0])
    return m.unify(date, ("date", *parts[:5], parts.tm_sec + stamp % 1, *where)) and (
        type(zone) is not Var or m.unify(zone, "local")
    )


def _stamp(m: Machine, date: Term) -> tuple[float, int | None]:
    """The stamp of `date/9` or `date/3`, and its seconds west of Greenwich unless it is local."""
    from calendar import timegm

    if not is_compound(date, "date", 9) and not is_compound(date, "date", 3):
        raise expected("date", date)
    given = [deref(field) for field in (*date[1:], 0, 0, 0, None)[:7]]
    hour, minute, second = (0 if type(field) is Var else field for field in given[3:6])
    west = None if given[6] is None or type(given[6]) is Var else integer(given[6])
    years, month = divmod(integer(given[1]) - 1, 12)
    day, hour, minute = map(integer, (given[2], hour, minute))
    fields = (integer(given[0]) + years, month + 1, day, hour, minute, 0)
    try:
        whole = time.mktime((*fields, 0, 0, -1)) if west is None else timegm(fields) + west
        return whole + _float(m, second), west
    except _DATE_ERRORS:
        raise representation_error("time") from None


@builtin("date_time_stamp")
def date_time_stamp(m: Machine, date: Term, stamp: Term) -> bool:
    return m.unify(stamp, _stamp(m, date)[0])


@builtin("format_time")
def format_time(m: Machine, target: Term, template: Term, when: Term, locale: Term = None) -> bool:
    if locale is not None:
        one_of("locale", locale, "posix current")
    stamp, west = _stamp(m, when) if type(when) is tuple else (_float(m, when), None)
    parts = _broken_down(stamp, west)
    east = parts.tm_gmtoff if west is None else -west

    def expand(match: re.Match[str]) -> str:
        modifier, letter = match.groups()
        if letter == "f":
            places = int(modifier) if modifier.isdigit() else 6
            return f"{min(round(stamp % 1 * 10**places), 10**places - 1):0{places}}"
        if letter == "z":
            hours, minutes = divmod(abs(east) // 60, 60)
            return f"{'-' if east < 0 else '+'}{hours:02}{':' * (modifier == ':')}{minutes:02}"
        if letter == "s":
            return str(int(stamp // 1))
        try:
            return time.strftime("%c" if letter == "+" else f"%{letter}", parts)
        except _DATE_ERRORS:
            raise domain_error("time_format", match[0]) from None

    return put_text(m, target, re.sub(r"%([:EO1-9]?)([A-Za-z+%])", expand, text(template)))
