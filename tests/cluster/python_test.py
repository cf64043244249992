"""The calls of the Python package, as its users make them."""

import datetime
import itertools
import json
import math
import random
import re
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

from harness import ROOT, processes_in, wait_until
from parties import WIFI, WIFI_ANSWER
from python_package import PackageTest, asymdpop, numpy, pandas


class PythonTest(PackageTest):
    def test_every_form_of_a_cost_gives_the_optimum_of_brute_force(self):
        for seed, options in enumerate([{}, {"secure": True}, {"sealed": True}, {"prune": True}]):
            rng = random.Random(seed)
            sign = (1, -1)[seed % 2]
            problem = asymdpop.Problem("min" if sign > 0 else "max")
            for name in "abcd":
                problem.variable(name, numpy.arange(3))
            tables = {pair: [[rng.randrange(-99, 99) / 4 for _ in range(3)] for _ in range(3)]
                      for pair in itertools.combinations("abcd", 2)}
            tables["a", "b"][rng.randrange(3)][1] = sign * math.inf
            forms = [lambda rows: rows, numpy.array, lambda rows: lambda x, y: rows[x][y],
                     lambda rows: {x: rows[x] for x in (2, 0, 1)}, lambda rows: f"{rows}[b][d]",
                     lambda rows: pandas.DataFrame([list(map(Decimal, row)) for row in rows])[::-1]]
            for (pair, rows), form in zip(tables.items(), forms, strict=True):
                problem.cost(pair, form(rows), owner=pair[1])
            problem.require(["a", "d"], numpy.eye(3) == 0)
            problem.require(["d", "a"], {(x, y): x != y for x in range(3) for y in range(3)})
            problem.require("a + b + c + d > 1")
            totals = {}
            for values in itertools.product(range(3), repeat=4):
                at = dict(zip("abcd", values))
                if at["a"] != at["d"] and sum(values) > 1:
                    totals[values] = sum(rows[at[x]][at[y]] for (x, y), rows in tables.items())
            result = asymdpop.solve(problem, **options)
            self.assertEqual(result.cost, sign * min(sign * total for total in totals.values()))
            self.assertEqual(totals[tuple(result.assignment.values())], result.cost)
            self.assertEqual((sum(result.costs.values()), result.best.bound), (result.cost,) * 2)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_names_and_values_of_any_content_stay_data(self):
        texts = ["1..3", "1-11", "null", "true", "007", "<<", "--json", "a: [b", "\n\0\"\\ #",
                 "\u00a0\u0085\u2028\U0001f600", "$(touch x)", "../up", "k" * 2000, "owner"]
        values = [*texts, "", 1, 1.0, True, 1e22, 2 ** 70, math.inf, None, (1, 2),
                  datetime.date(2026, 1, 2)]
        problem = asymdpop.Problem()
        expected = {}
        for index, wanted in enumerate(values):
            name = texts[index] if index < len(texts) else f"v{index}"
            problem.variable(name, [wanted] if index < 2 else values, agent=texts[index % 13])
            problem.cost(name, lambda value: 0 if value is wanted else 1, name=name, owner=name)
            expected[name] = wanted
        result = asymdpop.solve(problem)
        self.assertEqual((result.cost, repr(result.assignment)), (0, repr(expected)))
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_file_is_solved_loaded_extended_and_saved(self):
        Path("-wifi.yaml").write_bytes(WIFI.read_bytes())
        self.assertEqual(asymdpop.solve("-wifi.yaml").assignment, WIFI_ANSWER)
        problem = asymdpop.load(ROOT / "examples" / "charging.yaml")
        self.assertEqual(asymdpop.solve(problem, in_process=True).cost, 18.7)
        problem.require(["ash", "cedar", "fir"], lambda *starts: len(set(starts)) == 1, name="same")
        problem.save("stricter.json")
        result = asymdpop.solve(Path("stricter.json"))
        self.assertEqual((result.status, result.cost, result.best, result.conflict),
                         ("infeasible", None, None, ["transformer", "same"]))
        with self.assertRaisesRegex(asymdpop.BadInput, "already exists"):
            problem.save("stricter.json")

    def test_plan_and_audit_agree_with_the_commands(self):
        problem = asymdpop.load(WIFI)
        plan = asymdpop.plan(problem, kp=2)
        self.assertEqual(plan.details, self.json("plan", WIFI, "--kp", 2))
        self.assertEqual((plan.messages, plan.pruned, plan.refusal), (8, False, None))
        result = asymdpop.solve(problem, log_payloads=True)
        audit = asymdpop.audit(result, problem)
        printed = self.json("audit", result.run_dir)
        self.assertEqual(len(audit.exposed),
                         printed["exposed_functions"] + printed["exposed_unary_functions"])
        self.assertGreater(len(audit.exposed), 0)
        with self.assertRaisesRegex(asymdpop.BadInput, "log_payloads=True"):
            asymdpop.audit(asymdpop.solve(problem, in_process=True))

    def test_errors_and_warnings_carry_the_messages(self):
        problem = asymdpop.Problem()
        problem.variable("x", [0, 1])
        for mistake, message in [
                (lambda: problem.variable("x", [1]), "that no other has"),
                (lambda: problem.variable("y", [1, 1]), "one of them twice"),
                (lambda: problem.variable("\udc80", [1]), "not valid Unicode"),
                (lambda: problem.cost(["y"], [1]), "'y' is unknown"),
                (lambda: problem.cost("x", [1, 2, 3]), "3 items for the 2 values of x"),
                (lambda: problem.cost("x", {0: 1}), "no cost for the value 1 of x"),
                (lambda: problem.cost("x", [1, math.nan]), "with x = 1: nan is not a number"),
                (lambda: problem.require("x", lambda x: None), "None is not True or False"),
                (lambda: problem.require("x", [(0, 1), (1, 0)]), "is not True or False"),
                (lambda: problem.cost("x", None), "no items for the 2 values"),
                (lambda: problem.variable("y", {1, 2}), "cannot be a set"),
                (lambda: asymdpop.solve(problem, secur=False), "no option secur"),
                (lambda: asymdpop.solve(problem, timeout=True), "timeout cannot be True"),
                (lambda: asymdpop.solve(problem, timeout="soon"), "^timeout cannot be 'soon'"),
                (lambda: asymdpop.load("absent.yaml"), "^absent.yaml: cannot open it"),
                (lambda: asymdpop.plan("absent.yaml"), "^absent.yaml: cannot open it")]:
            with self.assertRaisesRegex(asymdpop.BadInput, message):
                mistake()
        with self.assertWarnsRegex(asymdpop.ModelWarning, "call require"):
            problem.cost("x", lambda x: x == 0)
        problem.require("x != 2", name="typo")
        with self.assertWarnsRegex(asymdpop.ModelWarning, "^'typo': 2 is no value of x") as caught:
            self.assertEqual(asymdpop.solve(problem).assignment, {"x": 1})
        self.assertEqual(caught.filename, __file__)
        with self.assertRaisesRegex(asymdpop.BadInput, "neither an owner nor a name"):
            asymdpop.join("cafe.yaml", problem)
        problem.variable("price", [Decimal(9), Decimal(10)])
        problem.require("price < 10")
        with self.assertRaisesRegex(asymdpop.BadInput, "cannot use the values of price"):
            asymdpop.solve(problem)
        with self.assertRaisesRegex(asymdpop.TooLarge, "memory"):
            asymdpop.solve(WIFI, memory_limit="1M")

    def test_every_option_of_the_command_is_a_keyword(self):
        for call, command in ((asymdpop.solve, "solve"), (asymdpop.plan, "plan"),
                              (asymdpop.audit, "audit"), (asymdpop.join, "agent")):
            flags = set(re.findall(r"^  --([a-z-]+)", self.asymdpop(command, "--help")[0], re.M))
            self.assertGreater(len(flags), 3)
            with self.assertRaisesRegex(asymdpop.BadInput, "absent"):
                call("absent", **{flag.replace("-", "_"): None for flag in flags})
        result = asymdpop.solve(WIFI, output=Path("-out.json"), algo="dpop", prune=False,
                                in_process=numpy.True_, sealed=False, listen=None, seed=0)
        self.assertEqual(json.loads(Path("-out.json").read_text()), result.details)
        self.assertEqual(result.details["algorithm"], "dpop")
        for options, message in [({"secure": 1}, "give True or False"), ({"root": "None"}, "None"),
                                 ({"seed": False}, "give a value"), ({"help": True}, "no option"),
                                 ({"listen": "here"}, "no option listen here")]:
            with self.assertRaisesRegex(asymdpop.BadInput, message):
                asymdpop.solve(WIFI, **options)

    def test_a_callback_sees_the_search_and_can_end_it(self):
        seen = []

        def stop_at_first_answer(progress):
            seen.append(progress)
            if progress.cost is not None:
                raise StopIteration

        with self.assertRaises(StopIteration):
            asymdpop.solve(self.hard_problem(), on_progress=stop_at_first_answer)
        self.assertEqual(processes_in(self.folder), [])
        self.assertLess(seen[-1].bound, seen[-1].cost)
        self.assertIn("connecting", [progress.phase for progress in seen])
        result = asymdpop.solve(self.hard_problem(), gap=90, in_process=True)
        self.assertEqual((result.status, result.assignment, len(result.best.assignment)),
                         ("within_gap", {}, 30))

    def test_a_stop_or_a_timeout_leaves_the_best_so_far(self):
        stop = threading.Event()
        result = asymdpop.solve(self.hard_problem(), stop=stop, in_process=True,
                                on_progress=lambda progress: progress.cost and stop.set())
        self.assertEqual((result.status, len(result.best.assignment)), ("stopped", 30))
        self.assertEqual(asymdpop.solve(self.hard_problem(), stop=stop).status, "stopped")
        result = asymdpop.solve(self.hard_problem(), timeout=0.5, in_process=True)
        self.assertEqual((result.status, result.assignment), ("timeout", {}))

    def test_a_timeout_of_a_hopeless_problem_is_too_large_only_for_the_command(self):
        def wait_for_search(seconds):
            result = asymdpop.solve(self.hard_problem(), timeout=seconds, in_process=True)
            self.assertEqual((result.status, result.details["timed_out"]), ("timeout", True))
            return result.best and result

        result = next(filter(None, map(wait_for_search, (1, 4, 16, 64))))
        self.assertEqual(result.details["status"], "too_large")
        self.assertFalse(asymdpop.solve(WIFI, timeout=100, in_process=True).details["timed_out"])

    def test_parties_join_a_cluster_with_costs_that_touch_no_disk(self):
        names = ["cafe", "shop", "landlord"]
        address = f"127.0.0.1:{self.free_port()}"
        keys = {name: self.asymdpop("keygen", f"{name}.key")[0].strip() for name in [*names, "hub"]}
        Path("hub.json").write_text(json.dumps({
            "party": {"secret_key_file": "hub.key", "listen": address},
            "roster": {name: {"public_key": keys[name]} for name in names}}))

        def take_part(name):
            Path(f"{name}.json").write_text(json.dumps({"party": {
                "name": name, "secret_key_file": f"{name}.key", "privacy": "secure",
                "coordinator": {"address": address, "public_key": keys["hub"]}}}))
            if name == "landlord":
                return asymdpop.join(f"{name}.json")
            problem = asymdpop.Problem()
            for variable in names[:2]:
                problem.variable(variable, [(7, "early"), (9, "late")])
            problem.require(names[:2], lambda cafe, shop: cafe != shop, name="one yard")
            problem.cost(name, [1, 918273645 if name == "cafe" else 5], owner=name)
            return asymdpop.join(f"{name}.json", problem, run_dir=name)

        with ThreadPoolExecutor(3) as threads:
            results = threads.map(take_part, names)
            wait_until(lambda: Path("cafe/logs/cafe.jsonl").exists(), "the cafe has started")
            self.assertEqual(self.json("coordinator", "hub.json", "--secure")["cost"], 6)
        cafe, shop, landlord = results
        self.assertEqual(cafe.assignment, {"cafe": (7, "early"), "shop": (9, "late")})
        self.assertEqual((cafe.cost, cafe.costs, shop.costs), (None, {"cafe": 1}, {"shop": 5}))
        self.assertEqual((landlord.status, landlord.assignment), ("optimal", {}))
        for path in filter(Path.is_file, self.folder.rglob("*")):
            self.assertNotIn(b"918273645", path.read_bytes(), path)


if __name__ == "__main__":
    unittest.main()
