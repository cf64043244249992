"""Refuses an expression that would give another result on the texts of values than on the values.

A value that a file cannot hold travels as its text, in which 10 comes before 9.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import keyword
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import Any

from ._errors import BadInput
from ._executable import run
from ._tables import Axes
from ._values import is_plain, stand_in

Moment = datetime | time


def variables_in(expression: str) -> list[str]:
    """Returns the names that it reads, in the order in which they first stand there."""
    names: list[str] = run(["outline"], json.dumps([expression])).json()["variables"]
    return names


def check_expressions(expressions: Mapping[str, str], values: Mapping[str, list[Any]]) -> None:
    as_text = {name for name, listed in values.items() if not all(map(is_plain, listed))}
    if not as_text or not expressions:
        return
    ending = run(["outline"], json.dumps(list(expressions.values())))
    if ending.code != 0:
        raise ending.exception()
    for name, outline in zip(expressions, map(json.loads, ending.output.splitlines())):
        for variable in filter(as_text.__contains__, outline["variables"]):
            for value in values[variable]:
                if not is_plain(value) and not is_moment(value):
                    raise BadInput(f"{name!r}: an expression cannot use the values of {variable}, "
                                   f"such as {value!r}; use strings or finite numbers of 64 bits "
                                   "for them, or give a callable")
        used = [value for variable in outline["variables"] if variable in outline["whole"]
                for value in values.get(variable, ())]
        texts = outline["texts"] + [(value, False) for value in used if isinstance(value, str)]
        moments = {str(value): moment_of(value) for value in used if is_moment(value)}
        if moments and (pair := misordered(moments, texts)):
            raise BadInput(f"{name!r}: an expression sees dates and times as text, and so would "
                           f"compare {pair[0]!r} with {pair[1]!r} wrongly; write all in one form "
                           "and one time zone, or give a callable")


def literal(value: object) -> str:
    """An expression has fewer escapes than `repr` uses."""
    plain = stand_in(value)
    escapes = {ord(letter): repr(letter)[1:-1] for letter in "\\\n\r\t"} | {ord("'"): "\\'"}
    return f"'{plain.translate(escapes)}'" if isinstance(plain, str) else repr(plain)


def as_look_up(table: Any, axes: Axes) -> str:
    """Writes nested lists as an expression, which is how a file has the amount of a use."""
    for name, values in axes:
        is_usable = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
        if not is_usable or len(set(map(stand_in, values))) < len(values):
            raise BadInput(f"an amount cannot depend on {name!r}; give that variable a name of "
                           "letters, digits and underscores, and no two values that are equal")

    def written(part: Any, depth: int) -> str:
        if depth == len(axes):
            return str(part)
        return "{" + ", ".join(f"{literal(value)}: {written(inner, depth + 1)}"
                               for value, inner in zip(axes[depth][1], part)) + "}"

    return written(table, 0) + "".join(f"[{name}]" for name, _ in axes)


def misordered(moments: Mapping[str, Moment],
               texts: Iterable[tuple[str, bool]]) -> tuple[str, str] | None:
    """Finds two texts whose order is not that of the dates or times that they stand for."""
    for kind in (datetime, time):
        alike = sorted(text for text, moment in moments.items() if isinstance(moment, kind))
        for text, later in itertools.pairwise(alike):
            if order(moments[text], moments[later]) != -1:
                return text, later
        for written, asks_what_is_before in texts:
            if (meant := parsed(written, kind)) is None:
                continue
            for text in alike:
                # A time that is written without a zone is on the value's own clock.
                value = moments[text] if meant.tzinfo else moments[text].replace(tzinfo=None)
                right, seen = order(value, meant), order(text, written)
                if right != seen and not (asks_what_is_before and (right, seen) == (0, 1)):
                    return text, written
    return None


def order(one: Any, other: Any) -> int | None:
    try:
        return int(one > other) - int(one < other)
    except TypeError:
        return None  # Only one of them has a zone.


def is_moment(value: object) -> bool:
    # The missing time of pandas is a datetime that equals nothing.
    return isinstance(value, (date, time)) and value == value


def moment_of(value: date | time) -> Moment:
    return value if isinstance(value, (datetime, time)) else datetime.combine(value, time())


def parsed(text: str, kind: type[Moment]) -> Moment | None:
    # An hour may lack its zero, and Python 3.10 does not read Z.
    text = ("0" if text[1:2] == ":" else "") + text.replace("Z", "+00:00")
    if kind is datetime or ":" in text:
        with contextlib.suppress(ValueError):
            return kind.fromisoformat(text)
    return None
