"""Optional agents that never come, come late or are lost, among real parties."""

import itertools
import random
import signal
import unittest

from community import Community
from parties import COORDINATOR, IMPATIENT, PartyTest

PLAIN = ("--privacy", "plain")
HOURS = 6
CAPACITY = 30


def households():
    """Each knows its own bill and its own draw, and only the grid the capacity."""
    chance = random.Random(1)
    bills = {f"house{number:02}": [5 * hour + chance.randrange(5) for hour in range(HOURS)]
             for number in range(20)}
    draws = {house: chance.choice([4, 7, 11]) for house in bills}
    power = {"owner": "grid", "periods": HOURS}
    parts = {"grid": {"domains": {}, "resources": {"power": power | {"capacity": CAPACITY}}},
             "council": None, "notary": None}
    for house in bills:
        parts[house] = {
            "domains": {"hour": {"values": list(range(HOURS))}},
            "variables": {house: {"domain": "hour"}}, "resources": {"power": power},
            "constraints": {"bill": {"owner": house, "variables": [house], "costs": bills[house]}},
            "uses": {"car": {"owner": house, "resource": "power",
                             "amount": f"{draws[house]} if {house} == period else 0"}}}
    return parts, bills, draws


class Row:
    """Agents a to f, each with one variable and a price, and all with the same wide constraints."""

    NAMES = "abcdef"
    VALUES = range(5)
    SHARED = {"budget": {"require": "a + 2 * b + c + 3 * d + e + f >= 19"},
              "parity": {"function": "7 * ((a + b + c + d + e + f) % 3)"}}
    # The first agent also keeps a limit of its own, on everyone's variables.
    OWN = "4 * max(0, a + b + c + 2 * d + e + f - 12)"

    def __init__(self, shared=SHARED, if_absent=2):
        chance = random.Random(2)
        self.shared, self.if_absent = shared, if_absent
        self.prices = {name: [chance.randrange(20) for _ in self.VALUES] for name in self.NAMES}

    def parts(self):
        variable = {"domain": "d"} | ({"if_absent": self.if_absent} if self.if_absent else {})
        return {name: {
            "domains": {"d": {"values": list(self.VALUES)}},
            "variables": dict.fromkeys(self.NAMES, variable),
            "constraints": self.shared | {
                "price": {"owner": name, "variables": [name], "costs": self.prices[name]}} | (
                {"own": {"owner": "a", "function": self.OWN}} if name == "a" else {})
        } for name in self.NAMES}

    def optimum(self, absent):
        texts = [self.OWN] + [one.get("function") or f"0 if {one['require']} else 1e9"
                              for one in self.shared.values()]
        formula = compile(" + ".join(f"({text})" for text in texts), "", "eval")
        choices = [[self.if_absent] if name in absent else self.VALUES for name in self.NAMES]
        return min(eval(formula, values) + sum(
            self.prices[name][values[name]] for name in self.NAMES if name not in absent)
            for values in (dict(zip(self.NAMES, one)) for one in itertools.product(*choices)))


class Absence(PartyTest):
    def row(self, terms=PLAIN, row=None, plan=(), **options):
        return Community(self, (row or Row()).parts(), terms, optional="def", plan=plan, **options)

    def expect_without(self, community, absent, row=None):
        results = community.finish()
        whole = results[COORDINATOR]["best"]
        self.assertEqual(whole["cost"], (row or Row()).optimum(absent))
        for result in results.values():
            self.assertEqual(result["absent"], list(absent))
            self.assertEqual(result["best"]["assignment"], whole["assignment"])
        self.assertCountEqual(whole["assignment"], set(Row.NAMES) - set(absent))
        return results

    def test_twenty_households_get_an_answer_when_two_are_absent(self):
        parts, bills, draws = households()
        absent = ["house03", "house17"]
        community = Community(self, parts, ("--search", 1, "--at-least", 21), optional=bills,
                              plan=("--wait", 0))
        community.start(*(party for party in community.ports if party not in absent))
        results = community.finish()
        self.assertEqual({(result["status"], *result["absent"]) for result in results.values()},
                         {("found", *absent)})
        hours = {house: results[house]["best"]["assignment"][house]
                 for house in bills if house not in absent}
        for house, hour in hours.items():
            self.assertEqual(results[house]["own_cost"], bills[house][hour])
        for hour in range(HOURS):
            self.assertLessEqual(sum(draws[one] for one in hours if hours[one] == hour), CAPACITY)

    def test_wide_constraints_take_the_values_for_absence_in_every_mode(self):
        def check(case):
            terms, plan, row = case
            community = self.row(("--at-least", 4, *terms), row, ("--wait", 0, *plan))
            community.start(COORDINATOR, *"abce")
            results = self.expect_without(community, "df", row)
            values = results["a"]["best"]["assignment"] | {"d": 2, "f": 2}
            self.assertEqual(results["a"]["own_cost"],
                             row.prices["a"][values["a"]] + eval(Row.OWN, values))

        secure = ("--reveal", "all")
        limit_only = Row({"budget": Row.SHARED["budget"]})
        self.each([(PLAIN, (), Row()), (PLAIN, ("--prune", "on"), Row()), (secure, (), Row()),
                   ((*secure, "--search", 5), (), limit_only)], check)

    def test_an_agent_can_audit_its_own_part_of_such_a_run(self):
        community = self.row(row=Row({}), plan=("--wait", 0), timeouts=IMPATIENT)
        community.start(COORDINATOR, *"bc")
        community.processes["a"] = community.launch("a", "--log-payloads")
        self.expect_without(community, "def", Row({}))
        audit = self.json("audit", "run", "--problem", "costs.yaml", cwd=community.folder / "a")
        self.assertEqual([one["variables"] for one in audit["by_function"]], [["a", "b", "c"]])

    def test_a_run_waits_for_optional_agents_only_while_it_must(self):
        community = self.row(plan=("--wait", 1000))
        community.start()
        self.expect_without(community, "")

    def struck(self, fault, *terms):
        community = self.row((*PLAIN, *terms), timeouts=IMPATIENT)
        community.run_until_logged("d", {"type": "START"}, lambda: fault(community))
        return community

    def test_one_that_is_lost_or_interrupted_in_mid_run_is_left_out(self):
        def interrupt(community):
            community.processes["d"].send_signal(signal.SIGINT)
            self.finish(community.processes.pop("d"), 4)

        self.each([lambda community: community.kill("d"), interrupt],
                  lambda fault: self.expect_without(self.struck(fault), "d"))

    def test_a_run_never_goes_below_its_least_number(self):
        self.struck(lambda community: community.kill("d"), "--at-least", 6).expect_failure(
            "lost agent d.* needs at least 6 agents")
        community = self.row((*PLAIN, "--at-least", 5), plan=("--wait", 0, "--join-timeout", 3))
        community.start(COORDINATOR, *"abcd")
        community.expect_failure("e and f did not join .* needs at least 5 agents")
        self.assertFalse(community.logged(COORDINATOR, type="SEED"))

    def test_one_that_comes_late_is_told_so_and_a_restart_keeps_the_absence(self):
        community = self.row((*PLAIN, "--at-least", 5), plan=("--wait", 0))
        community.relay.hold("to the relay")
        community.start(COORDINATOR, *"abcde")
        community.wait_for("b", type="START")
        self.assertIn("went on without f", self.finish(community.launch("f"), 4)[1])
        community.kill("b")
        community.start("b")
        community.relay.hold()
        self.expect_without(community, "f")

    def test_a_missing_value_ends_the_run_and_is_named(self):
        community = self.row((*PLAIN, "--at-least", 5), Row(if_absent=None), ("--wait", 0))
        community.start(COORDINATOR, *"abcde")
        community.expect_failure("f is absent.* give 'f' an 'if_absent' value", code=2)


if __name__ == "__main__":
    unittest.main()
