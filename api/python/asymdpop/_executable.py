"""Runs the executable, and turns what it reports into callbacks, warnings and exceptions."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import BadInput, Error, RunFailed, TooLarge, warn
from ._process import communicate
from ._results import Progress

OnProgress = Callable[[Progress], object]


def find_executable() -> str:
    named = os.environ.get("ASYMDPOP_EXECUTABLE")
    found = shutil.which(named or str(Path(__file__).parent / "bin" / "asymdpop"))
    if found is None:
        raise Error(f"there is no executable {named or 'in the asymdpop package'}; install the "
                    "package with pip, or set ASYMDPOP_EXECUTABLE to the program's path")
    return found


def as_argument(path: str | os.PathLike[str]) -> str:
    """No file is taken for an option, or for standard input."""
    text = os.fspath(path)
    return os.path.join(".", text) if text.startswith("-") else text


@dataclass(frozen=True)
class Ending:
    """The `code` is None if the executable did not reach its end."""

    code: int | None
    output: bytes
    errors: str

    def json(self, parse_float: Callable[[str], object] = float) -> dict[str, Any]:
        """Raises the error of a call that printed no result."""
        try:
            printed: dict[str, Any] = json.loads(self.output, parse_float=parse_float)
        except json.JSONDecodeError:
            raise self.exception() from None
        return printed

    def exception(self) -> Error:
        kinds: dict[int | None, type[Error]] = {2: BadInput, 3: TooLarge}
        return kinds.get(self.code, RunFailed)(self.errors)


class Listener:
    """Passes on the events of one call, and keeps those that tell how it ended."""

    def __init__(self, on_progress: OnProgress | None) -> None:
        self.on_progress = on_progress
        self.code: int | None = None
        self.has_exited = False
        self.result = b""
        self.errors: list[str] = []

    def hear(self, line: bytes) -> None:
        event = event_in(line)
        kind = event["event"]
        if kind in ("exit", "done"):
            self.code, self.has_exited = int(event["text"]), kind == "exit"
        elif kind == "result":
            self.result = event["text"].encode()
        elif kind == "error":
            self.errors.append(event["text"])
        elif kind == "warning":
            warn(event["text"])
        elif self.on_progress is not None and kind == "standing":
            self.on_progress(Progress(phase="searching", cost=event["cost"], bound=event["bound"]))
        elif self.on_progress is not None:
            self.on_progress(Progress(phase=event.get("phase", kind),
                                      fraction=event.get("fraction"), text=event.get("text")))

    def ending(self, output: bytes, system_code: int | None) -> Ending:
        # The system's code is 0 whenever the caller ignores SIGCHLD, so it is only a last word.
        return Ending(self.code, output,
                      "\n".join(self.errors) or f"asymdpop ended early, with {system_code}")


def command_for(arguments: Sequence[str]) -> list[str]:
    command = [find_executable(), "--python", *arguments]
    if any("\0" in word for word in command):
        raise BadInput("a path or an option has a null character; remove it")
    return command


def run(arguments: Sequence[str], piped: str = "", on_progress: OnProgress | None = None,
        stop: threading.Event | None = None) -> Ending:
    """Whatever interrupts this, the executable has ended all its processes before it returns."""
    listener = Listener(on_progress)
    system_code, output = communicate(command_for(arguments), piped.encode(), listener.hear, stop)
    return listener.ending(output, system_code)


def event_in(line: bytes) -> dict[str, Any]:
    with contextlib.suppress(ValueError):
        if isinstance(event := json.loads(line), dict) and "event" in event:
            return event
    # The system's loader, for one, writes plain text.
    return {"event": "error", "text": line.decode(errors="replace").strip()}
