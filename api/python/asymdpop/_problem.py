"""A problem, built step by step or loaded from a file."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy as shallow_copy
from decimal import Decimal
from typing import Any, Literal

from . import _executable, _tables, _text
from ._errors import BadInput, Error, warn
from ._expressions import as_look_up, check_expressions
from ._values import as_amount, as_cost, items_of, stand_in, unboxed

# None would hide a look-up that found nothing.
NOT_GIVEN: Any = object()


class Problem:
    """A whole problem, or one agent's part of one.

    With the objective "max", the costs are utilities. If a call raises, the problem is as it was.
    """

    def __init__(self, objective: Literal["min", "max"] = "min") -> None:
        if objective not in ("min", "max"):
            raise BadInput(f"the objective cannot be {objective!r}; give 'min' or 'max'")
        self._objective = objective
        self._values: dict[str, list[Any]] = {}
        self._variables: dict[str, dict[str, object]] = {}
        self._constraints: dict[str, dict[str, object]] = {}
        self._resources: dict[str, dict[str, Any]] = {}
        self._uses: dict[str, dict[str, object]] = {}
        self._tabulated_uses: set[str] = set()
        self._rules: set[str] = set()
        # A constraint was on these variables, whatever the expression of an update has added.
        self._scopes: dict[str, list[str]] = {}
        self._unlabelled: list[str] = []

    def __repr__(self) -> str:
        return f"<Problem: {len(self._values)} variables, {len(self._constraints)} constraints>"

    def copy(self) -> Problem:
        """Returns a problem that can be added to without changing this one."""
        other = object.__new__(type(self))
        # Nothing is changed once it is added, so the values and the tables need no copies.
        vars(other).update({name: shallow_copy(field) for name, field in vars(self).items()})
        return other

    __copy__ = copy

    @property
    def variables(self) -> dict[str, list[Any]]:
        """A copy of each variable's values."""
        return {name: list(values) for name, values in self._values.items()
                if not self._variables[name].get("running_total")}

    def variable(self, name: str, values: Iterable[Any], agent: str | None = None, *,
                 if_absent: Any = NOT_GIVEN) -> None:
        """Adds a choice, which `agent` makes, or else an agent of the variable's name.

        Values may be of any type, as long as their texts differ. Callables and results get the
        objects themselves. Expressions take only finite numbers, strings and the text of a date.
        If a cluster goes on without `agent`, this part of the problem takes the value `if_absent`.
        """
        check_name(name, "a variable", self._variables)
        check_name(name if agent is None else agent, "an agent")
        listed = [unboxed(value) for value in in_order(values, f"the values of {name!r}")]
        if not listed or len({identity(value) for value in listed}) < len(listed):
            raise BadInput(f"variable {name!r} has no values, or one of them twice; list each once")
        variable: dict[str, object] = {"agent": name if agent is None else agent}
        if if_absent is not NOT_GIVEN:
            if unboxed(if_absent) not in listed:
                raise BadInput(f"{if_absent!r} is not a value of {name!r}; give one of its values")
            variable["if_absent"] = stand_in(listed[listed.index(unboxed(if_absent))])
        self._values[name] = listed
        self._variables[name] = variable

    def cost(self, variables: str | Iterable[str], costs: Any = NOT_GIVEN, *,
             owner: str | None = None, name: str | None = None) -> None:
        """Adds a cost, which only `owner` knows. Without one, its variables' agents share it.

        `costs` is a callable that takes a value of each variable, and is called now for each
        combination. Or it is nested lists or an array in the order of the values, dicts or a data
        frame by value, or an expression in a string. An expression may also stand alone, in the
        place of `variables`. `math.inf` forbids; when maximising, `-math.inf` does.
        """
        kinds = set()

        def to_cost(entry: object) -> object:
            kinds.add(type(unboxed(entry)))
            return as_cost(entry)

        added = self._add(variables, costs, owner, name, "function", to_cost)
        if kinds == {bool}:
            warn(f"{added!r} is only ever true or false, and True counts as 1 in the total; for a "
                 "rule that must hold, call require")

    def require(self, variables: str | Iterable[str], allowed: Any = NOT_GIVEN, *,
                owner: str | None = None, name: str | None = None) -> None:
        """Adds a rule, in any form that `cost` takes. Where it is not true, it forbids."""
        forbidden = math.inf if self._objective == "min" else -math.inf

        def to_cost(entry: object) -> object:
            entry = unboxed(entry)
            if not isinstance(entry, (int, float)) or entry not in (0, 1):
                raise TypeError(f"{entry!r} is not True or False")
            return 0 if entry else forbidden

        self._rules.add(self._add(variables, allowed, owner, name, "require", to_cost))

    def resource(self, name: str, capacity: Any = None, *, owner: str,
                 periods: int | None = None) -> None:
        """Adds something of which `owner` has only so much in each period.

        `capacity` is a number, or a list with one for each period. Another agent's part of the
        problem leaves it out.
        """
        check_name(name, "a resource", self._resources)
        check_name(owner, "an owner")
        is_list = isinstance(unboxed(capacity), Iterable)
        listed = in_order(capacity, f"the capacity of {name!r}") if is_list else [capacity]
        periods = len(listed) if periods is None else unboxed(periods)
        if type(periods) is not int or periods < 1 or (is_list and periods != len(listed)):
            raise BadInput(f"{name!r} cannot have {periods!r} periods; give a whole number from 1, "
                           "and one capacity for all or a list with one for each")
        resource: dict[str, object] = {"owner": owner, "periods": periods}
        if capacity is not None:
            resource["capacity"] = [as_bound(one, name) for one in listed]
        self._resources[name] = resource

    def use(self, resource: str, variables: str | Iterable[str], amount: Any = NOT_GIVEN, *,
            owner: str, name: str | None = None) -> None:
        """Adds an amount of a resource that only `owner` knows, in any form that `cost` takes.

        It may depend on "period", which counts from 0, as if that were a variable. In each period,
        all amounts may add up to the capacity at most.
        """
        name = new_name("use", self._uses) if name is None else name
        check_name(name, "a use", self._uses)
        check_name(owner, "an owner")
        if resource not in self._resources:
            raise BadInput(f"{name!r}: the resource {resource!r} is unknown; add it first")
        text = variables if amount is NOT_GIVEN else amount
        if not isinstance(text, str):
            scope = in_order([variables] if isinstance(variables, str) else variables, "variables")
            periods = list(range(self._resources[resource]["periods"]))
            with errors_about(name):
                axes = [(one, periods if one == "period" else self._values_of(one, scope))
                        for one in scope]
                text = as_look_up(_tables.tabulate(amount, axes, as_amount), axes)
            self._tabulated_uses.add(name)
        self._uses[name] = {"owner": owner, "resource": resource, "amount": text}

    def own_cost_at_most(self, bound: Any, *, owner: str, name: str | None = None) -> None:
        """Adds a rule on the sum of all costs of `owner`, those that are added later too."""
        self._add_own_rule("own_cost_at_most", bound, owner, name)

    def own_utility_at_least(self, bound: Any, *, owner: str, name: str | None = None) -> None:
        """Does the same for the objective "max"."""
        self._add_own_rule("own_utility_at_least", bound, owner, name)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a new problem file, in the format that its extension tells."""
        ending = _executable.run(["convert", "-", _executable.as_argument(path)], self._as_text())
        if ending.code != 0:
            raise ending.exception()

    def _add(self, variables: str | Iterable[str], source: Any, owner: str | None,
             name: str | None, expression_key: str, to_cost: Callable[[Any], object]) -> str:
        is_unlabelled = name is None and owner is None
        name = new_name("constraint", self._constraints) if name is None else name
        check_name(name, "a constraint", self._constraints)
        constraint: dict[str, object] = {}
        if owner is not None:
            check_name(owner, "an owner")
            constraint["owner"] = owner
        if source is NOT_GIVEN and isinstance(variables, str):
            constraint[expression_key] = variables
        else:
            scope = in_order([variables] if isinstance(variables, str) else variables, "variables")
            constraint["variables"] = scope
            with errors_about(name):
                axes = [(variable, self._values_of(variable, scope)) for variable in scope]
                if isinstance(source, str):
                    constraint[expression_key] = source
                else:
                    constraint["costs"] = _tables.tabulate(source, axes, to_cost)
        self._constraints[name] = constraint
        self._unlabelled += [name] * is_unlabelled
        return name

    def _add_own_rule(self, key: str, bound: Any, owner: str, name: str | None) -> None:
        name = new_name("constraint", self._constraints) if name is None else name
        check_name(name, "a constraint", self._constraints)
        check_name(owner, "an owner")
        fitting = "own_cost_at_most" if self._objective == "min" else "own_utility_at_least"
        if key != fitting:
            raise BadInput(f"{key} does not suit the objective {self._objective!r}; call {fitting}")
        self._constraints[name] = {"owner": owner, key: as_bound(bound, name)}

    def _values_of(self, variable: str, scope: list[str]) -> list[Any]:
        if variable not in self._values or scope.count(variable) > 1:
            raise BadInput(f"the variable {variable!r} is unknown or listed twice; add it first, "
                           "and list it once")
        return self._values[variable]

    def _as_share(self) -> str:
        if self._unlabelled:
            raise BadInput(f"{self._unlabelled[0]!r} has neither an owner nor a name; give it its "
                           "owner, or the name that it has at the other parties")
        return self._as_text()

    def _as_text(self) -> str:
        domains: dict[tuple[object, ...], str] = {}
        listed: dict[str, object] = {}
        variables: dict[str, dict[str, object]] = {}
        for name, values in self._values.items():
            domain = domains.setdefault(tuple(map(identity, values)), f"d{len(domains)}")
            listed[domain] = {"values": list(map(stand_in, values))}
            variables[name] = {"domain": domain, **self._variables[name]}
        text = _text.document({"objective": self._objective, "domains": listed,
                               "variables": variables, "constraints": self._constraints,
                               "resources": self._resources, "uses": self._uses})
        check_expressions({name: str(constraint[key])
                           for name, constraint in self._constraints.items()
                           for key in ("function", "require") if key in constraint}, self._values)
        check_expressions({name: str(use["amount"]) for name, use in self._uses.items()
                           if name not in self._tabulated_uses}, self._values)
        return text

    def _restore(self, assignment: Mapping[str, object]) -> dict[str, Any]:
        """Returns the caller's own objects for the values that the executable printed."""
        return {name: next((value for value in self._values.get(name, ())
                            if identity(value) == identity(printed)), printed)
                for name, printed in assignment.items()}


def load(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> Problem:
    """Reads a problem file of any format, or one that is spread over several YAML files."""
    files = map(_executable.as_argument, [path, *more])
    ending = _executable.run(["convert", "--format=json", *files, "-"])
    sections = ending.json(parse_float=Decimal)
    problem = Problem(sections["objective"])
    for name, variable in sections["variables"].items():
        values = sections["domains"][variable.pop("domain")]["values"]
        problem._values[name] = [float(one) if isinstance(one, Decimal) else one for one in values]
        problem._variables[name] = variable
    problem._constraints = sections["constraints"]
    problem._resources, problem._uses = sections.get("resources", {}), sections.get("uses", {})
    return problem


def new_name(kind: str, taken: Mapping[str, object]) -> str:
    number = len(taken) + 1
    while f"{kind} {number}" in taken:
        number += 1
    return f"{kind} {number}"


@contextlib.contextmanager
def errors_about(name: str) -> Iterator[None]:
    try:
        yield
    except Error as error:
        raise type(error)(f"{name!r}: {error}") from None


def as_bound(number: object, name: str) -> object:
    try:
        return as_amount(number)
    except (TypeError, OverflowError) as error:
        raise BadInput(f"{name!r}: {error}; give one such as 47 or 2.5") from None


def in_order(items: Iterable[Any], role: str) -> list[Any]:
    if isinstance(items, (str, set, frozenset)) or not isinstance(items, Iterable):
        raise BadInput(f"{role} cannot be a {type(items).__name__}; give a list")
    return items_of(items)


def identity(value: object) -> tuple[type, object]:
    """Tells 1, 1.0 and True apart, as a problem does."""
    plain = stand_in(value)
    return type(plain), plain


def check_name(name: object, role: str, taken: Mapping[str, object] | None = None) -> None:
    if not isinstance(name, str) or not name or (taken is not None and name in taken):
        raise BadInput(f"{name!r} cannot name {role}; give a string that is not empty"
                       + ("" if taken is None else ", and that no other has"))
    _text.quoted(name)
