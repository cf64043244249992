"""Refuses an expression that would give another result on the texts of values than on the values.

A value that a file cannot hold travels as its text, in which 10 comes before 9.
"""

from __future__ import annotations

import contextlib
import itertools
import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import Any

from ._errors import BadInput
from ._executable import run
from ._values import is_plain

Moment = datetime | time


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
