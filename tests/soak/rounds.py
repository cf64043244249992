"""Takes real parties that stay through many rounds, and kills some of them on the way.

usage: rounds.py ROUNDS
"""

import sys
import unittest
from time import sleep

from harness import processes_in
from parties import COORDINATOR, PartyTest
from ring import Ring

ROUNDS = int(sys.argv[1])
FIRST_MEASURED = 50


class Soak(PartyTest):
    def strike(self, terms, victims, listens):
        ring = Ring(self, size=6, terms=terms, listens=listens, options=["--keep-rounds", 20])
        ring.text_of = lambda house, plain=ring.text_of: plain(
            house, party={"rounds_per_day": 100 * ROUNDS})
        for house in ring.houses:
            ring.change(house)
        ring.start()
        uses = []

        def measure(number):
            if number not in (FIRST_MEASURED, ROUNDS):
                return
            sleep(3)  # The links of an earlier attempt close meanwhile.
            uses.append({party: (int(ring.proc(party, "statm").read_text().split()[1]) * 4,
                                 len(ring.descriptors(party)))
                         for party in ring.processes if party not in victims})

        ring.strike(ROUNDS, victims, measure)
        for party, last in uses[1].items():
            print(f"{' '.join(terms)}, {party}: KiB and descriptors {uses[0][party]}, then {last}")
            for early, late in zip(uses[0][party], last):
                self.assertLessEqual(late, 1.1 * early, party)
        for party in list(ring.processes):
            self.assertLessEqual(len(list(ring.path(party, "run/rounds").iterdir())), 20)
            ring.stop(party)
        self.assertEqual(processes_in(self.folder), [])

    def runTest(self):
        self.strike(["--privacy", "plain"], ["h1", "h2", "h5"], listens=True)
        self.strike(["--privacy", "secure", "--reveal", "all"], ["h1", "h5"], listens=False)
        self.strike(["--privacy", "sealed"], ["h0", "h3"] * 4 + [COORDINATOR], listens=True)


if __name__ == "__main__":
    sys.exit(not unittest.TextTestRunner().run(Soak()).wasSuccessful())
