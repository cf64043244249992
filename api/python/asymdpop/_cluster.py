"""A local cluster whose parties stay, and solve again after a change."""

from __future__ import annotations

import contextlib
import os
import subprocess
import weakref
from collections.abc import Iterable
from typing import Any

from ._calls import FilePath, Source, flags_for, result_of
from ._errors import Error
from ._executable import Ending, Listener, OnProgress, command_for
from ._problem import Problem, load
from ._process import SECONDS_TO_STOP
from ._results import Result
from ._updates import patch_between, update


class Cluster:
    """What `start` returns. Use it from one thread at a time, in a `with` statement."""

    def __init__(self, problem: Problem, on_progress: OnProgress | None,
                 options: dict[str, object]) -> None:
        self._solved = problem
        self._problem = problem.copy()
        self._on_progress = on_progress
        self._options = options
        text = problem._as_text()
        # In a session of its own, it is not ended by a Ctrl-C that is meant for something else.
        self._process = subprocess.Popen(
            command_for(["start", *flags_for(options)]), stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, start_new_session=True)
        self._close = weakref.finalize(self, end_cluster, self._process)
        if (ending := self._ask("start", text)).code != 0:
            raise ending.exception()

    def __enter__(self) -> Cluster:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def update(self, name: str, costs: Any, *,
               variables: str | Iterable[str] | None = None) -> None:
        """Gives a constraint new costs for the next `solve`, in any form that `Problem.cost` takes.

        A rule takes what `require` does too. They are on the constraint's own variables and any
        more that an expression names, unless `variables` are given. A use takes a new amount, and a
        resource a new capacity. A mistake changes nothing.
        """
        self._require_open()
        update(self._problem, name, costs, variables)

    def solve(self) -> Result:
        """Solves the problem as it is now, in one round.

        If the updates since the last round are refused, they are all dropped. If it is interrupted
        or a process has died, the cluster is closed.
        """
        try:
            patch = patch_between(self._solved, self._problem)
            ending = self._ask("solve", self._problem._as_text()) if patch is None else self._ask(
                "patch", patch)
            if not ending.output:
                raise ending.exception()
            self._solved = self._problem
        finally:
            self._problem = self._solved.copy()
        return result_of(ending, self._solved, self._options, None)

    def close(self) -> None:
        """Ends all processes. It may be called twice."""
        self._close()

    def _require_open(self) -> None:
        if not self._close.alive:
            raise Error("the cluster is closed; start another")

    def _ask(self, word: str, text: str) -> Ending:
        self._require_open()
        assert self._process.stdin and self._process.stderr
        data = text.encode()
        listener = Listener(self._on_progress)
        try:
            # If it has ended, its own error says why.
            with contextlib.suppress(BrokenPipeError):
                self._process.stdin.write(f"{word} {len(data)}\n".encode() + data)
                self._process.stdin.flush()
            while listener.code is None and (line := self._process.stderr.readline()):
                listener.hear(line)
        finally:
            if listener.code is None or listener.has_exited:
                self.close()
        return listener.ending(listener.result, self._process.returncode)


def end_cluster(process: subprocess.Popen[bytes]) -> None:
    try:
        process.communicate(b"end 0\n", timeout=SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()  # Its parties end when it does.
        process.wait()


def start(problem: Source, *, on_progress: OnProgress | None = None, **options: object) -> Cluster:
    """Starts a process for each agent, and keeps them for as many rounds as are asked for.

    The options are those of `solve`, and `keep_rounds`. The problem itself is never changed.
    """
    if isinstance(problem, Problem):
        return Cluster(problem.copy(), on_progress, options)
    paths: list[FilePath] = [problem] if isinstance(problem, (str, os.PathLike)) else list(problem)
    return Cluster(load(*paths), on_progress, options)
