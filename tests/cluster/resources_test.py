"""Limits and resources among separate parties, as real processes."""

import unittest

from parties import COORDINATOR, Cluster, PartyTest

CARS = """\
domains: {hour: {values: [0, 1, 2]}}
variables:
  ash: {domain: hour, cost_function: 3 * ash}
  elm: {domain: hour, cost_function: 2 * elm}
  oak: {domain: hour, cost_function: oak}
resources:
  power: {owner: grid, periods: 3, capacity: 14}
uses:
  ash_car: {owner: ash, resource: power, amount: 11 * (ash == period)}
  elm_car: {owner: elm, resource: power, amount: 7 * (elm == period)}
  oak_car: {owner: oak, resource: power, amount: 7.5 * (oak == period)}
"""
NO_WORSE = "constraints:\n  no_worse: {owner: oak, own_cost_at_most: 0}\n"


def budget(owner):
    """Of 30 projects, the two best are 28 and 29."""
    variables = "".join(f"  p{i}: {{domain: d, agent: a{i % 3}, cost_function: -{i} * p{i}}}\n"
                        for i in range(30))
    total = " + ".join(f"p{i}" for i in range(30))
    return (f"domains: {{d: {{values: [0, 1]}}}}\nvariables:\n{variables}"
            f"constraints:\n  budget: {{{owner}require: {total} <= 2}}\n")


class ResourcesTest(PartyTest):
    def file(self, text):
        path = self.folder / "problem.yaml"
        path.write_text(text)
        return path

    def test_solve_keeps_a_resource_and_an_own_cost_in_every_mode(self):
        for mode in ([], ["--sealed"], ["--secure"], ["--prune", "on"]):
            self.assertEqual(self.json("solve", self.file(CARS), *mode)["cost"], 4, mode)
            self.assertEqual(self.json("solve", self.file(CARS + NO_WORSE), *mode)["cost"], 7)

    def test_a_conflict_names_them(self):
        path = self.file(CARS + NO_WORSE + "  early: {require: ash == 0}\n")
        for mode in ([], ["--secure"]):
            output = self.asymdpop("solve", path, *mode)[0]
            self.assertRegex(output, r"power +grid .*:7\n +no_worse +oak .*\n +early")

    def test_parties_add_their_uses_in_a_secure_run(self):
        cluster = Cluster(self, self.file(CARS + NO_WORSE), plan=["--secure"])
        self.assertEqual(self.json("solve", *cluster.folder.glob("*/agent.yaml"))["cost"], 7)
        cluster.start()
        self.assertEqual(cluster.finish()[COORDINATOR]["cost"], 7)

    def test_any_other_run_is_refused(self):
        cluster = Cluster(self, self.file(CARS))
        cluster.start()
        cluster.expect_failure("'power', which only a secure run .* --secure", code=2)

    def test_parties_must_agree_on_a_resource(self):
        for party, old, new, error in (("elm", "periods: 3", "periods: 2", "'power' differently"),
                                       ("grid", "power", "water", "grid declares no capacity")):
            cluster = Cluster(self, self.file(CARS), plan=["--secure"])
            path = cluster.folder / party / "agent.yaml"
            path.write_text(path.read_text().replace(old, new))
            cluster.start()
            cluster.expect_failure(error, code=2)

    def test_running_totals_are_asked_for_within_the_first_attempt(self):
        for owner, asked in (("owner: bank, ", 1), ("", 3)):
            cluster = Cluster(self, self.file(budget(owner)))
            cluster.start()
            self.assertEqual(cluster.expect_optimum(cost=-57, answer=None), 1)
            self.assertEqual(len(cluster.logged(COORDINATOR, type="REFORM")), asked)


if __name__ == "__main__":
    unittest.main()
