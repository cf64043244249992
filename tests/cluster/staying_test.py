"""Agents and a coordinator with --stay, on real processes."""

import configparser
import json
import shlex
import signal
import unittest

from harness import ROOT, processes_in, read_log, wait_until
from parties import COORDINATOR, PartyTest
from ring import Ring

PATIENT = ("--peer-timeout", 20)
SECURE = ["--reveal", "all"]


def sockets_of(ring):
    return {party: [name for name in ring.descriptors(party) if name.startswith("socket")]
            for party in ring.processes}


class Rounds(PartyTest):
    def test_every_mode_solves_again_over_the_same_links(self):
        plain = ["--privacy", "plain"]
        for terms, plan, listens in [(plain, [], True), (plain, [], False), (SECURE, [], False),
                                     (["--privacy", "sealed"], [], True),
                                     (plain, ["--prune", "on"], True),
                                     ([*SECURE, "--search", "20"], [], True),
                                     (plain, ["--algorithm", "syncabb"], True)]:
            with self.subTest(terms=terms, plan=plan, listens=listens):
                ring = Ring(self, terms=terms, plan=plan, listens=listens, timeouts=PATIENT)
                ring.start()
                self.assertEqual(ring.expect_optimum()["round"], 1)
                sockets = sockets_of(ring)
                for number, house in enumerate(ring.houses, 2):
                    ring.change(house)
                    result = ring.expect_optimum(number - 1)
                    self.assertEqual(result["round"], number)
                    if terms == plain and not plan:
                        self.assertEqual(result["metrics"]["dfs_messages"], 0)
                self.assertEqual(sockets_of(ring), sockets)
                for party in list(ring.processes):
                    ring.stop(party)
        self.assertEqual(processes_in(self.folder), [])

    def test_a_broken_or_half_written_file_leaves_the_last_good_costs(self):
        ring = Ring(self)
        ring.start()
        ring.expect_optimum()
        good = ring.text_of("h1")
        for text, error in [(good[:len(good) // 2], "costs.yaml:"), ("", "empty"),
                            (good.replace('"owner": "h1"', '"owner": "h2"'), "belongs to"),
                            (ring.text_of("h1", party={"rounds_per_day": 1}), "restart the agent")]:
            ring.path("h1", "errors").write_text("")
            ring.path("h1").write_text(text)
            ring.expect_error("h1", error)
            ring.expect_error("h1", "last good costs stay in force")
        with open(ring.path("h1"), "w") as unfinished:
            unfinished.write(good.partition(',\n "constraints"')[0] + "}")
            unfinished.flush()
            ring.change("h2")
            self.assertEqual(ring.expect_optimum(1)["round"], 2)
            ring.tables["h1"] = ring.draw()
            unfinished.truncate(unfinished.seek(0))
            unfinished.write(ring.text_of("h1"))
        self.assertEqual(ring.expect_optimum(2)["round"], 3)

    def test_a_file_may_be_replaced_or_lie_behind_a_link(self):
        ring = Ring(self)
        ring.start()
        ring.expect_optimum()
        elsewhere = self.folder / "elsewhere.yaml"
        for number, is_linked in enumerate([False, True], 1):
            ring.tables["h0"] = ring.draw()
            elsewhere.write_text(ring.text_of("h0"))
            if is_linked:
                ring.path("h0", "link").symlink_to(elsewhere)
            (ring.path("h0", "link") if is_linked else elsewhere).replace(ring.path("h0"))
            ring.expect_optimum(number)
        ring.tables["h0"] = ring.draw()
        elsewhere.write_text(ring.text_of("h0"))
        ring.expect_optimum(3)

    def test_a_new_variable_gets_a_new_plan(self):
        ring = Ring(self)
        ring.start()
        first = ring.expect_optimum()
        share = json.loads(ring.text_of("h3"))
        share["variables"]["new"] = {"domain": "d", "agent": "h3", "cost_function": "7 - new"}
        ring.path("h3").write_text(json.dumps(share))
        second = wait_until(lambda: ring.results()[1:], "there is a second round")[0]
        self.assertEqual((second["cost"], second["assignment"]["new"]), (first["cost"] + 5, 2))

    def test_an_optional_agent_comes_and_goes(self):
        ring = Ring(self, optional=["h3"], plan=["--wait", 0])
        ring.start(COORDINATOR, "h0", "h1", "h2")
        last = ring.expect_optimum(absent=["h3"])
        for leave in (ring.stop, ring.kill):
            ring.start("h3")
            last = ring.expect_optimum(last["round"])
            leave("h3")
            last = ring.expect_optimum(last["round"], absent=["h3"])
            ring.change("h2")
            last = ring.expect_optimum(last["round"], absent=["h3"])

    def test_changes_wait_for_a_party_that_is_away(self):
        ring = Ring(self)
        ring.start()
        last = ring.expect_optimum()
        for party in ("h1", COORDINATOR):
            ring.stop(party)
            ring.change("h2")
            ring.start(party)
            last = ring.expect_optimum(last["round"])
        ring.processes["h3"].send_signal(signal.SIGSTOP)
        ring.change("h0")
        ring.expect_error(COORDINATOR, "lost agent h3")
        ring.processes["h3"].send_signal(signal.SIGCONT)
        ring.expect_optimum(last["round"])

    def test_parties_that_are_killed_on_the_way_join_the_next_round(self):
        ring = Ring(self, listens=True)
        ring.start()
        ring.strike(60, ring.houses)

    def test_an_agent_takes_part_no_more_often_than_its_file_says(self):
        ring = Ring(self, terms=SECURE)
        ring.path("h1").write_text(ring.text_of("h1", party={"rounds_per_day": 2}))
        ring.start()
        ring.expect_optimum()
        ring.change("h0")
        ring.expect_optimum(1)
        ring.change("h0")
        for party in ring.processes:
            third = wait_until(lambda: ring.results(party)[2:], "there is a third round")[0]
            self.assertEqual((third["status"], third["assignment"]), ("failed", {}))
            self.assertIn("2 rounds within a day", third["error"])
        log = read_log(ring.path("h1", "run/rounds/3/logs/h1.jsonl"))
        self.assertEqual([line["type"] for line in log if line.get("direction") == "sent"],
                         ["FAILURE"])
        ring.tables["h1"] = ring.draw()
        ring.path("h1").write_text(ring.text_of("h1", party={"rounds_per_day": 2}))
        ring.expect_error("h1", "the change waits")

    def test_saving_the_same_bytes_takes_no_round(self):
        ring = Ring(self)
        ring.start()
        ring.expect_optimum()
        for number in range(2, 12):
            ring.path("h1").write_text(ring.text_of("h1"))
            ring.change("h0")
            self.assertEqual(ring.expect_optimum(number - 1)["round"], number)
        renewed = [line["peer"] for log in ring.path(COORDINATOR, "run").glob("**/*.jsonl")
                   for line in read_log(log) if line.get("type") == "READY"]
        self.assertEqual(renewed.count("h1"), 1)

    def test_the_tools_show_any_round_that_is_kept(self):
        ring = Ring(self, options=["--keep-rounds", 3], listens=True)
        ring.start(COORDINATOR)
        ring.options += ["--log-payloads"]
        ring.start(*ring.houses)
        for number in range(5):
            last = ring.expect_optimum(number)
            if number < 4:
                ring.change(ring.houses[number])
        for party in ring.processes:
            kept = sorted(path.name for path in ring.path(party, "run/rounds").iterdir())
            self.assertEqual(kept, ["3", "4", "5"])
        self.assertEqual(json.loads(ring.path(COORDINATOR, "run/result.json").read_text()), last)
        answer = ring.path("h0", "run/answers/h0.json")
        self.assertEqual(json.loads(answer.read_text()), ring.results("h0")[-1])
        self.assertEqual(answer.stat().st_mode & 0o777, 0o600)

        def resumed(*options):
            lines = self.asymdpop("logs", ring.cluster.folder, "--type=RESUME", "--json", *options)
            return lines[0]
        self.assertRegex(resumed(), '"h3"')
        self.assertRegex(resumed("--round", 3), '"h1"')
        self.assertNotRegex(resumed("--round", 3), '"h3"')
        page = self.asymdpop("report", ring.path("h0", "run"), "--round", 4)[0]
        self.assertEqual(page.strip(), str(ring.path("h0", "run/rounds/4/report.html")))
        audit = self.json("audit", ring.path("h3", "run"), "--problem", ring.path("h3"))
        self.assertFalse(audit["complete"])
        self.assertRegex(" ".join(audit["caveats"]), "only the tables that changed")
        errors = self.asymdpop("logs", ring.path("h0", "run"), "--round", 2, code=2)[1]
        self.assertIn("choose one from 3 to 5", errors)

    def test_all_parties_stay_or_none(self):
        ring = Ring(self)
        ring.start(COORDINATOR)
        ring.cluster.process_options = {}
        self.assertIn("only the coordinator has --stay",
                      self.finish(ring.cluster.launch("h0"), 2)[1])
        ring.stop(COORDINATOR)
        ring.cluster.launch(COORDINATOR)
        self.assertIn("only that agent has --stay",
                      self.finish(ring.cluster.launch("h0", "--stay"), 2)[1])

    def test_the_systemd_unit_runs_an_agent(self):
        unit = configparser.ConfigParser(interpolation=None)
        unit.read(ROOT / "examples" / "asymdpop-agent.service")
        ring = Ring(self)
        ring.start(COORDINATOR, *ring.houses[1:])
        ring.path("h0", "cluster.yaml").symlink_to("../cluster.yaml")
        command = unit["Service"]["ExecStart"].replace("/etc/asymdpop/", "").replace("%d/", "")
        agent = self.start(*shlex.split(command.replace("%S/asymdpop", "run"))[1:],
                           "--peer-timeout", 2, cwd=ring.path("h0", ""))
        self.assertEqual(json.loads(agent.stdout.readline())["status"], "optimal")
        agent.terminate()
        self.finish(agent)


if __name__ == "__main__":
    unittest.main()
