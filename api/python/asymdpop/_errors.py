"""The exceptions, which carry the executable's own messages."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Result


class Error(Exception):
    """Its message names the cause and the remedy. If a run had begun, `result` is what it left."""

    result: Result | None = None


class BadInput(Error, ValueError):
    """The problem, a file or an option is wrong."""


class TooLarge(Error):
    """The problem is over a limit, and no assignment was found."""


class RunFailed(Error):
    """A party died, was lost or broke the protocol."""


class ModelWarning(UserWarning):
    """The problem is valid, but may not say what you meant."""


def warn(message: str) -> None:
    """Points at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, level)
