#!/usr/bin/env python3
"""Checks that each file compiles alone, which a unity build does not show.

usage: .ci/compile_alone.py BUILD_FOLDER FILE...

BUILD_FOLDER is configured with ASYMDPOP_UNITY off, and has the generated headers.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def read_commands(build: Path) -> dict[Path, list[str]]:
    """The compiler and its options for each source file, without the input and the output."""
    commands = {}
    for unit in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(unit["command"])
        commands[Path(unit["file"]).resolve()] = words[:words.index("-o")]
    return commands


def is_shown_by_its_source(header: Path, files: set[Path]) -> bool:
    """A header that its source file includes before all else is checked along with that file."""
    source = header.with_suffix(".cpp")
    if header.suffix != ".h" or source not in files:
        return False
    first = re.search(r"^#include (.*)", source.read_text(encoding="utf-8"), re.MULTILINE)
    return first is not None and header.match(first[1].strip('"'))


def errors_in(file: Path, commands: dict[Path, list[str]]) -> str:
    # A header has no command, so it borrows that of the nearest source file.
    nearest = max(commands, key=lambda source: len(os.path.commonpath([source, file])))
    result = subprocess.run([*commands[nearest], "-fsyntax-only", "-w", "-x", "c++", str(file)],
                            capture_output=True, text=True, check=False)
    return "" if result.returncode == 0 else f"{file} does not compile alone:\n{result.stderr}"


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    commands = read_commands(Path(sys.argv[1]))
    files = {Path(name).resolve() for name in sys.argv[2:]}
    to_check = sorted(file for file in files if not is_shown_by_its_source(file, files))
    status = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for errors in filter(None, pool.map(lambda file: errors_in(file, commands), to_check)):
            print(errors, file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
