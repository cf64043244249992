"""Resources, uses, own-cost rules and the secure search, from Python."""

import itertools
import math
import random
import unittest
from datetime import date

from python_package import PackageTest, asymdpop, numpy, problem_of, solved
from parties import COORDINATOR, Cluster
from street import HOURS, SEARCH, Street

DOMAINS = {"a": [0, 1, 2], "b": ["it's", "é\n\t\\\a\u2028", "1..3"],
           "c": [date(2030, 1, 9), (1, 2), -2.5], "d": [False, True]}
PERIODS = range(2)


def random_model(seed):
    """Returns a problem with a use in each form, and its optimum by brute force or None."""
    chance = random.Random(seed)
    sign = chance.choice([1, -1])
    problem = asymdpop.Problem("min" if sign == 1 else "max")
    capacity = [chance.randint(3, 9) + 0.5 for _ in PERIODS]
    problem.resource("power", numpy.array(capacity), owner="grid")
    most = chance.randint(3, 9)
    (problem.own_cost_at_most if sign == 1 else problem.own_utility_at_least)(
        sign * most, owner="a")
    costs, amounts = {}, {}
    for name, values in DOMAINS.items():
        problem.variable(name, values)
        costs[name] = {value: chance.randrange(9) for value in values}
        problem.cost(name, lambda value: sign * costs[name][value], owner=name)
        amounts[name] = {value: [chance.randrange(8) / 2 for _ in PERIODS] for value in values}
    problem.use("power", f"{list(amounts['a'].values())}[a][period]", owner="a")
    problem.use("power", ["b", "period"], amounts["b"], owner="b")
    problem.use("power", ["period", "c"], lambda period, c: amounts["c"][c][period], owner="c")
    problem.use("power", ["d", "period"], numpy.array(list(amounts["d"].values())), owner="d")
    problem.use("power", ["a", "d"], lambda a, d: -a * d, owner="d")

    choices = (dict(zip(DOMAINS, values)) for values in itertools.product(*DOMAINS.values()))
    totals = [sum(costs[name][value] for name, value in chosen.items()) for chosen in choices
              if costs["a"][chosen["a"]] <= most and all(
                  sum(amounts[name][value][period] for name, value in chosen.items())
                  - chosen["a"] * chosen["d"] <= capacity[period] for period in PERIODS)]
    return problem, sign * min(totals) if totals else None


class Limits(PackageTest):
    def test_they_give_the_optimum_of_brute_force_and_survive_a_file(self):
        optima = []
        for seed in range(20):
            problem, optimum = random_model(seed)
            self.assertEqual(asymdpop.solve(problem, in_process=True, secure=seed % 2 == 0).cost,
                             optimum, seed)
            problem.save(f"{seed}.yaml")
            self.assertEqual(solved(asymdpop.load(f"{seed}.yaml")).cost, optimum, seed)
            optima.append(optimum)
        self.assertIn(None, optima)

    def test_a_mistake_is_named_and_changes_nothing(self):
        problem = problem_of(x=[0, 1], **{"my car": [0, 1]}, y=[1, 1.0])
        problem.resource("power", 1, owner="grid", periods=2)
        problem.cost("x", [1, 0], owner="x")
        for mistake, message in (
                (lambda: problem.resource("power", 1, owner="grid"), "no other has"),
                (lambda: problem.resource("gas", [1, 2], owner="grid", periods=3), "3 periods"),
                (lambda: problem.resource("gas", [], owner="grid"), "0 periods"),
                (lambda: problem.resource("gas", math.inf, owner="grid"), "'gas'.*not a finite"),
                (lambda: problem.use("gas", "x", owner="x"), "'gas' is unknown"),
                (lambda: problem.use("power", "z", [1], owner="x"), "'z' is unknown"),
                (lambda: problem.use("power", "x", [9, math.inf], owner="x"), "x = 1.*finite"),
                (lambda: problem.use("power", "my car", [9, 9], owner="x"), "'my car'.*letters"),
                (lambda: problem.use("power", "y", [9, 9], owner="x"), "'y'.*equal"),
                (lambda: problem.own_cost_at_most("5", owner="x"), "not a number"),
                (lambda: problem.own_utility_at_least(5, owner="x"), "call own_cost_at_most"),
                (lambda: asymdpop.solve(problem, search=True), "give a value"),
                (lambda: asymdpop.solve(problem, search=2, sealed=True), "^search .*sealed=True"),
                (lambda: asymdpop.solve(problem, search=2, timeout=1), "timeout=1 .* search=2")):
            self.assertRaisesRegex(asymdpop.BadInput, message, mistake)
        stricter = problem.copy()
        stricter.use("power", "2 * x", owner="x")
        self.assertEqual((solved(problem).cost, solved(stricter).cost), (0, 1))


class Search(PackageTest):
    def test_it_ends_with_an_answer_or_without_and_raises_nothing(self):
        street = Street(self.folder)
        problem = asymdpop.load(street.path)
        self.assertTrue(asymdpop.plan(problem, search=0.1).searches)
        phases = set()
        result = asymdpop.solve(problem, search=0.1, on_progress=lambda at: phases.add(at.phase))
        starts = street.check_result(self, result.details)
        self.assertEqual((result.status, result.best), ("found", asymdpop.Best(
            assignment=starts, cost=street.price(starts), bound=None, gap=None)))
        self.assertIn("solving", phases)
        problem.own_cost_at_most(-1, owner="ash")
        result = asymdpop.solve(problem, search=0.1, in_process=True)
        self.assertEqual((result.status, result.best), ("not_found", None))

    def test_an_agent_joins_with_its_use_of_anothers_resource(self):
        street = Street(self.folder)
        cluster = Cluster(self, street.path, split=SEARCH, plan=SEARCH)
        own = asymdpop.Problem()
        own.resource("power", owner="grid", periods=HOURS)
        for car in (car for car, house in street.houses.items() if house == "elm"):
            own.variable(car, range(HOURS), agent="elm")
            own.cost(car, street.bills[car], owner="elm")
            own.use("power", [car, "period"], owner="elm",
                    amount=lambda start, period: street.draws[car] * (start <= period < start + 2))
        path = cluster.folder / "elm" / "agent.yaml"
        path.write_text("party:" + path.read_text().partition("\nparty:")[2])
        cluster.start(*set(cluster.ports) - {"elm"})
        mine = asymdpop.join(path, own, coordinator=f"127.0.0.1:{cluster.ports[COORDINATOR]}")
        starts = street.check_result(self, cluster.finish()[COORDINATOR])
        self.assertEqual((mine.status, mine.best.cost, mine.costs),
                         ("found", None, {"elm": street.price(starts, "elm")}))
        self.assertEqual(mine.best.assignment, {car: starts[car] for car in own.variables})


if __name__ == "__main__":
    unittest.main()
