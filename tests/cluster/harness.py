"""What the cluster tests share: the executable, a scratch folder, logs and processes."""

import json
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ASYMDPOP = str(Path(os.environ.get("ASYMDPOP", ROOT / "build" / "asymdpop")).resolve())
SANITIZED = bool(os.environ.get("ASYMDPOP_SANITIZE"))
# Only a hang takes this long.
PATIENCE = 120


def read_log(path):
    """The whole lines of a log, which may still be growing."""
    text = Path(path).read_text(encoding="utf-8") if Path(path).exists() else ""
    return [json.loads(line) for line in text.split("\n")[:-1]]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def processes_in(folder):
    """The ids of the other processes that work in this folder or below it."""
    def works_there(process):
        try:
            return Path(os.readlink(process / "cwd")).is_relative_to(folder)
        except OSError:
            return False  # It has ended, or is another user's.
    return [process.name for process in Path("/proc").glob("[0-9]*")
            if works_there(process) and int(process.name) != os.getpid()]


def wait_until(condition, what):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(0.005)
    return value


class ClusterTest(unittest.TestCase):
    """Runs each test in a folder of its own, and ends whatever the test started."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def start(self, *arguments, **options):
        options = {"cwd": self.folder, "stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, "encoding": "utf-8", **options}
        process = subprocess.Popen([ASYMDPOP, *map(str, arguments)], **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, code=0):
        """Waits for the process, checks its exit code, and returns its output and its errors."""
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, code, errors)
        return output, errors

    def asymdpop(self, *arguments, code=0, **options):
        return self.finish(self.start(*arguments, **options), code)

    def json(self, *arguments, code=0, **options):
        return json.loads(self.asymdpop(*arguments, "--json", code=code, **options)[0])

    def generate(self, kind, *options):
        path = self.folder / f"{kind}-{len(list(self.folder.iterdir()))}.yaml"
        self.asymdpop("generate", kind, *options, "--out", path)
        return path

    def writable_memory(self, pid):
        try:
            memory = open(f"/proc/{pid}/mem", "rb", buffering=0)
        except PermissionError:
            self.skipTest("this user may not read another process's memory")
        with memory:
            for mapping in Path(f"/proc/{pid}/maps").read_text().splitlines():
                span, permissions = mapping.split()[:2]
                begin, end = (int(address, 16) for address in span.split("-"))
                if permissions.startswith("rw"):
                    try:
                        yield os.pread(memory.fileno(), end - begin, begin)
                    except OSError:
                        continue  # The table was freed meanwhile.

    def toulbar2_optimum(self, problem):
        """For a minimising problem with whole costs that are not negative."""
        wcsp = Path(tempfile.mkdtemp(dir=self.folder)) / "problem.wcsp"
        self.asymdpop("convert", problem, wcsp)
        run = subprocess.run(["toulbar2", wcsp], capture_output=True, text=True, timeout=PATIENCE)
        return int(run.stdout.partition("Optimum:")[2].split()[0])
