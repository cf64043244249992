"""One function for each command that is driven from Python."""

from __future__ import annotations

import contextlib
import os
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._errors import BadInput
from ._executable import Ending, OnProgress, as_argument, run
from ._problem import Problem
from ._results import Audit, Best, Plan, Result
from ._values import unboxed

FilePath = str | os.PathLike[str]
Source = Problem | FilePath | Sequence[FilePath]


def solve(problem: Source, *, on_progress: OnProgress | None = None,
          stop: threading.Event | None = None, **options: object) -> Result:
    """Solves a problem, a file or several, with a process for each agent.

    Each option of `asymdpop solve` is a keyword, as in `secure=True` or `memory_limit="2G"`. The
    logs are kept only with `run_dir` or `log_payloads`. Setting `stop` ends the run early.
    """
    files, piped = input_for(problem)
    with scratch_folder(options) as scratch:
        flags = flags_for({**options, **scratch})
        ending = run(["solve", "--json", *flags, *files], piped, on_progress, stop)
    return result_of(ending, problem, options, stop)


def join(agent_file: FilePath | Problem | None = None, problem: Problem | None = None, *,
         on_progress: OnProgress | None = None, stop: threading.Event | None = None,
         **options: object) -> Result:
    """Takes part in a cluster as one agent, and returns when the run is over.

    The options are those of `asymdpop agent`. With `cluster` and `key`, give only the agent's part
    of the problem, as a file or a Problem. Otherwise `agent_file` has the `party` section. A
    Problem reaches the agent's process through a pipe, and is never written to a disk.
    """
    if options.get("stay"):
        raise BadInput("join returns one result; run 'asymdpop agent --stay', or call start")
    if isinstance(agent_file, Problem):
        if problem is not None:
            raise BadInput("an agent has one part of the problem; give one Problem")
        agent_file, problem = None, agent_file
    files = [] if agent_file is None else [as_argument(agent_file)]
    piped = "" if problem is None else problem._as_share()
    with scratch_folder(options) as scratch:
        flags = flags_for({**options, **scratch}) + (["--problem=-"] if piped else [])
        ending = run(["agent", "--json", *flags, *files], piped, on_progress, stop)
    return result_of(ending, problem, options, stop)


def plan(problem: Source, *, on_progress: OnProgress | None = None, **options: object) -> Plan:
    """Tells what solving would take, without solving. The options are those of `asymdpop plan`."""
    files, piped = input_for(problem)
    ending = run(["plan", "--json", *flags_for(options), *files], piped, on_progress)
    printed = ending.json()
    if ending.code != 0 and not printed.get("pruning"):
        raise ending.exception()
    return Plan(estimated_seconds=printed.get("estimated_seconds"),
                peak_memory_bytes=printed.get("peak_memory_bytes"),
                max_table_cells=printed.get("max_table_cells"), messages=printed.get("messages"),
                pruned=printed["pruning"] is not None, refusal=printed["error"],
                searches=printed.get("search") is not None, details=printed)


def audit(result_or_folder: Result | FilePath, problem: Problem | FilePath | None = None,
          **options: object) -> Audit:
    """Measures what a run with `log_payloads=True` gave away.

    One agent's run needs that agent's `problem`. The options are those of `asymdpop audit`.
    """
    folder = result_or_folder.run_dir if isinstance(result_or_folder, Result) else result_or_folder
    if folder is None:
        raise BadInput("the run kept no logs; solve again with log_payloads=True")
    files, piped = ([], "") if problem is None else input_for(problem)
    flags = flags_for(options) + [f"--problem={file}" for file in files]
    ending = run(["audit", "--json", *flags, as_argument(folder)], piped)
    printed = ending.json()
    if ending.code != 0:
        raise ending.exception()
    readers: dict[tuple[str, str], set[str]] = {}
    for part in printed["by_function"] + printed["by_unary_function"]:
        readers.setdefault((part["owner"], part["constraint"]), set()).update(part["exposed_to"])
    return Audit(private_constraints=len(readers),
                 exposed={name: sorted(agents) for name, agents in readers.items() if agents},
                 complete=printed["complete"], caveats=printed["caveats"], details=printed)


def input_for(problem: Source) -> tuple[list[str], str]:
    """Returns the files to name, and the text to pipe in."""
    if isinstance(problem, Problem):
        return ["-"], problem._as_text()
    paths = [problem] if isinstance(problem, (str, os.PathLike)) else problem
    return list(map(as_argument, paths)), ""


def flags_for(options: Mapping[str, object]) -> list[str]:
    """The executable judges them. Each is one word, whatever its value holds."""
    def spelt(value: object) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
            value = ",".join(map(str, value))
        return f":{value}" if value is None or isinstance(value, bool) else f"={value}"

    return [f"--keyword={name}{spelt(unboxed(value))}" for name, value in options.items()]


def keeps_logs(options: Mapping[str, object]) -> bool:
    return bool(options.get("run_dir") or options.get("log_payloads"))


@contextlib.contextmanager
def scratch_folder(options: Mapping[str, object]) -> Iterator[dict[str, str]]:
    """Gives the option for a run folder that is removed again, unless the logs are wanted."""
    if keeps_logs(options):
        yield {}
        return
    with tempfile.TemporaryDirectory(prefix="asymdpop-") as folder:
        yield {"run_dir": folder}


def result_of(ending: Ending, problem: Source | None, options: Mapping[str, object],
              stop: threading.Event | None) -> Result:
    def values_in(part: Mapping[str, Any]) -> dict[str, Any]:
        values = dict(part.get("assignment", {}))
        return problem._restore(values) if isinstance(problem, Problem) else values

    was_stopped = stop is not None and stop.is_set()
    had_not_begun = was_stopped and ending.code is None and not ending.output
    printed: dict[str, Any] = {"status": "failed"} if had_not_begun else ending.json()
    status, best = "timeout" if printed.get("timed_out") else printed["status"], printed.get("best")
    if status == "failed" and was_stopped:
        status = "stopped"
    costs = {agent["name"]: agent["cost"] for agent in printed.get("agents", ())}
    costs[printed.get("agent")] = printed.get("own_cost")
    folder = printed.get("run_dir")
    result = Result(
        status=status, cost=printed.get("cost"), assignment=values_in(printed),
        best=Best(assignment=values_in(best), cost=best["cost"], bound=best["bound"],
                  gap=best["gap"]) if best else None,
        costs={agent: cost for agent, cost in costs.items() if cost is not None},
        conflict=printed.get("conflict"), absent=printed.get("absent", []),
        run_dir=Path(folder).absolute() if folder and keeps_logs(options) else None,
        round=printed.get("round"), details=printed)
    # A stop that comes just after the answer ends the executable without a code.
    is_answered = ending.code in (0, None) and not printed.get("error")
    if is_answered or status in ("timeout", "stopped", "not_found") or (
            status == "too_large" and best):
        return result
    error = ending.exception()
    error.result = result if folder else None
    raise error
