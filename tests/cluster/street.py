"""Sixteen cars behind one transformer: far too wide for an exact secure run."""

import json
import random
from pathlib import Path

from parties import COORDINATOR

SEARCH = ("--search", 0.1)
HOURS = 8
HOUSES = ["ash", "birch", "cedar", "elm"]
# Only elm knows the first, and only the grid the second.
SECRET_DRAW, SECRET_CAPACITY = 7_319_428_651, 48_172_839_451


class Street:
    def __init__(self, folder, seed=0, capacity=SECRET_CAPACITY, objective="min", houses=HOUSES):
        chance = random.Random(seed)
        sign = 1 if objective == "min" else -1
        self.capacity = capacity
        self.houses = {f"car{number}": houses[number % len(houses)] for number in range(16)}
        self.draws = {car: SECRET_DRAW if house == "elm" else chance.choice([4, 7, 11]) * 10**9
                      for car, house in self.houses.items()}
        # All would like to start early. Quarters add up exactly.
        self.bills = {car: [sign * (8 * start + chance.randrange(40) / 4) for start in range(HOURS)]
                      for car in self.houses}
        self.path = Path(folder) / f"street-{seed}.json"
        self.path.write_text(json.dumps({
            "objective": objective,
            "domains": {"hour": {"values": list(range(HOURS))}},
            "variables": {car: {"domain": "hour", "agent": house}
                          for car, house in self.houses.items()},
            "constraints": {
                f"bill of {car}": {"owner": house, "variables": [car], "costs": self.bills[car]}
                for car, house in self.houses.items()},
            "resources": {"power": {"owner": "grid", "periods": HOURS, "capacity": capacity}},
            "uses": {f"draw of {car}": {
                "owner": house, "resource": "power",
                "amount": f"{self.draws[car]} if {car} <= period < {car} + 2 else 0"}
                for car, house in self.houses.items()}}))

    def price(self, starts, house=None):
        return sum(self.bills[car][start] for car, start in starts.items()
                   if house in (None, self.houses[car]))

    def check_starts(self, test, starts):
        test.assertCountEqual(starts, self.houses)
        for hour in range(HOURS):
            load = sum(self.draws[car] for car in starts if starts[car] <= hour < starts[car] + 2)
            test.assertLessEqual(load, self.capacity)

    def check_result(self, test, result):
        """For the JSON of `solve` or of the coordinator. Returns the assignment."""
        starts = result["best"]["assignment"]
        self.check_starts(test, starts)
        test.assertEqual((result["status"], result["cost"], result["assignment"], result["error"]),
                         ("found", None, {}, None))
        test.assertEqual(result["best"], {"cost": self.price(starts), "assignment": starts,
                                          "bound": None, "gap": None})
        return starts

    def check_agents(self, test, results):
        """Each has the hours of its own cars and their cost, and no total. Returns all hours."""
        starts = {}
        for agent, result in results.items():
            own = result["best"]["assignment"]
            test.assertCountEqual(own, [car for car in self.houses if self.houses[car] == agent])
            test.assertEqual((result["status"], result["assignment"]), ("found", {}))
            test.assertEqual(result["best"],
                             {"cost": None, "assignment": own, "bound": None, "gap": None})
            test.assertEqual(result["own_cost"], self.price(own))
            starts |= own
        self.check_starts(test, starts)
        return starts

    def expect_answer(self, cluster):
        """Returns the number of attempts."""
        results = cluster.finish()
        whole = results.pop(COORDINATOR)
        cluster.test.assertEqual(self.check_agents(cluster.test, results),
                                 self.check_result(cluster.test, whole))
        return whole["metrics"]["attempts"]
