#!/usr/bin/env python3
"""Checks that each folder includes only what it may use, and that only cli/ faces the user.

usage: .ci/layers.py [ROOT]
"""

import re
import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# What each folder may include, directly or through other headers, besides its own files. A file
# belongs to the longest folder here that holds it, so a folder with a row of its own is no part of
# its parent: "common" does not grant "common/table". A new folder needs a row only if it is to be
# kept from some of those who may use its parent, or from something that its parent may use.
READERS = ["common/input", "common/expression", "common/formats"]
COMMON = ["proto", "common", "common/table", "common/sharing", *READERS]
AGENT = [*COMMON, "agent/core", "agent/asymdpop", "agent"]
CLUSTER = [*AGENT, "coordinator", "cluster"]
MAY_USE: dict[str, list[str]] = {
    "proto": [],
    "common": ["proto", "common/sharing"],
    "common/sharing": [],
    "common/input": ["proto", "common"],
    "common/expression": ["proto", "common", "common/input"],
    "common/formats": ["proto", "common", *READERS],
    "common/table": ["proto", "common"],
    "agent/core": COMMON,
    "agent/asymdpop": [*COMMON, "agent/core"],
    "agent": AGENT,
    "coordinator": ["proto", "common", "common/sharing", *READERS],
    "cluster": CLUSTER,
    "tools": CLUSTER,
    "api": CLUSTER,
    "cli": [*CLUSTER, "tools", "api"],
}


@dataclass(frozen=True)
class Privilege:
    """Something that only the files whose paths start with one of `holders` may do."""

    action: str
    pattern: str
    holders: tuple[str, ...]


PRIVILEGES = [
    Privilege(
        "print",
        r"\b(stdout|stderr|STDERR_FILENO|w?cout|w?cerr|w?clog)\b|<iostream>"
        r"|\b(v?printf|puts|putchar|perror|(fmt|std)::v?print(ln)?)\s*\("
        r"|\b(write|write_all|dprintf)\s*\(\s*(STDOUT_FILENO|[12])\s*,",
        ("cli/",),
    ),
    Privilege("define a flag", r"\bCLI::|<CLI/|\bgetopt(_long)?\s*\(", ("cli/",)),
    # The fork server and the parties that it forks are the library's own processes.
    Privilege(
        "handle a signal",
        r"\b(signal|raise|sigaction|sigprocmask|pthread_sigmask|signalfd|sigwait)\s*\("
        r"|\b(signal_set|StopOnSignals|SignalQueue)\b",
        ("cli/", "cluster/launcher/signals.", "cluster/launcher/fork_server.cpp",
         "cluster/launcher/parties.cpp"),
    ),
]

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(?:"([^"]+)"|<([^>]+)>)', re.MULTILINE)
COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]* | /\*.*?\*/ | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])'""",
    re.DOTALL | re.VERBOSE,
)


def layer_of(path: str) -> str | None:
    folders = [folder for folder in MAY_USE if path.startswith(folder + "/")]
    return max(folders, key=len) if folders else None


def read_sources(root: Path) -> dict[str, str]:
    return {
        path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
        for folder in MAY_USE
        for path in (root / folder).rglob("*")
        if path.suffix in (".h", ".cpp")
    }


def includes_of(text: str) -> list[str]:
    """The project's own headers, which are those in quotes and any that lie in a layer."""
    return [quoted or angled for quoted, angled in INCLUDE.findall(text)
            if quoted or layer_of(angled)]


def forbidden_includes(path: str, includes: dict[str, list[str]]) -> Iterator[str]:
    """Follows every chain of includes from `path`, as far as its first forbidden header."""
    layer = layer_of(path)
    assert layer is not None
    allowed = {layer, *MAY_USE[layer]}
    seen = {path}
    chains = deque([[path]])
    while chains:
        chain = chains.popleft()
        for header in includes.get(chain[-1], []):
            if header in seen:
                continue
            seen.add(header)
            route = " -> ".join([*chain[1:], header])
            used = layer_of(header)
            if used is None or ".." in Path(header).parts:
                yield f"{path}: includes {route}; name a header of a layer, by its whole path"
            elif used not in allowed:
                yield f"{path}: {layer}/ may not use {used}/, but includes {route}"
            else:
                chains.append([*chain, header])


def forbidden_actions(path: str, text: str) -> Iterator[str]:
    code = COMMENT_OR_LITERAL.sub(lambda match: "\n" * match[0].count("\n"), text)
    for privilege in PRIVILEGES:
        if path.startswith(privilege.holders):
            continue
        for match in re.finditer(privilege.pattern, code):
            line = code.count("\n", 0, match.start()) + 1
            yield f"{path}:{line}: only cli/ may {privilege.action}, but this has '{match[0]}'"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    sources = read_sources(root)
    if not sources:
        sys.exit(f"{root} holds no source files; name the root of the project")
    includes = {path: includes_of(text) for path, text in sources.items()}
    faults: list[str] = []
    for path, text in sorted(sources.items()):
        faults += forbidden_includes(path, includes)
        faults += forbidden_actions(path, text)
    if faults:
        sys.exit("\n".join([*faults, "Move the code, or see the tables in .ci/layers.py."]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
