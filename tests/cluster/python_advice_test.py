"""Errors and warnings advise what a Python program can do."""

import ast
import re
import unittest
import warnings
from pathlib import Path

from parties import WIFI
from python_package import PackageTest, asymdpop, problem_of, solved

SHELL = r"--[a-z]|'asymdpop |YAML|'require:'"


class Advice(PackageTest):
    def message_of(self, call, *arguments, **options):
        with self.assertRaises(asymdpop.Error) as caught:
            call(*arguments, **options)
        self.assertNotRegex(str(caught.exception), SHELL)
        return str(caught.exception)

    def test_advice_about_memory_can_be_pasted_into_the_call(self):
        message = self.message_of(asymdpop.solve, WIFI, memory_limit="1M")
        limit = ast.literal_eval(re.search(r"try memory_limit=(\S+)", message)[1])
        self.assertEqual(asymdpop.solve(WIFI, memory_limit=limit).cost, 3)

    def test_errors_name_keywords_and_calls(self):
        asymdpop.solve(WIFI, run_dir="taken", in_process=True)
        for options, advice in [
                ({"secure": True, "sealed": True}, "leave sealed=True out"),
                ({"reveal": "own"}, 'reveal="own" needs secure=True'),
                ({"gap": 1, "prune": False}, "leave out prune=False, or gap"),
                ({"gap": 1, "algorithm": "dpop"}, 'gap do not work with algorithm="dpop";'),
                ({"root": "nobody"}, "root names 'nobody'"),
                ({"run_dir": "taken"}, "choose another run_dir")]:
            with self.subTest(options):
                self.assertIn(advice, self.message_of(asymdpop.solve, WIFI, **options))
        with self.assertRaisesRegex(asymdpop.BadInput, "^algorithm cannot be '--json'"):
            asymdpop.solve(WIFI, algorithm="--json")
        self.assertIn("run solve() or join() again with log_payloads=True",
                      self.message_of(asymdpop.audit, "taken"))
        self.assertRegex(self.message_of(asymdpop.load(WIFI).save, "wifi.txt"), r"or \.wcsp$")
        problem = problem_of(x=[0, 1])
        problem.cost("y = x return y")
        self.assertIn("a new line", self.message_of(solved, problem))
        self.assertIn("declare them with variable()", self.message_of(solved, problem_of()))

    def test_advice_about_a_file_stays(self):
        Path("slip.yaml").write_text("domains: {d: {values: [0]}}\nvariables: {x: {domain: d}}\n"
                                     "constraints: {c: {function: y}}\n")
        self.assertIn("declare it under 'variables'", self.message_of(solved, "slip.yaml"))

    def test_warnings_and_refusals_do_too(self):
        problem = problem_of(x=[0, 1])
        problem.cost("x == 1")
        with self.assertWarnsRegex(asymdpop.ModelWarning, "must hold call require,"):
            solved(problem)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            refusal = asymdpop.plan(
                self.generate("random", "--agents", 3, "--density", 1, "--domain", 400),
                memory_limit="64M", secure=True).refusal
        self.assertNotRegex(refusal, SHELL)
        self.assertIn("memory_limit", refusal)


if __name__ == "__main__":
    unittest.main()
