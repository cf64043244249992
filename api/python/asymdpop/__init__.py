"""Finds the best joint decision for parties that keep their costs private.

    problem = asymdpop.Problem()
    problem.variable("cafe", [1, 6, 11])
    problem.variable("shop", [1, 6, 11])
    problem.cost(["cafe", "shop"], lambda a, b: 9 * (a == b), owner="cafe")
    result = asymdpop.solve(problem, secure=True)

The names in `__all__` are public, and keep working in every later release.
"""

from ._calls import audit, join, plan, solve
from ._cluster import Cluster, start
from ._errors import BadInput, Error, ModelWarning, RunFailed, TooLarge
from ._problem import Problem, load
from ._results import Audit, Best, Plan, Progress, Result

__all__ = [
    "Audit", "BadInput", "Best", "Cluster", "Error", "ModelWarning", "Plan", "Problem", "Progress",
    "Result", "RunFailed", "TooLarge", "audit", "join", "load", "plan", "solve", "start",
]
