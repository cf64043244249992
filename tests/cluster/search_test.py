"""The secure search as its users meet it, on real processes."""

import json
import struct
import unittest

from browser import CHROMIUM, Browser
from harness import SANITIZED, read_log
from parties import COORDINATOR, WIFI, WIFI_ANSWER, Cluster, PartyTest
from secure_test import BUDGET
from street import HOUSES, SEARCH, SECRET_CAPACITY, SECRET_DRAW, Street

MEMBERS = ("--committee", "ash,birch,cedar")
OWNERS = {SECRET_DRAW: "elm", SECRET_CAPACITY: "grid"}
# No car can charge at all.
TOO_LITTLE = 10**9


def forms_of(secret, length):
    return [str(secret).encode(), *(struct.pack("<q", one)[:length] for one in (secret, -secret))]


class Solve(PartyTest):
    def test_the_answer_breaks_no_rule_and_has_its_true_cost(self):
        for seed, (objective, options) in enumerate((
                ("min", ()), ("max", ("--in-process",)), ("max", ("--reveal", "own")),
                ("min", ("--in-process", "--reveal", "own", *MEMBERS)))):
            street = Street(self.folder, seed, objective=objective)
            result = self.json("solve", street.path, *SEARCH, *options)
            starts = street.check_result(self, result)
            costs = {agent["name"]: agent["cost"] for agent in result["agents"]}
            for house in HOUSES:
                self.assertEqual(costs[house], street.price(starts, house))
            stored = self.folder / result["run_dir"] / "result.json"
            self.assertEqual(json.loads(stored.read_text()), result)
        self.assertEqual(result["committee"], ["ash", "birch", "cedar"])

    def test_an_exact_run_is_made_where_it_fits(self):
        self.assertIsNone(self.json("plan", WIFI, "--search", 60)["search"])
        result = self.json("solve", WIFI, "--search", 60)
        self.assertEqual((result["status"], result["assignment"], len(result["committee"])),
                         ("optimal", WIFI_ANSWER, 3))

    def test_an_exact_run_that_cannot_finish_names_the_search(self):
        self.assertIn("--search",
                      self.json("solve", Street(self.folder).path, "--secure", code=3)["error"])

    def test_finding_nothing_is_not_called_infeasible(self):
        street = Street(self.folder, capacity=TOO_LITTLE)
        result = self.json("solve", street.path, *SEARCH, "--in-process", code=3)
        self.assertEqual((result["status"], result["best"], result["conflict"]),
                         ("not_found", None, None))
        self.assertIn("--search", result["error"])
        self.assertEqual(self.json("logs", "--summary")["unfinished"], [])

    def test_a_total_at_the_upper_bound_of_a_wcsp_file_is_no_answer(self):
        pairs = [(one, other) for one in range(14) for other in range(one)]
        lines = [f"tight 14 8 {len(pairs)} {len(pairs)}", "8 " * 14,
                 *(f"2 {one} {other} 1 1\n0 0 2" for one, other in pairs)]
        (self.folder / "tight.wcsp").write_text("\n".join(lines) + "\n")
        result = self.json("solve", "tight.wcsp", *SEARCH, "--in-process", code=3)
        self.assertEqual((result["status"], result["best"]), ("not_found", None))

    def test_wrong_options_get_their_remedy_and_make_no_run_folder(self):
        for options, remedy in (
                (("--search", "soon"), "--search cannot be .*soon"), (("--search", 0), "0.001"),
                (("--search", "nan"), "--search cannot be"),
                ((*SEARCH, "--sealed"), "--search .* with --sealed"),
                ((*SEARCH, "--prune", "on"), "--search .* with --prune on"),
                ((*SEARCH, "--gap", 2), "--search .* with --gap"),
                ((*SEARCH, "--kp", 2), "--search .* with --kp"),
                ((*SEARCH, "--algorithm", "dpop"), "--search .* with --algorithm dpop")):
            for command in ("solve", "plan"):
                self.assertRegex(self.json(command, WIFI, *options, code=2)["error"], remedy)
        self.assertIn("--timeout 5 would end the run before --search 20",
                      self.json("solve", WIFI, "--search", 20, "--timeout", 5, code=2)["error"])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_plan_shows_a_search_and_no_tables(self):
        path = Street(self.folder).path
        short, long = (self.json("plan", path, "--search", seconds) for seconds in (1, 30))
        self.assertEqual((long["status"], long["secure"], long["running_totals"]),
                         ("planned", True, 0))
        for key in ("max_table_dims", "max_table_cells", "cells_visited", "passes", "pruning"):
            self.assertIsNone(long[key], key)
        self.assertGreater(long["bytes"], short["bytes"])
        text = self.asymdpop("plan", path, "--search", 30)[0]
        self.assertRegex(text.replace(",", ""),
                         "{population} assignments .* {sweeps} sweeps".format(**long["search"]))
        self.assertNotRegex(text, "table|eliminated")


class Tools(PartyTest):
    def setUp(self):
        super().setUp()
        self.street = Street(self.folder)
        self.text = self.asymdpop("solve", self.street.path, *SEARCH, *MEMBERS, "--run-dir", "run",
                                  "--log-payloads")[0]
        self.best = json.loads((self.folder / "run" / "result.json").read_text())["best"]

    def test_they_tell_a_search_and_never_call_it_optimal(self):
        self.assertRegex(self.text, f"^Found, without a proof: total cost {self.best['cost']:g}")
        logs = self.asymdpop("logs", "run", "--all")[0]
        self.assertIn("searching on shares held by ash, birch and cedar", logs)
        self.assertNotIn("no answer", logs)
        audit = self.json("audit", "run")
        self.assertEqual((audit["secure"], audit["exposed_functions"], audit["complete"]),
                         (True, 0, True))
        self.assertIn("not the optimum", " ".join(audit["caveats"]))
        self.assertNotRegex(self.text + logs + json.dumps(audit), "[Oo]ptimal|running total")

    def test_no_log_of_another_party_holds_a_weight_or_a_capacity(self):
        for log in (self.folder / "run").rglob("*.jsonl"):
            payloads = [bytes.fromhex(line.get("payload", "")) for line in read_log(log)]
            self.assertEqual(any(payloads), log.stem != COORDINATOR)
            seen = log.read_bytes() + b"".join(payloads)
            for secret, owner in OWNERS.items():
                found = [form for form in forms_of(secret, 5) if form in seen]
                self.assertFalse(found and log.stem != owner, log.stem)

    @unittest.skipUnless(CHROMIUM, "needs Chromium")
    def test_the_report_has_the_answer_and_its_cost(self):
        page = Browser()
        self.addCleanup(page.close)
        page.open(self.folder / self.asymdpop("report", "run")[0].strip())
        self.assertRegex(page.texts("#headline")[0],
                         f"^Found, without a proof total cost {self.best['cost']:g}")
        self.assertIn("secure search", page.texts("#subtitle")[0])
        page.click("#answer button", "Show more")
        self.assertEqual(dict(zip(page.texts("#answer td:first-child"),
                                  map(int, page.texts("#answer b")))), self.best["assignment"])
        self.assertNotRegex(page.evaluate("document.body.innerText"), "(?i)eliminat|optimal|tree")
        self.assertEqual(page.problems, [])


class Parties(PartyTest):
    def test_neutral_members_search_for_agents_that_pin_them(self):
        street = Street(self.folder, houses=["ash"])
        cluster = Cluster(self, street.path, split=(*SEARCH, "--committee", "p,q,r"), plan=SEARCH)
        for compose in (cluster.folder, cluster.folder / COORDINATOR):
            self.assertIn("--search 0.1\n", (compose / "docker-compose.yml").read_text())
        self.assertNotIn("car", (cluster.folder / "grid" / "agent.yaml").read_text())
        cluster.start()
        self.assertEqual(street.expect_answer(cluster), 1)

    def test_with_reveal_own_the_coordinator_has_only_the_status(self):
        street, mode = Street(self.folder), (*SEARCH, "--reveal", "own")
        cluster = Cluster(self, street.path, split=mode, plan=mode)
        cluster.start()
        results = cluster.finish()
        whole = results.pop(COORDINATOR)
        self.assertEqual((whole["status"], whole["cost"], whole["assignment"], whole["best"]),
                         ("found", None, {}, None))
        street.check_agents(self, results)

    def test_all_learn_that_nothing_was_found(self):
        cluster = Cluster(self, Street(self.folder, capacity=TOO_LITTLE).path, split=SEARCH,
                          plan=SEARCH)
        cluster.start()
        for result in cluster.finish(3).values():
            self.assertEqual((result["status"], result["best"]), ("not_found", None))

    def test_files_for_a_search_refuse_a_run_that_would_show_a_limit(self):
        def check(plan):
            cluster = Cluster(self, path, split=SEARCH, plan=plan)
            cluster.start()
            cluster.expect_failure("start the coordinator with --search", code=2)

        path = self.folder / "budget.json"
        path.write_text(BUDGET)
        self.each([(), ("--secure",)], check)

    def test_a_wrong_demand_names_its_line(self):
        self.asymdpop("split", WIFI, "--out", "street", *SEARCH)
        path = self.folder / "street" / "cafe" / "agent.yaml"
        path.write_text(path.read_text().replace("search: true", "search: 20"))
        self.assertRegex(self.json("agent", path, code=2)["error"], r"yaml:\d+.*'search' .* true")

    @unittest.skipIf(SANITIZED, "a sanitizer's shadow memory is too large to read")
    def test_only_its_owner_has_a_weight_or_a_capacity_in_memory(self):
        street = Street(self.folder)
        cluster = Cluster(self, street.path, split=(*SEARCH, *MEMBERS), plan=SEARCH,
                          timeouts=("--peer-timeout", 60))
        cluster.run_until_logged("ash", {"type": "ROUND", "sequence": 150},
                                 lambda: cluster.relay.hold(*cluster.addresses))
        for secret, owner in OWNERS.items():
            holders = {party for party, process in cluster.processes.items()
                       if any(form in part for part in self.writable_memory(process.pid)
                              for form in forms_of(secret, 8))}
            self.assertEqual(holders, {owner})
        cluster.relay.hold()
        street.expect_answer(cluster)


if __name__ == "__main__":
    unittest.main()
