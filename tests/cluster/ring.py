"""Parties that stay, on a ring of houses whose optimum the test can work out for itself."""

import itertools
import json
import os
import random
from pathlib import Path
from time import sleep

from community import Community
from harness import wait_until
from parties import COORDINATOR

VALUES = 3
TIMEOUTS = ("--peer-timeout", 2, "--grace", 2)


class Ring:
    """Each house has a private table on its own variable and the next one's."""

    def __init__(self, test, size=4, terms=("--privacy", "plain"), optional=(), options=(),
                 plan=(), timeouts=TIMEOUTS, listens=False):
        self.test, self.chance, self.options = test, random.Random(1), options
        self.listens = listens
        self.houses = [f"h{number}" for number in range(size)]
        self.tables = {house: self.draw() for house in self.houses}
        self.cluster = Community(test, {house: self.text_of(house) for house in self.houses},
                                 terms, optional, plan, timeouts)
        self.processes, self.printed, self.outputs = {}, {}, {}

    def draw(self):
        return [[self.chance.randrange(100) for _ in range(VALUES)] for _ in range(VALUES)]

    def next_to(self, house):
        return self.houses[(self.houses.index(house) + 1) % len(self.houses)]

    def text_of(self, house, **sections):
        scope = [house, self.next_to(house)]
        return json.dumps({
            "domains": {"d": {"values": list(range(VALUES))}},
            "variables": {name: {"domain": "d", "agent": name, "if_absent": 0} for name in scope},
            "constraints": {f"of_{house}": {"owner": house, "variables": scope,
                                            "costs": self.tables[house]}}, **sections}, indent=1)

    def path(self, party, name="costs.yaml"):
        return self.cluster.folder / party / name

    def start(self, *parties):
        for party in parties or [COORDINATOR, *self.houses]:
            listens = self.listens and party != COORDINATOR
            with (open(self.path(party, "output"), "w") as output,
                  open(self.path(party, "errors"), "a") as errors):
                self.cluster.process_options = {"stdout": output, "stderr": errors}
                self.processes[party] = self.cluster.launch(
                    party, "--stay", *self.options, *["--listen", "127.0.0.1:0"] * listens)
            self.printed[party], self.outputs[party] = [], 0

    def kill(self, party):
        self.processes[party].kill()
        self.processes.pop(party).wait()

    def stop(self, party):
        self.processes[party].terminate()
        self.test.finish(self.processes.pop(party))

    def change(self, house):
        self.tables[house] = self.draw()
        self.path(house).write_text(self.text_of(house))

    def results(self, party=COORDINATOR):
        """All that its present process has printed."""
        with open(self.path(party, "output"), "rb") as output:
            output.seek(self.outputs[party])
            lines = output.read().split(b"\n")[:-1]
        self.outputs[party] += sum(len(line) + 1 for line in lines)
        self.printed[party] += map(json.loads, lines)
        return self.printed[party]

    def cost_of(self, values, tables, absent):
        values = values | dict.fromkeys(absent, 0)
        return sum(tables[house][values[house]][values[self.next_to(house)]]
                   for house in self.houses if house not in absent)

    def is_optimum(self, result, tables, absent=()):
        if result["status"] != "optimal" or result["absent"] != list(absent):
            return False
        least = min(self.cost_of(dict(zip(self.houses, values)), tables, absent)
                    for values in itertools.product(range(VALUES), repeat=len(self.houses)))
        return result["cost"] == least == self.cost_of(result["assignment"], tables, absent)

    def expect_optimum(self, after=0, absent=()):
        """Waits until all that are present have it in a round after that one, and returns it."""
        def whole():
            result = (self.results() or [None])[-1]
            if not result or result["round"] <= after:
                return None
            parts = [(self.results(house) or [{}])[-1] for house in self.houses
                     if house not in absent]
            have_heard = all(part.get("round") == result["round"] for part in parts)
            if not have_heard or not self.is_optimum(result, self.tables, absent):
                return None
            values = result["assignment"] | dict.fromkeys(absent, 0)
            for part in parts:
                house = part["agent"]
                self.test.assertLessEqual(part["assignment"].items(), values.items())
                own = self.tables[house][values[house]][values[self.next_to(house)]]
                if part["own_cost"] != own:
                    return None  # An old table can have the same optimum.
            return result
        return wait_until(whole, f"all have the optimum after round {after}")

    def expect_error(self, party, text):
        wait_until(lambda: text in self.path(party, "errors").read_text(), f"{party} says {text}")

    def descriptors(self, party):
        return sorted(os.readlink(one) for one in self.proc(party, "fd").iterdir())

    def proc(self, party, name):
        return Path("/proc", str(self.processes[party].pid), name)

    def strike(self, rounds, victims, after_round=lambda number: None):
        """Kills and restarts a party at one change in ten, at once or while the round is on.

        Every answer on the way must be the optimum of costs that the houses have lately had.
        """
        last = self.expect_optimum()
        for number in range(1, rounds + 1):
            before, seen = dict(self.tables), len(self.results())
            changed = self.chance.sample(self.houses, self.chance.choice([1, 1, 1, 2]))
            for house in changed:
                self.change(house)
            if self.chance.random() < 0.1:
                victim = self.chance.choice(victims)
                sleep(self.chance.choice([0, 0.001, 0.003, 0.01]))
                self.kill(victim)
                self.start(victim)
                seen = 0 if victim == COORDINATOR else seen
            last = self.expect_optimum(last["round"])
            mixes = [before | {house: self.tables[house] for house in some}
                     for count in range(3) for some in itertools.combinations(changed, count)]
            for result in self.results()[seen:]:
                if result["status"] != "failed":
                    self.test.assertTrue(any(self.is_optimum(result, mix) for mix in mixes), result)
            after_round(number)
