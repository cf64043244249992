"""Turns callables, lists, arrays, dicts and data frames into nested lists of costs."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from ._errors import BadInput, TooLarge, warn
from ._labels import look_up, parts_by_label, spellings, without_side_effects
from ._values import has_short_floats, unboxed

MOST_CELLS = 20_000_000
Axes = Sequence[tuple[str, Sequence[Any]]]


def tabulate(source: Any, axes: Axes, to_cost: Callable[[Any], object]) -> object:
    """Returns a level of lists for each of `axes`, which are variables with their values."""
    cells = math.prod(len(values) for _, values in axes)
    if cells > MOST_CELLS:
        raise TooLarge(f"its table would have {cells:,} cells, over the limit of {MOST_CELLS:,}; "
                       "write it as an expression in a string, so that it can be broken up")

    if len(axes) > 1 and isinstance(source, Mapping) and is_by_combination(source, axes):
        source = priced_by_combination(without_side_effects(source), axes)

    def where(chosen: tuple[Any, ...]) -> str:
        pairs = ", ".join(f"{name} = {value!r}" for (name, _), value in zip(axes, chosen))
        return f"with {pairs}: " if pairs else ""

    def fill(part: Any, chosen: tuple[Any, ...]) -> object:
        if len(chosen) == len(axes):
            entry = source(*chosen) if callable(source) else part
            try:
                return to_cost(entry)
            except (TypeError, OverflowError) as error:
                raise BadInput(f"{where(chosen)}{error}; give one for each combination") from None
        name, values = axes[len(chosen)]
        try:
            parts = [part] * len(values) if callable(source) else parts_of(part, values)
        except LookupError as error:
            raise BadInput(f"{where(chosen)}{error.args[0]} of {name}; give one for each, the "
                           "first variable being the outer index") from None
        return [fill(inner, (*chosen, value)) for inner, value in zip(parts, values)]

    return fill(source, ())


def is_by_combination(table: Mapping[Any, Any], axes: Axes) -> bool:
    """Tells {(a, b): cost} from {a: {b: cost}}, even if the values of a are tuples."""
    def is_cost(entry: object) -> bool:
        return isinstance(unboxed(entry), numbers.Number)

    if table:
        return any(isinstance(key, tuple) and len(key) == len(axes) and is_cost(entry)
                   for key, entry in table.items())
    try:
        return is_cost(without_side_effects(table)[tuple(values[0] for _, values in axes)])
    except (KeyError, TypeError):
        return False


def priced_by_combination(table: Mapping[Any, Any], axes: Axes) -> Callable[..., object]:
    def price(*chosen: Any) -> object:
        try:
            return look_up(table, chosen)
        except KeyError:
            names = ", ".join(name for name, _ in axes)
            raise BadInput(f"there is no cost for the combination {chosen!r} of {names}; give one "
                           "for each, or a defaultdict") from None

    labels = [{label for value in values if isinstance(value, Hashable)
               for label in spellings(value)} for _, values in axes]
    if hasattr(table, "__missing__") and table and not any(
            all(part in known for part, known in zip(key, labels))
            for key in table if isinstance(key, tuple)):
        warn(f"no key, not even {next(iter(table))!r}, is a combination of the values, so all get "
             "the default; list them in the variables' order")
    return price


def parts_of(table: Any, values: Sequence[Any]) -> list[Any]:
    """A dict and a data frame go by value, and a list or an array by position."""
    if isinstance(table, Mapping) or hasattr(table, "loc"):
        return parts_by_label(table, values)
    if has_short_floats(table) and table.ndim > 0:
        table = list(getattr(table, "A", table))  # The rows of a matrix would be matrices.
    table = table.tolist() if hasattr(table, "tolist") else table
    count = len(table) if isinstance(table, Sequence) and not isinstance(table, str) else "no"
    if count != len(values):
        raise LookupError(f"there are {count} items for the {len(values)} values")
    return list(table)
