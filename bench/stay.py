"""Times rounds of parties that stay, from one agent's change to the new optimum, through Python.

usage: bench/stay.py EXECUTABLE

Prints a Markdown table. It fails if a first answer is not toulbar2's, or the last not that of a
fresh run.
"""
import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from problems import make_problem
from solve import CASES, last_cost, time_toulbar2

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api" / "python"))
import asymdpop  # noqa: E402

NAMES = ("random-24", "band-100", "band-1000")
ROUNDS = 51
SECONDS_AT_REST = 0.2


def measure(executable: str, name: str, folder: Path) -> None:
    path = make_problem(executable, name, folder)
    theirs = time_toulbar2(executable, next(one for one in CASES if one.name == name), path, folder)
    assert theirs is not None
    sections = json.loads(subprocess.run([executable, "convert", "--format=json", path, "-"],
                                         check=True, capture_output=True).stdout)
    problem, chance = asymdpop.load(path), random.Random(1)
    times = []
    began = time.perf_counter()
    with asymdpop.start(problem) as cluster:
        result = cluster.solve()
        first = time.perf_counter() - began
        if result.cost != last_cost("^Optimum: ", theirs.output, path):
            sys.exit(f"the first answer to {name} is not toulbar2's")
        for changed in chance.choices(list(sections["constraints"]), k=ROUNDS):
            constraint = sections["constraints"][changed]
            constraint["costs"] = [[chance.randrange(101) for _ in row]
                                   for row in constraint["costs"]]
            time.sleep(SECONDS_AT_REST)
            began = time.perf_counter()
            cluster.update(changed, constraint["costs"])
            result = cluster.solve()
            times.append(time.perf_counter() - began)
    (folder / "last.json").write_text(json.dumps(sections))
    if result.cost != asymdpop.solve(folder / "last.json", in_process=True).cost:
        sys.exit(f"the last answer to {name} is not that of a fresh run")
    print(f"| {name} | {first:.2f} s | {statistics.median(times):.3f} s | {max(times):.3f} s "
          f"| {theirs.seconds:.3f} s |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executable", type=Path)
    executable = os.environ["ASYMDPOP_EXECUTABLE"] = str(parser.parse_args().executable.resolve())
    print("| Problem | First answer | After a change | Slowest | toulbar2 |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in NAMES:
            measure(executable, name, Path(scratch))


if __name__ == "__main__":
    main()
