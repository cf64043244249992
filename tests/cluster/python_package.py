"""The checkout's Python package, on Debian's Python, which has Debian's NumPy and pandas.

A test imports this before either. It fails, and never skips, if one is missing.
"""

import importlib
import os
import subprocess
import sys
import warnings

from harness import ASYMDPOP, PATIENCE, ROOT
from parties import PartyTest

PYTHON = "/usr/bin/python3"
if sys.executable != PYTHON:
    os.execv(PYTHON, [PYTHON, "-B", *sys.argv])
os.environ.update(ASYMDPOP_EXECUTABLE=ASYMDPOP, PYTHONPATH=str(ROOT / "api" / "python"))
sys.path.insert(0, os.environ["PYTHONPATH"])
asymdpop, numpy, pandas = map(importlib.import_module, ("asymdpop", "numpy", "pandas"))


def problem_of(**variables):
    problem = asymdpop.Problem()
    for name, values in variables.items():
        problem.variable(name, values)
    return problem


def solved(problem):
    return asymdpop.solve(problem, in_process=True)


class PackageTest(PartyTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", asymdpop.ModelWarning)

    def hard_problem(self):
        return self.generate("random", "--agents", 30, "--density", 0.9, "--domain", 8)

    def start_python(self, script, *arguments, **options):
        python = self.enterContext(subprocess.Popen(
            [PYTHON, "-uBc", script, *map(str, arguments)], text=True, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, **options))
        self.addCleanup(python.kill)
        return python

    def output_of_python(self, script, *arguments, **options):
        python = self.start_python(script, *arguments, **options)
        output, errors = python.communicate(timeout=PATIENCE)
        self.assertEqual((python.returncode, errors), (0, ""))
        return output
