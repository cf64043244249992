"""What the calls return. `details` has all that the command's `--json` prints."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Best:
    """The best assignment that was found. No assignment is better than `bound`.

    An agent is told the cost and the bound only after a pruned run. A secure search has no bound.
    """

    assignment: dict[str, Any]
    cost: float | None
    bound: float | None
    gap: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """How a run ended.

    `status` is "optimal", "infeasible", "within_gap", "timeout", "too_large" or "stopped", or after
    a secure search "found" or "not_found". `cost` and `assignment` are empty unless it is
    "optimal"; `best` has any assignment that was found.
    `costs` tells what that assignment costs each agent. If the problem is infeasible, `conflict`
    names constraints that cannot all hold. An agent gets only its own part of each of these.
    `absent` names the optional agents that a cluster went on without. After `start`, each result
    has its `round`.
    """

    status: str
    cost: float | None
    assignment: dict[str, Any]
    best: Best | None
    costs: dict[str, float]
    conflict: list[str] | None
    run_dir: Path | None
    absent: list[str] = field(default_factory=list)
    round: int | None = None
    details: dict[str, Any] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What full tables would take. If they would be refused, `refusal` says why.

    A figure is None where it cannot be foretold. `pruned` tells whether `solve` would prune
    instead of making those tables. If it `searches`, the figures are those of a secure search.
    """

    estimated_seconds: float | None
    peak_memory_bytes: int | None
    max_table_cells: int | None
    messages: int | None
    pruned: bool
    refusal: str | None
    searches: bool = False
    details: dict[str, Any] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Audit:
    """What a run gave away.

    `exposed` has each private constraint that other agents could work out, as (owner, name), with
    those agents. A part of a split constraint counts for the whole. Unless the audit is `complete`
    there may be more, and `caveats` says why.
    """

    private_constraints: int
    exposed: dict[tuple[str, str], list[str]]
    complete: bool
    caveats: list[str]
    details: dict[str, Any] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Progress:
    """News from a run.

    A `phase` such as "planning" or "solving" has a `fraction`. The phase "searching" has the proven
    `bound` and the best `cost` so far, and the phase "note" has a `text` for a person.
    """

    phase: str
    fraction: float | None = None
    cost: float | None = None
    bound: float | None = None
    text: str | None = None
