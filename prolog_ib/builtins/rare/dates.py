"""Dates from text."""

from __future__ import annotations

from contextlib import suppress
from datetime import UTC, date, datetime
from email.utils import parsedate_to_datetime
from typing import TYPE_CHECKING

from prolog_ib.builtins.arguments import expected, integer, text
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import Term, fresh, is_compound
from prolog_ib.terms.errors import domain_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine

_PARSERS = {"iso_8601": datetime.fromisoformat, "rfc_1123": parsedate_to_datetime}


@builtin("parse_time")
def parse_time_as(m: Machine, given: Term, form: Term, stamp: Term) -> bool:
    for name, parse in _PARSERS.items():
        with suppress(ValueError, OverflowError):
            moment = parse(text(given))
            is_day = ":" not in text(given) and "T" not in text(given)  # which starts at UTC
            moment = moment.replace(tzinfo=UTC) if is_day else moment
            return m.unify(form, name) and m.unify(stamp, moment.timestamp())
    return False


@builtin("parse_time")
def parse_time(m: Machine, given: Term, stamp: Term) -> bool:
    return parse_time_as(m, given, fresh(), stamp)


@builtin("day_of_the_year", reads="?-")
def day_of_the_year(m: Machine, day: Term, number: Term) -> bool:
    if not is_compound(day, "date", 3):
        raise expected("date", day)
    try:
        return m.unify(number, date(*map(integer, day[1:])).timetuple().tm_yday)
    except (ValueError, OverflowError):
        raise domain_error("date", day) from None
