"""Turns keywords into the options of a command."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ._errors import BadInput
from ._values import unboxed

SWITCHES = {"secure", "sealed", "force", "in_process", "log_payloads", "differences"}
WITH_VALUES = {"advertise", "algorithm", "committee", "coordinator", "distribution", "explain",
               "gap", "grace", "join_timeout", "ke", "kp", "listen", "memory_limit", "peer_timeout",
               "prune", "reveal", "root", "run_dir", "seed", "threads", "timeout", "tree"}


def flags_for(options: Mapping[str, object]) -> list[str]:
    """`memory_limit="2G"` becomes `--memory-limit=2G`: one word, whatever its value holds."""
    flags = []
    for name, given in options.items():
        flag, value = "--" + name.replace("_", "-"), unboxed(given)
        if name == "prune" and isinstance(value, bool):
            value = "on" if value else "off"
        if name not in SWITCHES | WITH_VALUES:
            raise BadInput(f"there is no option {name}; see the options of the command")
        if value is not None and isinstance(value, bool) != (name in SWITCHES):
            raise BadInput(f"{name} cannot be {value!r}; give "
                           + ("True or False" if name in SWITCHES else "a value, or None"))
        if value is True:
            flags.append(flag)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            flags.append(f"{flag}={','.join(map(str, value))}")
        elif value is not None and value is not False:
            flags.append(f"{flag}={value}")
    return flags
