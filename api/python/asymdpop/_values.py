"""Turns the caller's objects into the values and costs that a problem can hold."""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

Plain = bool | int | float | str


def compared_as_printed(compare: Callable[[float, Any], bool]) -> Callable[[Any, Any], bool]:
    def method(self: ShortFloat, other: Any) -> bool:
        is_own = isinstance(other, numbers.Real) and other == self.widened
        return compare(float(self), float(self) if is_own else other)
    return method


class ShortFloat(float):
    """A float32 or float16 as NumPy prints it: 0.1, which also equals 0.10000000149..."""

    widened: float
    __hash__ = float.__hash__
    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(compared_as_printed, (
        operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge))


def has_short_floats(data: object) -> bool:
    dtype = getattr(data, "dtype", None)
    return getattr(dtype, "char", None) in ("e", "f")


def unboxed(value: Any) -> Any:
    """Returns Python's own number or string for one of NumPy's."""
    is_scalar = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    if not is_scalar or value.dtype.kind in "mM":
        return value
    plain = value.item()
    if not has_short_floats(value) or not math.isfinite(plain) or plain.is_integer():
        return plain
    short = ShortFloat(sys.modules["numpy"].format_float_scientific(value[()]))
    short.widened = plain
    return short


def items_of(items: Iterable[Any]) -> list[Any]:
    """Lists them without widening short floats, as pandas would."""
    if has_short_floats(items) and hasattr(items, "to_numpy"):
        return list(items.to_numpy())
    return list(items)


def is_plain(value: object) -> bool:
    if isinstance(value, int):
        return abs(value) < 2 ** 63
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, str)


def stand_in(value: object) -> Plain:
    """A value that a file cannot hold, such as a date or a tuple, travels as its text."""
    value = unboxed(value)
    if isinstance(value, (int, float)) and is_plain(value):
        if isinstance(value, bool):
            return value
        return int(value) if isinstance(value, int) else float(value)
    return str.__str__(value) if isinstance(value, str) else str(value)


def as_cost(value: object) -> int | float | Decimal:
    """Raises TypeError unless it is a number."""
    value = unboxed(value)
    if isinstance(value, Decimal) and not value.is_nan():
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if not isinstance(value, numbers.Real) or value != value:
        raise TypeError(f"{value!r} is not a number")
    if isinstance(value, numbers.Rational) and value.denominator == 1:
        return int(value.numerator)
    return float(value)


def as_amount(value: object) -> int | float | Decimal:
    """Raises TypeError unless it is a finite number."""
    if not math.isfinite(amount := as_cost(value)):
        raise TypeError(f"{value!r} is not a finite number")
    return amount
