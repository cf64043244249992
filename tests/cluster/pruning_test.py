"""Pruned runs on real processes: their answers, how they stop, and what the tools make of them."""

import csv
import json
import os
import signal
import unittest

from harness import SANITIZED, is_running, read_log, wait_until
from parties import COORDINATOR, IMPATIENT, WIFI, Cluster, PartyTest


class PruningTest(PartyTest):
    def wide(self):
        return self.generate("random", "--agents", 18, "--domain", 8, "--density", 0.5)

    def endless(self):
        """No run proves its optimum. Its few agents start quickly, and its tables stay small."""
        path = self.folder / "endless.json"
        size = 60
        costs = [[(7 * one + 13 * other) ** 2 % 101 for other in range(size + 5)]
                 for one in range(size + 5)]
        self.tables = {(one, other): [row[other:other + 5] for row in costs[one:one + 5]]
                       for one in range(size) for other in range(one)}
        path.write_text(json.dumps({
            "domains": {"d": {"values": list(range(5))}},
            "variables": {f"x{one}": {"domain": "d", "agent": f"a{one % 3}"}
                          for one in range(size)},
            "constraints": {
                f"c{one}_{other}": {"owner": f"a{one % 3}", "variables": [f"x{one}", f"x{other}"],
                                    "costs": table}
                for (one, other), table in self.tables.items()}}))
        return path

    def assert_unproven(self, result, status):
        best = result["best"]
        self.assertEqual((result["status"], result["cost"], result["assignment"]),
                         (status, None, {}))
        values = best["assignment"]
        self.assertEqual(best["cost"], sum(table[values[f"x{one}"]][values[f"x{other}"]]
                                           for (one, other), table in self.tables.items()))
        self.assertLess(best["bound"], best["cost"])
        self.assertAlmostEqual(best["gap"], (best["cost"] - best["bound"]) / best["cost"])


def has_assignment(log):
    return any(line.get("event") == "standing" and line["cost"] for line in read_log(log))


class Choice(PruningTest):
    def test_a_wide_problem_is_pruned_and_has_toulbar2s_optimum(self):
        problem = self.wide()
        result = self.json("solve", problem)
        optimum = self.toulbar2_optimum(problem)
        self.assertEqual((result["status"], result["cost"], result["pruned"]),
                         ("optimal", optimum, True))
        self.assertEqual(result["best"], {"cost": optimum, "assignment": result["assignment"],
                                          "bound": optimum, "gap": 0})

    def test_a_narrow_one_gets_exactly_the_papers_messages(self):
        for name, options in {"auto": (), "off": ("--prune", "off")}.items():
            result = self.json("solve", WIFI, "--run-dir", name, *options)
            self.assertEqual((result["pruned"], result["best"]["bound"]), (False, 3))
            sent = [line["type"] for log in (self.folder / name / "logs").iterdir()
                    for line in read_log(log)
                    if line.get("direction") == "sent" and not line.get("control")]
            self.assertEqual(sorted(sent), ["DFS"] * 8 + ["UTILSET"] * 4 + ["VALUE"] * 4)

    def test_a_call_that_names_how_to_solve_is_not_pruned(self):
        problem = self.generate("clique", "--agents", 40, "--domain", 10)
        for options in ("--prune off", "--algorithm asymdpop", "--kp 3", "--ke 1", "--tree planned",
                        "--root x1", "--sealed", "--prune auto --kp 2"):
            result = self.json("solve", problem, "--in-process", *options.split(), code=3)
            self.assertEqual((result["status"], result["pruned"], result["best"]),
                             ("too_large", False, None), options)

    def test_plan_says_what_pruning_would_begin_with(self):
        self.assertIsNone(self.json("plan", WIFI)["pruning"])
        self.assertEqual(self.json("plan", WIFI, "--prune", "on")["pruning"]["split_buckets"], 0)
        hopeless = self.generate("clique", "--agents", 40, "--domain", 10)
        plan = self.json("plan", hopeless, code=3)
        self.assertEqual(plan["status"], "too_large")
        self.assertGreater(plan["pruning"]["split_buckets"], 30)
        self.assertLessEqual(plan["pruning"]["max_table_cells"], plan["pruning"]["cap"])

    def test_options_that_contradict_it_are_refused(self):
        for options, cause in {"--prune on --secure": "--secure", "--gap 1 --sealed": "--sealed",
                               "--prune on --algorithm dpop": "dpop", "--gap -1": "--gap",
                               "--gap 1 --prune off": "--prune off"}.items():
            self.assertIn(cause, self.asymdpop("solve", WIFI, *options.split(), code=2)[1])

    @unittest.skipIf(SANITIZED, "a sanitizer takes memory of its own")
    def test_the_memory_limit_holds_for_every_agent(self):
        problem = self.generate("band", "--agents", 16, "--width", 6, "--domain", 14)
        result = self.json("solve", problem, "--memory-limit", "22M")
        self.assertTrue(result["pruned"])
        self.assertEqual(result["cost"], self.json("solve", problem, "--prune", "off")["cost"])
        self.assertLess(result["metrics"]["peak_memory_bytes"], 22 << 20)


class Stopping(PruningTest):
    def searching(self, *options):
        """A `solve` that has found an assignment, and the ids of its agents."""
        run = self.folder / f"run{len(list(self.folder.iterdir()))}"
        process = self.start("solve", self.endless(), "--memory-limit", "100M", "--run-dir", run,
                             *options, start_new_session=True)
        wait_until(lambda: has_assignment(run / "coordinator.jsonl"), "it has a best")
        return process, run, [read_log(log)[0]["pid"] for log in (run / "logs").iterdir()]

    def test_within_the_gap(self):
        result = self.json("solve", self.endless(), "--gap", 90)
        self.assert_unproven(result, "within_gap")
        self.assertLessEqual(result["best"]["gap"], 0.9)
        output, _ = self.asymdpop("solve", "endless.json", "--gap", 90)
        self.assertIn("Within the gap: best ", output)

    def test_at_the_timeout(self):
        seconds = 20 if SANITIZED else 3
        for options, status in ((("--in-process",), "too_large"), (("--prune", "on"), "timeout")):
            output, errors = self.asymdpop("solve", self.endless(), "--timeout", seconds, "--json",
                                           "--memory-limit", "100M", *options, code=3)
            self.assert_unproven(json.loads(output), status)
            self.assertRegex(errors, r"searching: best \d+, bound \d+, gap [\d.]+%")
            self.assertIn("no proof", errors)

    def test_at_ctrl_c(self):
        for options in ((), ("--in-process",)):
            process, run, agents = self.searching(*options)
            os.killpg(process.pid, signal.SIGINT)
            output = self.finish(process, -signal.SIGINT)[0]
            result = json.loads((run / "result.json").read_text())
            self.assert_unproven(result, "failed")
            self.assertIn(f"Best so far, without a proof: best {result['best']['cost']}", output)
            self.assertNotIn("ptimal", output)
            self.assertFalse(any(map(is_running, agents)))

    def test_when_an_agent_is_killed(self):
        process, run, agents = self.searching("--json")
        os.kill(agents[0], signal.SIGKILL)
        self.assert_unproven(json.loads(self.finish(process, 4)[0]), "failed")
        self.assertFalse(any(map(is_running, agents)))
        self.assertRegex(self.asymdpop("logs", run)[0], "waiting for (an|the) answer")


class Parties(PruningTest):
    def test_all_that_end_in_order_hold_the_same_best(self):
        problem = self.endless()

        def check(fault):
            cluster = Cluster(self, problem, IMPATIENT, ("--prune", "on", "--memory-limit", "100M"))
            cluster.start()
            wait_until(lambda: has_assignment(cluster.log_path(COORDINATOR)), "it has one")
            if fault == "lost":
                cluster.kill("a1")
            else:
                cluster.processes[fault].send_signal(signal.SIGINT)
            results = cluster.finish(4)
            whole = results.pop(COORDINATOR)
            self.assert_unproven(whole, "failed")
            for result in results.values():
                self.assertEqual(result["assignment"], {})
                own = result["best"]["assignment"]
                self.assertGreaterEqual(len(own), 20)
                self.assertEqual(result["best"], {**whole["best"], "assignment": own})
                self.assertLessEqual(own.items(), whole["best"]["assignment"].items())

        self.each(["lost", "a2", COORDINATOR], check)

    def test_the_coordinator_prunes_only_when_told_to(self):
        cluster = Cluster(self, self.endless())
        cluster.start()
        for result in cluster.finish(3).values():
            self.assertEqual((result["status"], result["best"]), ("too_large", None))

    def test_an_agent_that_demands_privacy_refuses(self):
        cluster = Cluster(self, plan=("--prune", "on"))
        file = cluster.folder / "cafe" / "agent.yaml"
        file.write_text(file.read_text().replace("party:\n", "party:\n  privacy: sealed\n"))
        cluster.start()
        cluster.expect_failure("demands more privacy", code=2)


class Tools(PruningTest):
    def test_logs_and_audit(self):
        result = self.json("solve", self.wide(), "--run-dir", "run", "--log-payloads")
        listing = self.asymdpop("logs", "run")[0]
        for text in ("pruned asymdpop", "tables under a cap of", "CANDIDATES", "SLACKS",
                     f"best {result['cost']}, bound {result['cost']}, gap 0%"):
            self.assertIn(text, listing)
        self.assertNotIn("no answer", listing)
        audit = self.json("audit", "run")
        self.assertEqual((audit["pruned"], audit["complete"]), (True, False))
        self.assertIn("candidates with their slack", " ".join(audit["caveats"]))
        for function in audit["by_function"]:
            self.assertLessEqual(set(function["planned_to"]), set(function["exposed_to"]))
        self.assertGreater(audit["planned_functions"], 0)

    def test_experiment(self):
        (self.folder / "problems").mkdir()
        self.asymdpop("generate", "clique", "--agents", 8, "--domain", 5, "--out", "problems/a.xml")
        self.asymdpop("experiment", "custom", "--problems", "problems", "--out", "out",
                      "--algorithms", "asymdpop,asymdpop:pruned")
        with open(self.folder / "out" / "custom.csv", newline="") as file:
            full, pruned = csv.DictReader(file)
        self.assertEqual((pruned["series"], pruned["cost"]), ("asymdpop:pruned", full["cost"]))
        self.assertLess(int(pruned["nclo"]), int(full["nclo"]))


if __name__ == "__main__":
    unittest.main()
