"""Times whole `solve --secure` commands on real processes, one run with distant members, and one
through the relay.

usage: bench/secure.py EXECUTABLE

Prints a Markdown table. It fails if a secure answer differs from the plain one.
"""
import argparse
import asyncio
import contextlib
import json
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from problems import make_problem
from solve import RUNS, Timing, time_command

NAMES = ("random-24", "clique-8", "band-100", "grid-7x20")
ROUND_TRIPS = (0.0, 0.020)
LOOPBACK = "127.0.0.1"


def print_row(executable: str, name: str, problem: Path, folder: Path) -> None:
    command = [executable, "solve", str(problem), "--json"]
    plain, secure = time_command(command, folder), time_command([*command, "--secure"], folder)
    result = json.loads(secure.output)
    if result["cost"] != json.loads(plain.output)["cost"]:
        sys.exit(f"the answers to {name} differ")
    metrics = result["metrics"]
    print(f"| {name} | {plain.seconds:.2f} s | {secure.seconds:.2f} s "
          f"| {metrics['rounds']:,} "
          f"| {metrics['bytes'] / 2**20:,.0f} MiB "
          f"| {metrics['peak_memory_bytes'] / 2**20:.0f} MiB |", flush=True)


def reserve_port(stack: contextlib.ExitStack) -> int:
    """A port that a party can listen on, and that nobody else is given meanwhile."""
    keeper = stack.enter_context(socket.socket())
    keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
    keeper.bind((LOOPBACK, 0))
    return int(keeper.getsockname()[1])


async def pass_on_late(source: asyncio.StreamReader, target: asyncio.StreamWriter,
                       delay: float) -> None:
    def write(piece: bytes) -> None:
        if not target.is_closing():
            target.write(piece)

    loop = asyncio.get_running_loop()
    with contextlib.suppress(ConnectionError):
        while piece := await source.read(1 << 20):
            loop.call_later(delay, write, piece)
    loop.call_later(delay, target.close)


async def start_relay(port: int, round_trip: float) -> asyncio.Server:
    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection(LOOPBACK, port)
        await asyncio.gather(pass_on_late(reader, far_writer, round_trip / 2),
                             pass_on_late(far_reader, writer, round_trip / 2))

    return await asyncio.start_server(connect, LOOPBACK, 0)


async def time_distant_run(executable: str, problem: Path, mode: list[str],
                           round_trip: float) -> Timing:
    """Each member is reached through a relay that delays both directions."""
    with contextlib.ExitStack() as stack:
        parties = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        plan = subprocess.run([executable, "plan", problem, *mode, "--json"], check=True,
                              capture_output=True)
        committee = json.loads(plan.stdout)["committee"]
        subprocess.run([executable, "split", problem, *mode, "--committee", ",".join(committee),
                        "--out", parties], check=True, capture_output=True)
        members = [name.lower() for name in committee]
        coordinator = f"{LOOPBACK}:{reserve_port(stack)}"
        calls = [["coordinator", "coordinator/coordinator.yaml", *mode, "--listen", coordinator,
                  "--run-dir", "run"]]
        for file in sorted(parties.glob("*/agent.yaml")):
            calls.append(["agent", str(file), "--coordinator", coordinator])
            if file.parent.name in members:
                port = reserve_port(stack)
                relay = await start_relay(port, round_trip)
                stack.callback(relay.close)
                calls[-1] += ["--listen", f"{LOOPBACK}:{port}",
                              "--advertise", f"{LOOPBACK}:{relay.sockets[0].getsockname()[1]}"]
        began = time.perf_counter()
        processes = [await asyncio.create_subprocess_exec(
            executable, *call, "--join-timeout", "30", cwd=parties, stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL) for call in calls]
        codes = [await process.wait() for process in processes]
        if any(codes):
            sys.exit("the run with distant members failed")
        result = (parties / "run" / "result.json").read_text()
    return Timing(time.perf_counter() - began, result)


def print_distant_runs(executable: str, problem: Path) -> None:
    for round_trip in ROUND_TRIPS:
        seconds, _ = asyncio.run(time_distant_run(executable, problem, ["--secure"], round_trip))
        print(f"{problem.stem}, with {1000 * round_trip:.0f} ms of round trip between the members: "
              f"{seconds:.2f} s")


def time_separate_parties(executable: str, problem: Path, listen: str) -> float:
    with contextlib.ExitStack() as stack:
        parties = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        subprocess.run([executable, "split", problem, "--secure", "--out", parties], check=True,
                       capture_output=True)
        coordinator = f"{LOOPBACK}:{reserve_port(stack)}"
        calls = [["coordinator", "coordinator/coordinator.yaml", "--secure",
                  "--listen", coordinator]]
        calls += [["agent", str(file), "--coordinator", coordinator, "--listen", listen]
                  for file in parties.glob("*/agent.yaml")]
        began = time.perf_counter()
        processes = [subprocess.Popen([executable, *call, "--join-timeout", "30"], cwd=parties,
                                      stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                     for call in calls]
        if any([process.wait() for process in processes]):
            sys.exit(f"the run with --listen {listen} failed")
        seconds = time.perf_counter() - began
    return seconds


def print_relayed_runs(executable: str, problem: Path) -> None:
    pairs = [[time_separate_parties(executable, problem, listen)
              for listen in (f"{LOOPBACK}:0", "none")] for _ in range(RUNS)]
    direct, relayed = (statistics.median(pair[way] for pair in pairs) for way in (0, 1))
    print(f"{problem.stem}, over direct links: {direct:.2f} s; through the relay: {relayed:.2f} s, "
          f"or {relayed / direct:.2f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executable", type=Path)
    arguments = parser.parse_args()
    executable = str(arguments.executable.resolve())

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        problems = {name: make_problem(executable, name, folder) for name in NAMES}
        print("| Problem | Plain | `--secure` | Rounds | Traffic | Largest member |")
        print("|---|--:|--:|--:|--:|--:|")
        for name in NAMES:
            print_row(executable, name, problems[name], folder)
        print()
        print_distant_runs(executable, problems["random-24"])
        print_relayed_runs(executable, problems["clique-8"])


if __name__ == "__main__":
    main()
