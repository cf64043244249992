"""`asymdpop.start`, as its users call it."""

import itertools
import math
import os
import random
import signal
import threading
import unittest

from harness import processes_in, wait_until
from parties import WIFI, WIFI_ANSWER
from python_package import PackageTest, asymdpop, numpy, problem_of


def two_shops():
    problem = problem_of(a=range(3), b=range(3))
    problem.cost("a", [5, 1, 9], owner="a", name="of a")
    problem.cost("2 * b", owner="b", name="of b")
    problem.require("a != b + 1", name="apart")
    return problem


class StartTest(PackageTest):
    def test_every_mode_follows_updates_of_any_form(self):
        forms = [lambda rows, _: rows, lambda rows, _: numpy.array(rows),
                 lambda rows, _: lambda x, y: rows[x][y], lambda rows, _: dict(enumerate(rows)),
                 lambda rows, pair: f"{rows}[{pair[0]}][{pair[1]}]"]
        for seed, options in enumerate([{}, {"secure": True}, {"secure": True, "reveal": "own"},
                                        {"sealed": True}, {"prune": True}]):
            chance = random.Random(seed)
            tables = {pair: [[0] * 3] * 3 for pair in itertools.combinations("abcd", 2)}
            problem = problem_of(**dict.fromkeys("abcd", range(3)))
            for place, pair in enumerate(tables):
                problem.cost(pair, tables[pair], owner=pair[0] if place else None, name=str(pair))
            with asymdpop.start(problem, **options) as cluster:
                for number in range(1, 31):
                    for pair in chance.sample(list(tables), chance.randrange(3)):
                        tables[pair] = [[chance.randrange(99) / chance.choice([1] * 50 + [4])
                                         for _ in range(3)] for _ in range(3)]
                        cluster.update(str(pair), chance.choice(forms)(tables[pair], pair))
                    totals = {values: sum(rows[values["abcd".index(x)]][values["abcd".index(y)]]
                                          for (x, y), rows in tables.items())
                              for values in itertools.product(range(3), repeat=4)}
                    result = cluster.solve()
                    self.assertEqual((result.round, result.cost), (number, min(totals.values())))
                    self.assertEqual(totals[tuple(result.assignment.values())], result.cost)
            self.assertEqual(asymdpop.solve(problem, in_process=True).cost, 0)
        self.assertEqual((list(self.folder.iterdir()), processes_in(self.folder)), ([], []))

    def test_rules_scopes_and_bounds_can_change(self):
        problem = two_shops()
        problem.own_cost_at_most(9, owner="a", name="fair")
        with asymdpop.start(problem) as cluster:
            self.assertEqual(cluster.solve().assignment, {"a": 1, "b": 1})
            cluster.update("apart", lambda a, b: a == b + 2)
            self.assertEqual(cluster.solve().cost, 9)
            cluster.update("of a", [5, 1, 10])
            result = cluster.solve()
            self.assertEqual((result.status, sorted(result.conflict)),
                             ("infeasible", ["apart", "fair"]))
            cluster.update("fair", 10)
            cluster.update("of b", [[0] * 3, [0] * 3, [3, math.inf, 0]], variables=["a", "b"])
            self.assertEqual(cluster.solve().costs, {"a": 10, "b": 3})

    def test_an_expression_adds_variables_only_until_the_next_update(self):
        with asymdpop.start(two_shops()) as cluster:
            cluster.update("of a", "7 - 3 * b")
            self.assertEqual(cluster.solve().cost, 5)
            cluster.update("of a", [4, 9, 9])
            self.assertEqual(cluster.solve().cost, 4)

    def test_uses_and_capacities_can_change(self):
        problem = problem_of(a=range(3), b=range(3))
        problem.resource("power", 3, owner="a", periods=2)
        for name, price in [("a", 3), ("b", 2)]:
            problem.cost(f"{price} * (2 - {name})", owner=name)
            problem.use("power", [name, "period"], lambda level, period: level * period,
                        owner=name, name=f"use of {name}")
        for options in [{}, {"secure": True}]:
            with asymdpop.start(problem, **options) as cluster:
                self.assertEqual(cluster.solve().assignment, {"a": 2, "b": 1})
                cluster.update("power", [3, 2])
                self.assertEqual(cluster.solve().assignment, {"a": 2, "b": 0})
                cluster.update("use of a", lambda level, period: 2 * level * period)
                self.assertEqual(cluster.solve().assignment, {"a": 0, "b": 2})
                cluster.update("use of b", "4 * b")
                self.assertEqual(cluster.solve().assignment, {"a": 1, "b": 0})

    def test_a_mistake_changes_nothing(self):
        with asymdpop.start(two_shops()) as cluster:
            with self.assertRaisesRegex(asymdpop.BadInput, "no constraint 'of c'"):
                cluster.update("of c", [1, 2, 3])
            with self.assertRaisesRegex(asymdpop.BadInput, "'of a'"):
                cluster.update("of a", [1, 2])
            cluster.update("of b", "2 * unknown")
            with self.assertRaisesRegex(asymdpop.BadInput, "unknown"):
                cluster.solve()
            self.assertEqual(cluster.solve().cost, 3)
        with self.assertRaisesRegex(asymdpop.Error, "closed"):
            cluster.solve()
        with self.assertRaisesRegex(asymdpop.Error, "closed"):
            cluster.update("of a", [1, 2, 3])
        with self.assertRaisesRegex(asymdpop.BadInput, "in_process"):
            asymdpop.start(two_shops(), in_process=True)
        with self.assertRaisesRegex(asymdpop.BadInput, "--stay"):
            asymdpop.join(WIFI, stay=True)

    def test_a_file_is_started_in_another_thread_and_each_round_can_be_audited(self):
        started = []
        thread = threading.Thread(target=lambda: started.append(
            asymdpop.start(WIFI, log_payloads=True, keep_rounds=2)))
        thread.start()
        thread.join()
        with started[0] as cluster:
            first = cluster.solve()
            self.assertEqual(first.assignment, WIFI_ANSWER)
            self.assertTrue(asymdpop.audit(first).exposed)
            self.assertEqual(asymdpop.audit(cluster.solve()).exposed, {})
            self.assertTrue(asymdpop.audit(first.run_dir.parents[1], round=1).complete)
            cluster.solve()
            self.assertFalse(first.run_dir.exists())

    def test_a_round_may_run_out_of_time_and_the_next_go_on(self):
        with asymdpop.start(self.hard_problem(), prune=True, timeout=1.5) as cluster:
            self.assertEqual([cluster.solve().status for _ in range(2)], ["timeout"] * 2)

    def test_a_dead_agent_closes_the_cluster(self):
        with asymdpop.start(two_shops()) as cluster:
            os.kill(cluster.solve().details["agents"][0]["pid"], signal.SIGKILL)
            cluster.update("of a", [1, 2, 3])
            with self.assertRaisesRegex(asymdpop.RunFailed, "agent a was killed"):
                cluster.solve()
            self.assertEqual(processes_in(self.folder), [])

    def test_no_party_outlives_python_even_in_a_round(self):
        script = """import asymdpop, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
asymdpop.start(sys.argv[1], prune=True, on_progress=lambda news: news.cost and print()).solve()"""
        for ending in (signal.SIGINT, signal.SIGKILL):
            python = self.start_python(script, self.hard_problem())
            python.stdout.readline()
            python.send_signal(ending)
            wait_until(lambda: not processes_in(self.folder), "all processes have ended")


if __name__ == "__main__":
    unittest.main()
