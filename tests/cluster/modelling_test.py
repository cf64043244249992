"""Wide sums, explanations and other programs' habits, with real processes."""

import itertools
import json
import random
import re
import subprocess
import unittest

from harness import PATIENCE, ROOT, read_log
from parties import COORDINATOR, Cluster, PartyTest

CHARGING = ROOT / "examples" / "charging.yaml"
BILLS = {"ash": [6.1, 5.2, 3.9, 3.1, 3.0, 3.6, 4.8, 6.3],
         "birch": [4.4, 4.4, 2.2, 2.2, 2.2, 2.2, 4.4, 4.4],
         "cedar": [5.5, 5.5, 5.5, 2.5, 2.5, 5.5, 5.5, 5.5],
         "elm": [3 + 0.4 * abs(hour - 4) for hour in range(8)],
         "fir": [2 + 0.25 * (hour - 3) ** 2 for hour in range(8)],
         "oak": [7 - 0.5 * hour for hour in range(6)]}
CONFLICT = """\
domains: {day: {values: [1, 2, 3]}}
variables: {a: {domain: day}, b: {domain: day}, c: {domain: day}, d: {domain: day},
            e: {domain: day}}
constraints:
  before: {owner: a, require: a < b}
  apart: {require: b != c}
  after: {owner: OWNER, require: a > b}
  elsewhere: {require: d != e}
"""


def fits(starts):
    return all(sum(kw for start, kw in zip(starts, [11, 7] * 3) if 0 <= hour - start < 2) <= 22
               for hour in range(9))


def knapsack(count):
    """A problem with a budget on `count` projects, and its optimum by dynamic programming."""
    rng = random.Random(count)
    projects = [(rng.randint(1, 6), rng.randint(1, 50)) for _ in range(count)]
    best = [0] * 21
    for price, gain in projects:
        best = [max(best[left], best[left - price] + gain if left >= price else 0)
                for left in range(21)]
    return {
        "objective": "max",
        "domains": {"funded": {"values": [0, 1]}},
        "variables": {f"p{i}": {"domain": "funded", "agent": f"team{i % 3}",
                                "cost_function": f"{gain} * p{i}"}
                      for i, (_, gain) in enumerate(projects)},
        "constraints": {"budget": {"require": " + ".join(
            f"{price} * p{i}" for i, (price, _) in enumerate(projects)) + " <= 20"}},
    }, best[20]


class ModellingTest(PartyTest):
    def file(self, name, content):
        path = self.folder / name
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    def test_the_charging_example_has_the_best_bills_that_fit(self):
        def bill(starts):
            return sum(prices[start] for prices, start in zip(BILLS.values(), starts))
        by_price = sorted(itertools.product(*map(range, map(len, BILLS.values()))), key=bill)
        result = self.json("solve", CHARGING)
        self.assertAlmostEqual(result["cost"], bill(next(filter(fits, by_price))))
        self.assertEqual(list(result["assignment"]), list(BILLS))
        self.assertTrue(fits(result["assignment"].values()))
        for agent in result["agents"]:
            name = agent["name"]
            expected = BILLS[name][result["assignment"][name]] if name in BILLS else 0
            self.assertAlmostEqual(agent["cost"], expected)

    def test_the_models_in_the_manual_have_the_optima_that_it_gives(self):
        page = (ROOT / "docs" / "modelling.md").read_text()
        models = re.findall(r"^```yaml\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
        self.assertEqual(len(models), 4)
        for text in models:
            output, warnings = self.asymdpop("solve", self.file("model.yaml", text), "--json")
            self.assertEqual(warnings, "")
            self.assertIn(f"The optimum is {json.loads(output)['cost']}.", text)

    def test_a_budget_is_kept_in_every_mode_and_its_totals_stay_hidden(self):
        problem, optimum = knapsack(70)
        path = self.file("budget.json", problem)
        for mode in (["--prune", "off"], ["--prune", "on"], ["--sealed"], ["--secure"],
                     ["--secure", "--reveal", "own"]):
            result = self.json("solve", path, *mode)
            self.assertEqual(result["cost"], optimum, mode)
            self.assertEqual(list(result["assignment"]), list(problem["variables"]))
            self.assertEqual(sum(agent["cost"] for agent in result["agents"]), optimum)
        self.assertIn("A total carries a sum", self.asymdpop("plan", path)[0])

    def test_separate_parties_split_their_own_and_their_shared_sums(self):
        problem, optimum = knapsack(30)
        for owner, by_hand, secure in (("bank", False, []), ("bank", False, ["--secure"]),
                                       (None, False, []), (None, True, [])):
            rule = problem["constraints"]["budget"]
            owned = {**rule, "owner": owner} if owner else rule
            whole = {**problem, "constraints": {"budget": owned}}
            cluster = Cluster(self, self.file("budget.json", whole), plan=secure, split=secure)
            files = [cluster.folder / agent / "agent.yaml" for agent in cluster.agents]
            for agent, path in zip(cluster.agents, files if by_hand else []):
                own = {name: {key: value for key, value in variable.items()
                              if key != "cost_function" or variable["agent"] == agent}
                       for name, variable in problem["variables"].items()}
                sections = {**problem, "variables": own}
                path.write_text("".join(f"{key}: {json.dumps(sections[key])}\n" for key in sections)
                                + "party:" + path.read_text().partition("\nparty:")[2])
            self.assertEqual(self.json("solve", *files, "--in-process")["cost"], optimum)
            cluster.start()
            results = cluster.finish()
            self.assertEqual(results.pop(COORDINATOR)["cost"], optimum)
            self.assertEqual(sum(result["own_cost"] for result in results.values()), optimum)
            for result in results.values():
                self.assertLessEqual(result["assignment"].keys(), problem["variables"].keys())

    def test_a_run_with_totals_can_be_audited_and_reported(self):
        problem, _ = knapsack(16)
        problem["constraints"]["budget"]["owner"] = "bank"
        self.asymdpop("solve", self.file("budget.json", problem), "--log-payloads")
        self.assertGreater(self.json("audit")["functions"], 10)
        self.asymdpop("report")

    def test_an_infeasible_run_names_its_conflict_and_logs_no_answer(self):
        path = self.file("conflict.yaml", CONFLICT.replace("OWNER", "b"))
        for mode in ([], ["--sealed"], ["--secure"], ["--prune", "on"], ["--algo", "dpop"]):
            result = self.json("solve", path, *mode)
            self.assertEqual((result["conflict"], result["conflict_is_minimal"]),
                             (["before", "after"], True))
            self.assertEqual({agent["cost"] for agent in result["agents"]}, {None})
            self.assertNotRegex(self.asymdpop("logs", result["run_dir"])[0], r"VALUE.*[a-e] = ")
            for line in read_log(self.folder / result["run_dir"] / "logs" / "b.jsonl"):
                self.assertFalse(line.get("type") == "VALUE" and "assignment" in line, line)
        self.assertRegex(self.asymdpop("solve", path)[0],
                         r"before +a +\S+conflict.yaml:5\n +after +b +\S+conflict.yaml:7\n")
        self.assertIsNone(self.json("solve", ROOT / "examples" / "wifi.yaml")["conflict"])

    def test_an_agent_is_told_of_a_conflict_only_within_its_own_file(self):
        for owner, known_to_a in (("a", ["before", "after"]), ("b", None)):
            cluster = Cluster(self, self.file("conflict.yaml", CONFLICT.replace("OWNER", owner)))
            cluster.start()
            for party, result in cluster.finish().items():
                self.assertEqual((result["status"], result["conflict"]),
                                 ("infeasible", known_to_a if party == "a" else None))

    def test_party_files_are_rehearsed_together_without_their_keys(self):
        def party(name, hours, rule):
            return self.file(f"{name}.yaml", {
                "party": {"name": name, "secret_key_file": "absent.key"},
                "domains": {"hour": {"values": hours}},
                "variables": {who: {"domain": "hour"} for who in ("cafe", "shop")},
                "constraints": {"order": {"require": rule},
                                "wish": {"owner": name, "variables": name, "costs": [1, 5, 20]}}})
        cafe = party("cafe", [7, 9, 11], "cafe > shop")
        result = self.json("solve", cafe, party("shop", [9, 7, 11], "shop < cafe"))
        self.assertEqual((result["cost"], result["assignment"]), (10, {"cafe": 9, "shop": 7}))
        for other, message in ((("shop", [7, 9, 11], "shop <= cafe"), "file of shop differ"),
                               (("shop", [7, 9, 12], "shop < cafe"), "agree on one domain"),
                               (("cafe", [7, 9, 11], "shop < cafe"), "each party's file once")):
            self.assertIn(message, self.asymdpop("solve", cafe, party(*other), code=2)[1])

    def test_wcsp_files_have_the_optimum_that_toulbar2_finds(self):
        statuses = set()
        for seed in range(30):
            rng = random.Random(seed)
            bound = rng.randint(8, 30)
            lines = [f"p 4 3 7 {bound}", "3 3 3 3"]
            for number, arity in enumerate((-2, 1, 2, 3, 0, 2, 2)):
                cells = list(itertools.product(range(3), repeat=abs(arity)))
                listed = rng.sample(cells, len(cells) // 2) if number < 5 else []
                lines.append(" ".join(map(str, [arity, *rng.sample(range(4), abs(arity)), 2,
                                                len(listed) if number < 5 else -1])))
                lines += [" ".join(map(str, [*cell, rng.randint(0, 12)])) for cell in listed]
            path = self.file("p.wcsp", "\n".join(lines) + "\n")
            report = subprocess.run(["toulbar2", path], capture_output=True, text=True,
                                    timeout=PATIENCE).stdout
            optimum = re.search(r"Optimum: (\d+)", report)
            result = self.json("solve", path, "--in-process")
            self.assertEqual(result["cost"], int(optimum[1]) if optimum else None, lines)
            statuses.add(result["status"])
        self.assertEqual(statuses, {"optimal", "infeasible"})

    def test_a_wcsp_bound_on_the_total_is_never_passed_in_silence(self):
        source = self.folder / "wide.wcsp"
        self.asymdpop("generate", "random", "--agents", 40, "--density", 0.5, "--out", source)
        loose = self.json("solve", source, "--in-process", "--gap", 50)["best"]
        self.assertLess(loose["bound"], loose["cost"])
        self.assertEqual(self.asymdpop("convert", source, "loose.yaml")[1], "")

        heading, rest = source.read_text().split("\n", 1)
        tight = self.file("tight.wcsp", f"{heading.rsplit(' ', 1)[0]} {loose['cost']}\n{rest}")
        result = self.json("solve", tight, "--in-process", "--gap", 50, code=4)
        self.assertIsNone(result["best"])
        self.assertIn("smaller --gap", result["error"])
        for command in ("convert", tight, "tight.yaml"), ("split", tight, "--out", "parties"):
            self.assertIn(f"an optimum of {loose['cost']} or more", self.asymdpop(*command)[1])

    def test_pydcops_command_line_works_or_is_explained(self):
        wifi = ROOT / "examples" / "wifi.yaml"
        self.asymdpop("--output", "out.json", "solve", "--algo", "dpop", wifi)
        written = json.loads((self.folder / "out.json").read_text())
        self.assertEqual((written["cost"], written["algorithm"]), (3, "dpop"))
        for options, message in ((["--output", "out.json"], "never overwritten"),
                                 (["--output", "absent/out.json"], "cannot write"),
                                 (["--algo", "maxsum"], "all algorithms here are exact"),
                                 (["--distribution", "oneagent"], "one of pyDcop's methods")):
            self.assertIn(message, self.asymdpop("solve", wifi, *options, code=2)[1])
        self.assertEqual(json.loads((self.folder / "out.json").read_text()), written)


if __name__ == "__main__":
    unittest.main()
