"""Finds the part of a dict, a Series or a DataFrame that belongs to a value."""

from __future__ import annotations

import contextlib
import copy
import itertools
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from typing import Any

from ._values import ShortFloat


def spellings(value: Any) -> Iterator[Any]:
    """Gives the value, and then the labels that mean the same without being equal to it."""
    yield value
    if isinstance(value, ShortFloat):
        yield value.widened
    elif isinstance(value, datetime):
        if value == value and value.tzinfo is None and value.time() == time():
            yield value.date()
    elif isinstance(value, date):
        yield datetime.combine(value, time())
    elif isinstance(value, tuple):
        yield from itertools.product(*map(spellings, value))


def look_up(table: Mapping[Any, Any], value: Any) -> Any:
    """Raises KeyError unless the table has the value, or a default."""
    try:
        return table[next((key for key in spellings(value) if key in table), value)]
    except TypeError:
        raise KeyError(value) from None  # It cannot be hashed.


def without_side_effects(table: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Reading a defaultdict would add to it."""
    return copy.copy(table) if isinstance(table, defaultdict) else table


def parts_by_label(table: Any, values: Sequence[Any]) -> list[Any]:
    """Raises LookupError for a value that the table lacks or has twice."""
    pandas = sys.modules.get("pandas")
    try:
        if pandas is not None and isinstance(table, (pandas.Series, pandas.DataFrame)):
            return list(rows_of(pandas, table, values))
        if isinstance(table, Mapping):
            table = without_side_effects(table)
            return [look_up(table, value) for value in values]
        return [table.loc[value] for value in values]
    except KeyError as error:
        raise LookupError(f"there is no cost for the value {error}") from None


def rows_of(pandas: Any, table: Any, values: Sequence[Any]) -> Iterator[Any]:
    """`loc` would take a tuple for several axes, and give a row's cells one type."""
    index = table.index
    is_frame = isinstance(table, pandas.DataFrame)
    columns = [column.array for _, column in table.items()] if is_frame else [table.array]
    outer = index.get_level_values(0)
    for value in values:
        # A tuple spans levels, unless it is a label of the first.
        spans = isinstance(value, tuple) and index.nlevels > 1 and not any(
            isinstance(label, tuple) for label in outer[:1])
        levels = len(value) if spans else 1
        rows = positions_in(pandas, index if spans else outer, value)
        if levels < index.nlevels:
            yield table.iloc[rows].droplevel(list(range(levels)))
        elif len(rows) > 1:
            raise LookupError(f"{len(rows)} rows or columns are for the value {value!r}")
        else:
            cells = [column[rows[0]] for column in columns]
            yield pandas.Series(cells, table.columns, object) if is_frame else cells[0]


def positions_in(pandas: Any, index: Any, value: Any) -> list[int]:
    if type(value) is date and isinstance(index, pandas.DatetimeIndex):
        labels = [pandas.Timestamp(value, tz=index.tz)]
    else:
        labels = list(spellings(value))[::-1 if index.inferred_type == "date" else 1]
    for label in labels:
        with contextlib.suppress(KeyError, TypeError, pandas.errors.InvalidIndexError):
            found = index.get_loc(label)  # This is a position, a slice or a mask.
            if pandas.api.types.is_integer(found):
                return [found]
            if rows := list(pandas.RangeIndex(len(index))[found]):
                return rows
    # pandas does not find a tuple that its index repeats.
    if type(value) is tuple and (rows := [row for row, one in enumerate(index) if one == value]):
        return rows
    raise KeyError(value)
