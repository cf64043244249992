"""Kills, stops and cuts off real parties in every mode.

usage: real.py RUNS FIRST_SEED
"""

import sys
import unittest

import faults_test
from harness import processes_in

RUNS, FIRST_SEED = map(int, sys.argv[1:])
# Each has the pieces of traffic within which a fault strikes, and the size of the domains.
MODES = [([], 90, 3), (["--sealed"], 90, 3), (["--secure"], 450, 3), (["--prune", "on"], 150, 9)]
RIVALS = ["gnle", "dpop", "peav-dpop", "syncabb", "atwb", "asympt-fb", "pt-isabb"]


class Soak(faults_test.Recovery):
    def each(self, cases, check):
        super().each([self.next_seed + case for case in cases], check)
        self.next_seed += len(cases)

    def strike_all_modes(self):
        self.next_seed = FIRST_SEED
        share = RUNS // (len(MODES) + 3)
        for plan, pieces, domain in MODES:
            self.strike_seeded_runs(lambda _: plan, pieces, share, domain)
        self.strike_seeded_searches(share)
        self.strike_relayed_runs(share)
        self.strike_seeded_runs(lambda chance: ["--algorithm", chance.choice(RIVALS)], 90,
                                RUNS - share * (len(MODES) + 2))
        self.assertEqual(processes_in(self.folder), [])
        self.assertEqual(self.next_seed - FIRST_SEED, RUNS)


if __name__ == "__main__":
    outcome = unittest.TextTestRunner().run(Soak("strike_all_modes"))
    if not outcome.wasSuccessful():
        sys.exit(1)
    print(f"{RUNS} runs of real parties with a fault gave a right answer, and left no process.")
