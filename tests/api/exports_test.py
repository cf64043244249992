"""The shared library exports what its header declares, and nothing else."""

import os
import re
import subprocess
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ASYMDPOP", ROOT / "build" / "asymdpop")).parent
FUNCTIONS = {"solve", "join", "Value::number", "Value::text", "Value::operator<=>",
             "Problem::Problem", "Problem::read", "Problem::variable", "Problem::cost",
             "Problem::require", "Problem::resource", "Problem::use", "Problem::own_cost_at_most",
             "Problem::own_utility_at_least", "Problem::if_absent"}
# A program needs these to catch an error.
OF_ERROR = {f"{part} for Error" for part in ("typeinfo", "typeinfo name", "vtable")}


class Exports(unittest.TestCase):
    def test_every_symbol_is_public(self):
        listing = subprocess.check_output(
            ["nm", "-DC", "--defined-only", "-j", BUILD / "api" / "libasymdpop.so"], text=True)
        names = {re.split(r"[(\[]", line)[0].replace("asymdpop::v1::", "")
                 for line in listing.splitlines()}
        self.assertEqual(names, FUNCTIONS | OF_ERROR)


if __name__ == "__main__":
    unittest.main()
