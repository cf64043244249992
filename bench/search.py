"""Measures how near `solve --search` comes to the best known cost, on real processes.

usage: bench/search.py EXECUTABLE [NAME...] [--seconds SECONDS]

Prints a Markdown table. The best known cost is the least that toulbar2, a pruned run or the search
itself finds in the same time. It fails if the search beats a proven optimum.
"""
import argparse
import asyncio
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from problems import make_problem
from secure import time_distant_run
from solve import Timing, as_wcsp, last_cost

DISTANT = "meetings-distant"
NAMES = ("meetings", "haulage", "wifi", "charging-20x8", "charging-40x12", "random-70-domain-10",
         "grid-12x12", "priorities", DISTANT)
ROUND_TRIP = 0.020
# Distant members get so many times the seconds.
DISTANT_FACTOR = 6


class Known(NamedTuple):
    cost: int
    is_unproven: bool
    finder: str


def timed(folder: Path, *command: object) -> Timing:
    began = time.perf_counter()
    run = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    return Timing(time.perf_counter() - began, run.stdout)


def known_costs(executable: str, problem: Path, seconds: int) -> list[Known]:
    known = []
    wcsp = as_wcsp(executable, problem)
    theirs = timed(problem.parent, "toulbar2", wcsp, f"-timer={seconds}").output
    if (cost := last_cost("(?:New solution|Optimum): ", theirs, problem)) is not None:
        known.append(Known(cost, "Optimum:" not in theirs, "toulbar2"))
    pruned = json.loads(timed(problem.parent, executable, "solve", problem, "--json",
                              "--prune", "on", "--timeout", seconds).output)
    if pruned["best"]:
        known.append(Known(pruned["best"]["cost"], pruned["status"] != "optimal", "pruning"))
    return known


def print_row(title: str, run: Timing, known: list[Known]) -> None:
    result = json.loads(run.output)
    if not result["best"]:
        print(f"| {title} | {result['status']} | | | {run.seconds:.1f} s | | |", flush=True)
        return
    cost, metrics = result["best"]["cost"], result["metrics"]
    if any(cost < one.cost and not one.is_unproven for one in known):
        sys.exit(f"the search on {title} gives {cost}, which is below a proven optimum")
    best = min([*known, Known(cost, result["status"] != "optimal", "the search")],
               key=lambda one: (one.cost, one.is_unproven))
    print(f"| {title} | {cost:,} | {best.cost:,}, {'found' if best.is_unproven else 'proven'} by "
          f"{best.finder} | {100 * (cost - best.cost) / max(1, abs(best.cost)):.1f}% "
          f"| {run.seconds:.1f} s | {metrics['rounds']:,} | {metrics['bytes'] / 2**20:,.0f} MiB |",
          flush=True)


def measure(executable: str, name: str, seconds: int, folder: Path) -> None:
    problem = make_problem(executable, "meetings" if name == DISTANT else name, folder)
    if name == DISTANT:
        mode = ["--search", str(DISTANT_FACTOR * seconds)]
        name = f"meetings, `{' '.join(mode)}` with {1000 * ROUND_TRIP:.0f} ms of round trip"
        run = asyncio.run(time_distant_run(executable, problem, mode, ROUND_TRIP))
    else:
        run = timed(folder, executable, "solve", problem, "--json", "--search", seconds)
    print_row(name, run, known_costs(executable, problem, seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executable", type=Path)
    parser.add_argument("names", nargs="*", help="the rows to run; all by default")
    parser.add_argument("--seconds", type=int, default=20, help="the time for each solver")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no problem {unknown.pop()}; choose from {', '.join(NAMES)}")

    print(f"| Problem | `--search {arguments.seconds}` | Best known | Above it | Time | Rounds "
          "| Traffic |")
    print("|---|--:|---|--:|--:|--:|--:|")
    for name in arguments.names or NAMES:
        with tempfile.TemporaryDirectory() as scratch:
            measure(str(arguments.executable.resolve()), name, arguments.seconds, Path(scratch))


if __name__ == "__main__":
    main()
