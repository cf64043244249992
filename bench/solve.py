"""Times whole `solve` commands, on real processes, beside toulbar2 on the same problems.

usage: bench/solve.py EXECUTABLE [NAME...]

Prints a Markdown table. It fails if any two answers to a problem differ.
"""
import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Optional

from problems import make_problem

RUNS = 5
# After this much time on one command, its median is of the runs so far.
SECONDS_PER_COMMAND = 8
TOULBAR2_PATIENCE = 70
# Variable elimination in a min-fill order, without which toulbar2 solves no band.
ELIMINATING = "-p=8 -O=-3"


class Case(NamedTuple):
    name: str
    toulbar2: str = ""
    variants: tuple[str, ...] = ("",)


IN_PROCESS_TOO = ("", "--in-process")
CASES = [
    Case("band-100", ELIMINATING, (*IN_PROCESS_TOO, "--sealed")),
    Case("band-60-wide", ELIMINATING, ("", "--memory-limit 22M")),
    Case("grid-7x20", ELIMINATING, ("", "--sealed")),
    Case("band-100-narrow", ELIMINATING),
    Case("band-1000", ELIMINATING),
    Case("clique-8"),
    Case("random-24"),
    Case("random-38", "", (*IN_PROCESS_TOO, "--prune off")),
    Case("dense-28", "", IN_PROCESS_TOO),
    Case("scale-free-60", "", IN_PROCESS_TOO),
    Case("random-50"),
    Case("random-30-domain-10"),
    Case("random-20-domain-10"),
    Case("rectangles", "", IN_PROCESS_TOO),
    Case("radio-links", "", IN_PROCESS_TOO),
    Case("warehouses", "", IN_PROCESS_TOO),
    Case("haulage"),
]
# Both solvers get this long on these.
OPEN_CASES = ["random-70-domain-10", "grid-12x12", "soft-radio", "charging-40x12"]
OPEN_SECONDS = 10


class Timing(NamedTuple):
    seconds: float
    output: str


def time_command(command: list[str], folder: Path, patience: Optional[float] = None) -> Timing:
    times: list[float] = []
    while len(times) < RUNS and sum(times) < SECONDS_PER_COMMAND:
        began = time.perf_counter()
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=patience)
        times.append(time.perf_counter() - began)
        if run.returncode != 0:
            sys.exit(f"{' '.join(command)} failed: {run.stderr}")
    return Timing(statistics.median(times), run.stdout)


def as_wcsp(executable: str, problem: Path) -> Path:
    wcsp = problem.with_suffix(".wcsp")
    subprocess.run([executable, "convert", problem, wcsp], check=True, capture_output=True)
    return wcsp


def time_toulbar2(executable: str, case: Case, problem: Path, folder: Path) -> Optional[Timing]:
    wcsp = as_wcsp(executable, problem)
    try:
        return time_command(["toulbar2", str(wcsp), *case.toulbar2.split()], folder, TOULBAR2_PATIENCE)
    except subprocess.TimeoutExpired:
        return None


def offset_of(problem: Path) -> int:
    """Returns what its WCSP file, which has no negative cost, leaves out of every total."""
    with problem.with_suffix(".wcsp").open() as file:
        offset = re.search(r";cost=\(w([-+]\d+)\)", file.readline())
    return int(offset[1]) if offset else 0


def last_cost(pattern: str, toulbar2_output: str, problem: Path) -> Optional[int]:
    found = re.findall(pattern + r"(\d+)", toulbar2_output, re.MULTILINE)
    return int(found[-1]) + offset_of(problem) if found else None


def measure(executable: str, case: Case, folder: Path) -> None:
    problem = make_problem(executable, case.name, folder)
    theirs = time_toulbar2(executable, case, problem, folder)
    costs = {last_cost("^Optimum: ", theirs.output, problem)} if theirs else set()
    for variant in case.variants:
        ours = time_command([executable, "solve", str(problem), "--json", *variant.split()], folder)
        result = json.loads(ours.output)
        costs.add(result["cost"])
        memory = result["metrics"]["peak_memory_bytes"] / 2**20
        cells = [f"{case.name} `{variant}`" if variant else case.name,
                 "pruned" if result["pruned"] else "full", f"{ours.seconds:.2f} s",
                 f"{memory:.0f} MiB" if memory else "",
                 f"{theirs.seconds:.3f} s" if theirs else f"no answer in {TOULBAR2_PATIENCE} s"]
        print(f"| {' | '.join(cells[:-1] if variant else cells)} |", flush=True)
    if len(costs) > 1:
        sys.exit(f"the answers to {case.name} differ: {costs}")


def measure_open(executable: str, name: str, folder: Path) -> None:
    def output_of(*command: object) -> str:
        words = [str(word) for word in command]
        return subprocess.run(words, cwd=folder, capture_output=True, text=True).stdout

    problem = make_problem(executable, name, folder)
    best = json.loads(output_of(executable, "solve", problem, "--json",
                                "--timeout", OPEN_SECONDS))["best"]
    theirs = output_of("toulbar2", as_wcsp(executable, problem), f"-timer={OPEN_SECONDS}")
    bound = last_cost(r"Optimality gap: \[", theirs, problem)
    cost = last_cost("New solution: ", theirs, problem)
    print(f"| {name} | {best['cost']} | {best['bound']} | {cost} | {bound} |", flush=True)


def main() -> None:
    names = [case.name for case in CASES] + OPEN_CASES
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executable", type=Path)
    parser.add_argument("names", nargs="*", help="the problems to run; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(names):
        parser.error(f"there is no problem {unknown.pop()}; choose from {', '.join(names)}")
    executable, wanted = str(arguments.executable.resolve()), arguments.names or names

    with tempfile.TemporaryDirectory() as scratch:
        print("| Problem | Tables | `solve` | Largest agent | toulbar2 |")
        print("|---|---|--:|--:|--:|")
        for case in CASES:
            if case.name in wanted:
                measure(executable, case, Path(scratch))
        print("\n| Problem | Our best | Our bound | toulbar2's best | Its bound |")
        print("|---|--:|--:|--:|--:|")
        for name in OPEN_CASES:
            if name in wanted:
                measure_open(executable, name, Path(scratch))


if __name__ == "__main__":
    main()
