"""Changes a problem between two rounds, and tells what has changed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._errors import BadInput
from ._expressions import variables_in
from ._problem import Problem

Variables = str | Iterable[str] | None


def update(problem: Problem, name: str, source: Any, variables: Variables) -> None:
    """The new entry is added to an empty problem first, so that a mistake changes nothing."""
    alone = Problem(problem._objective)
    alone._values = problem._values
    if name in problem._constraints:
        update_constraint(problem, alone, name, source, variables)
    elif use := problem._uses.get(name):
        alone._resources = problem._resources
        scope = variables_in(str(use["amount"])) if variables is None else variables
        alone.use(str(use["resource"]), scope, source, owner=str(use["owner"]), name=name)
        problem._uses[name] = alone._uses[name]
        problem._tabulated_uses = problem._tabulated_uses - {name} | alone._tabulated_uses
    elif resource := problem._resources.get(name):
        alone.resource(name, source, owner=resource["owner"], periods=resource["periods"])
        problem._resources[name] = alone._resources[name]
    else:
        raise BadInput(f"there is no constraint {name!r}, and no such use or resource; give the "
                       "name that it was added with")


def update_constraint(problem: Problem, alone: Problem, name: str, source: Any,
                      variables: Variables) -> None:
    old: dict[str, Any] = problem._constraints[name]
    add = alone.require if "require" in old or name in problem._rules else alone.cost
    if own_rule := next((key for key in old if key.startswith("own_")), None):
        alone._add_own_rule(own_rule, source, old["owner"], name)
    elif variables is not None:
        add(variables, source, owner=old.get("owner"), name=name)
        problem._scopes.pop(name, None)
    else:
        scope = problem._scopes.get(name, old.get("variables"))
        if scope is None:
            scope = variables_in(old.get("function") or old["require"])
        named = variables_in(source) if isinstance(source, str) else []
        add([one for one in dict.fromkeys([*scope, *named]) if one in problem._values], source,
            owner=old.get("owner"), name=name)
        problem._scopes[name] = scope
    problem._constraints[name] = alone._constraints[name]
    problem._rules |= alone._rules


def patch_between(earlier: Problem, problem: Problem) -> str | None:
    """Returns the tables that are new, unless more has changed or something is made of them."""
    if (problem._uses, problem._resources) != (earlier._uses, earlier._resources):
        return None
    patch = Problem(problem._objective)
    for name, constraint in problem._constraints.items():
        old = earlier._constraints[name]
        if "own_cost_at_most" in old or "own_utility_at_least" in old:
            return None
        if constraint is old:
            continue
        scope: Any = constraint.get("variables")
        if not scope or scope != old.get("variables") or "costs" not in old.keys() & constraint:
            return None
        patch._constraints[name] = constraint
        patch._values |= {variable: problem._values[variable] for variable in scope}
        patch._variables |= {variable: problem._variables[variable] for variable in scope}
    return patch._as_text() if patch._constraints else ""
