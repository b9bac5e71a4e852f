"""The cells of each row of a table, whatever kind of table it is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from prolog_ib.errors import PrologError


class Frame(Protocol):
    """A data frame of pandas or Polars, or a table of PyArrow."""

    @property
    def columns(self) -> Any: ...


def cells_of(name: str, rows: Any) -> Iterator[Iterable[object]]:
    """Rows whose cells have names are put in the order of the first such row."""
    columns: dict[object, None] | None = None
    for number, row in enumerate(_rows_of(name, rows), 1):
        if type(row) is tuple or type(row) is list:
            yield row
        elif not (record := _record(row)):
            yield _sequence(row)
        else:
            columns = columns or dict.fromkeys(record)
            if record.keys() == columns.keys():
                yield [record[column] for column in columns]
            elif isinstance(row, tuple) and columns.keys().isdisjoint(record):
                yield row  # a named tuple of another kind still has an order
            else:
                raise PrologError(f"row {number} of {name} {_difference(record, columns)}")


def _rows_of(name: str, table: Any) -> Iterable[object]:
    # To iterate over a data frame gives its columns, or their names.
    rows = table
    if hasattr(table, "columns"):
        if hasattr(table, "itertuples"):
            rows = table.itertuples(index=False, name=None)
        elif hasattr(table, "iter_rows"):
            rows = table.iter_rows()
        elif hasattr(table, "to_pylist"):
            rows = table.to_pylist()
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise PrologError(f"the rows of {name} must be an iterable, not {type(rows).__name__}")
    return rows


def _record(row: Any) -> Mapping[Any, object] | None:
    """The cells by name, for a mapping, a named tuple or a dataclass."""
    if isinstance(row, Mapping):
        return row
    if isinstance(row, tuple) and hasattr(row, "_fields"):
        record = dict(zip(row._fields, row))
        return record if len(record) == len(row) else None  # a join may repeat a name
    return fields_of(row)


def fields_of(value: Any) -> dict[str, object] | None:
    """None for anything but an instance of a dataclass."""
    if not hasattr(type(value), "__dataclass_fields__"):
        return None
    from dataclasses import fields

    return {field.name: getattr(value, field.name) for field in fields(value)}


def _sequence(row: Any) -> Iterable[object]:
    # A row may be iterable only through `__getitem__`, as some database drivers' are.
    is_row = hasattr(row, "__iter__") or (hasattr(row, "__getitem__") and hasattr(row, "__len__"))
    return row if is_row and not isinstance(row, (str, bytes)) else (row,)


def _difference(record: Mapping[Any, object], columns: dict[object, None]) -> str:
    missing = ", ".join(repr(column) for column in columns if column not in record)
    extra = ", ".join(repr(key) for key in record if key not in columns)
    faults = [f"lacks {missing}"] * bool(missing) + [f"has {extra}"] * bool(extra)
    return f"{' and '.join(faults)}, unlike the first row"
