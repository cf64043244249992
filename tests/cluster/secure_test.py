"""Secure mode as its users meet it, on real processes."""

import json
import re
import signal
import struct
import unittest

from harness import PATIENCE, SANITIZED, read_log, wait_until
from impostor import EPOCH, FalseCoordinator, Fixed64, decode, keys_in
from parties import COORDINATOR, IMPATIENT, WIFI, WIFI_ANSWER, Cluster, PartyTest

SECRET = 731_942_865_173
SECRET_FORMS = [str(SECRET).encode(), struct.pack("<q", SECRET)[:5]]
TWO_PARTIES = """
objective: max
domains: {hour: {values: [7, 9, 11]}}
variables:
  cafe_hour: {domain: hour, agent: cafe}
  shop_hour: {domain: hour, agent: shop}
constraints:
  apart: {function: 10 if cafe_hour != shop_hour else 0}
  bread: {owner: cafe, variables: [cafe_hour], costs: [5.5, 1, 0]}
  staff: {owner: shop, variables: [shop_hour], costs: [4, 0, 2]}
"""
BUDGET = json.dumps({
    "domains": {"funded": {"values": [0, 1]}},
    "variables": {f"p{n}": {"domain": "funded", "agent": "town", "cost_function": f"-{n} * p{n}"}
                  for n in range(16)},
    "constraints": {"budget": {"owner": "bank", "require": " + ".join(
        f"{1 + n % 5} * p{n}" for n in range(16)) + " <= 20"}}})


class SecureTest(PartyTest):
    def write(self, text):
        (self.folder / "problem.yaml").write_text(text)
        return self.folder / "problem.yaml"

    def edit(self, path, pattern, replacement):
        text, count = re.subn(pattern, replacement, path.read_text(), count=1)
        self.assertEqual(count, 1, pattern)
        path.write_text(text)


class Solve(SecureTest):
    def test_it_equals_toulbar2_and_takes_the_planned_rounds(self):
        for kind in (("random", "--agents", 16), ("clique", "--agents", 7, "--domain", 8)):
            problem = self.generate(*kind)
            plan = self.json("plan", problem, "--secure")
            for options in ((), ("--in-process",), ("--reveal", "own")):
                result = self.json("solve", problem, "--secure", *options)
                self.assertEqual(result["cost"], self.toulbar2_optimum(problem))
                self.assertEqual(result["committee"], plan["committee"])
                if "own" not in options:
                    self.assertEqual(result["metrics"]["rounds"], plan["rounds"])

    def test_two_parties_get_a_third_that_has_nothing(self):
        problem = self.write(TWO_PARTIES)
        for third, *options in (["neutral"], ["landlord", "--committee", "cafe,shop,landlord"]):
            result = self.json("solve", problem, "--secure", *options)
            self.assertEqual((result["cost"], result["assignment"]),
                             (17.5, {"cafe_hour": 7, "shop_hour": 11}))
            self.assertCountEqual(result["committee"], ["cafe", "shop", third])

    def test_two_parties_can_leave_all_computing_to_others(self):
        result = self.json("solve", self.write(TWO_PARTIES), "--secure", "--committee", "p, q, r")
        self.assertEqual((result["cost"], result["committee"]), (17.5, ["p", "q", "r"]))

    def test_each_summary_says_what_others_could_learn(self):
        for options, line in (((), "could compute some of .* --secure"),
                              (("--sealed",), "could compute sums of .* --secure"),
                              (("--secure",), "computed on secret shares")):
            self.assertRegex(self.asymdpop("solve", WIFI, *options)[0], line)

    def test_wrong_options_get_their_remedy_and_make_no_run_folder(self):
        for options, remedy in (
                (("--secure", "--committee", "cafe,clinic"), "three different agents"),
                (("--secure", "--committee", "cafe,cafe,clinic"), "three different agents"),
                (("--secure", "--committee", "cafe,,clinic"), "with commas between"),
                (("--secure", "--committee", "cafe,clinic,pub"), "'pub'.*choose three of"),
                (("--committee", "cafe,clinic,studio"), "needs --secure"),
                (("--reveal", "own"), "needs --secure"),
                (("--secure", "--sealed"), "leave --sealed out"),
                (("--secure", "--kp", 2), "leave --kp out"),
                (("--secure", "--algorithm", "dpop"), "no secure mode")):
            for command in ("solve", "plan"):
                self.assertRegex(self.json(command, WIFI, *options, code=2)["error"], remedy)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_run_that_cannot_fit_is_refused(self):
        for agents, options, cause in ((9, ("--memory-limit", "64M"), "do not fit in memory"),
                                       (14, (), "do not fit in memory"),
                                       (30, (), "no machine can hold")):
            problem = self.generate("clique", "--agents", agents, "--domain", 8)
            result = self.json("solve", problem, "--secure", *options, code=3)
            self.assertIn(cause, result["error"])
            self.assertEqual(result["metrics"]["messages"], 0)

    def test_costs_that_need_wider_words_than_fit_end_the_first_attempt(self):
        text = self.generate("clique", "--agents", 7, "--domain", 8).read_text()
        problem = self.write(text.replace(
            "constraints:\n", "constraints:\n  big: {owner: a1, function: 10**15 * x1}\n", 1))
        options = ("--secure", "--memory-limit", "100M")
        self.assertEqual(self.json("plan", problem, *options)["status"], "planned")
        result = self.json("solve", problem, *options, code=3)
        self.assertRegex(result["error"], "tables need .* raise --memory-limit")
        self.assertEqual(result["metrics"]["attempts"], 1)

    def test_a_refusal_gives_true_figures_and_advice_that_can_be_taken(self):
        def refusal(agents, *options):
            problem = self.generate("clique", "--agents", agents, "--domain", 8)
            return self.json("plan", problem, *options)["error"]

        self.assertIn("give it that much", refusal(10, "--secure", "--memory-limit", "1G"))
        self.assertNotIn("--memory-limit", refusal(15, "--secure"))
        # Each member fits in a limit that is larger than this machine, but not all three.
        problem = self.generate("clique", "--agents", 14, "--domain", 8)
        limit = self.json("plan", problem, "--secure")["peak_memory_bytes"] * 3 // 2
        error = self.json("plan", problem, "--secure", "--memory-limit", f"{limit >> 20}M")["error"]
        self.assertIn("all agents together", error)
        self.assertNotIn("this machine has", error)

    def test_plan_and_solve_say_when_running_totals_show_a_limit(self):
        for command in ("plan", "solve"):
            self.assertNotIn("running total", self.asymdpop(command, WIFI, "--secure")[0])
            output = self.asymdpop(command, self.write(BUDGET), "--secure")[0]
            self.assertRegex(output, "roughly.* by the sizes of .*running totals")
            self.assertNotIn("no constraint", output)

    def test_the_audit_asks_for_no_payloads(self):
        self.asymdpop("solve", WIFI, "--secure")
        self.assertIn("a secure run sends none", self.asymdpop("audit")[0])

    def test_the_tools_read_its_runs(self):
        self.asymdpop("solve", WIFI, "--secure", "--committee", "cafe,clinic,studio",
                      "--log-payloads")
        self.assertRegex(self.asymdpop("logs", "--summary")[0],
                         r"hostel +clinic .* 1 INPUT, 1 SHARES")
        self.assertNotIn('"payload"', self.asymdpop("logs", "--json")[0])
        audit = self.json("audit")
        self.assertEqual((audit["secure"], audit["exposed_functions"]), (True, 0))
        self.assertIn("any two of them give every cost away", audit["caveats"][-1])
        self.asymdpop("report", "--out", "page.html")
        self.assertIn('"committee":["cafe","clinic","studio"]',
                      (self.folder / "page.html").read_text())


class Secrecy(SecureTest):
    def problem_with_secret(self, *kind):
        """It is a7's, and its lowest cell stays 0, so that no offset hides it."""
        extra = f"constraints:\n  secret: {{owner: a7, function: '{SECRET} if x7 == 1 else 0'}}\n"
        return self.write(self.generate(*kind).read_text().replace("constraints:\n", extra, 1))

    def test_no_log_of_another_party_holds_a_distinctive_cost(self):
        problem = self.write(TWO_PARTIES.replace("max", "min").replace(
            "constraints:", "constraints:\n" + "\n".join(
                f"  secret_of_{owner}: {{owner: {owner}, function: '{SECRET} * ({scope} == 14)'}}"
                for owner, scope in (("cafe", "cafe_hour + shop_hour"),
                                     ("shop", "shop_hour + cafe_hour")))).replace("5.5", "5"))

        def holders(*options):
            run = self.folder / self.json("solve", problem, "--log-payloads", *options)["run_dir"]
            found = set()
            for log in run.rglob("*.jsonl"):
                payloads = [bytes.fromhex(line.get("payload", "")) for line in read_log(log)]
                if str(SECRET // 100).encode() in log.read_bytes() or any(
                        form in payload for form in SECRET_FORMS for payload in payloads):
                    found.add(log.stem)
                self.assertEqual(any(payloads), bool(options) and log.stem != COORDINATOR)
            return found

        self.assertEqual(holders(), {"cafe", "shop"})
        self.assertEqual(holders("--secure"), set())

    @unittest.skipIf(SANITIZED, "a sanitizer's shadow memory is too large to read")
    def test_no_member_has_a_distinctive_cost_in_its_memory(self):
        problem = self.problem_with_secret("clique", "--agents", 7, "--domain", 6)
        for phase in ({"type": "ROUND"}, {"type": "ROUND", "sequence": 150}):
            cluster = Cluster(self, problem, split=("--secure", "--committee", "a1,a2,a3"),
                              plan=["--secure"], timeouts=("--peer-timeout", 60))
            cluster.run_until_logged("a2", phase, lambda: cluster.relay.hold(*cluster.addresses))
            holders = {party for party, process in cluster.processes.items()
                       if any(form in part for part in self.writable_memory(process.pid)
                              for form in (SECRET_FORMS[0], struct.pack("<q", SECRET)))}
            self.assertEqual(holders, {"a7"})
            cluster.relay.hold()
            cluster.finish()


class Parties(SecureTest):
    def test_with_reveal_own_the_coordinator_has_only_the_status(self):
        mode = ("--secure", "--reveal", "own")
        cluster = Cluster(self, split=mode, plan=mode)
        cluster.start()
        results = cluster.finish()
        whole = results.pop(COORDINATOR)
        self.assertEqual((whole["status"], whole["cost"], whole["assignment"]),
                         ("optimal", None, {}))
        self.assertEqual(whole["metrics"]["peak_memory_bytes"], 0)
        for agent, result in results.items():
            own_file = (cluster.folder / agent / "agent.yaml").read_text()
            self.assertEqual(result["assignment"], {
                variable: value for variable, value in WIFI_ANSWER.items() if variable in own_file})

    def control_sizes(self, text, agent):
        cluster = Cluster(self, self.write(text), split=["--secure"], plan=["--secure"])
        cluster.start()
        answer = cluster.finish()[agent]["assignment"]
        return answer, [cluster.logged(COORDINATOR, type=kind, peer=agent)[0]["bytes"]
                        for kind in ("REPORT", "FINISH")]

    def test_the_sizes_of_control_messages_do_not_show_the_answer(self):
        def run(costs):
            return self.control_sizes(json.dumps({
                "domains": {"d": {"values": ["in", "out_of_town"]}},
                "variables": {name: {"domain": "d", "agent": name} for name in "abcz"},
                "constraints": {"wish": {"owner": "z", "variables": ["z"], "costs": costs}}}), "z")

        (first, first_sizes), (second, second_sizes) = run([0, 1]), run([1, 0])
        self.assertNotEqual(first, second)
        self.assertEqual(first_sizes, second_sizes)

    def test_no_running_total_leaves_the_shares(self):
        cluster = Cluster(self, self.write(BUDGET), plan=["--secure"],
                          split=("--secure", "--committee", "p,q,r"),
                          agent_options=["--log-payloads"])
        cluster.start()
        self.assertEqual(cluster.finish()[COORDINATOR]["status"], "optimal")
        answer = cluster.logged("bank", type="ANSWER")[0]["payload"]
        self.assertEqual(len(decode(bytes.fromhex(answer))[2][0]), 16 * 8)
        # It hosts totals alone, so it has no more to report than its counters.
        self.assertLess(cluster.logged("bank", type="REPORT")[0]["bytes"], 30)

    def test_an_agent_that_drops_out_after_its_answer_gets_one_more(self):
        cluster = Cluster(self, split=("--secure", "--committee", "cafe,clinic,studio"),
                          plan=["--secure"])
        to_coordinator = cluster.lanes("hostel")[1]

        def withhold_report(*_):
            if len(cluster.logged("hostel", type="INPUT", peer="cafe")) > len(starts):
                starts.append(True)
                cluster.relay.hold(to_coordinator)

        starts = []
        cluster.relay.inspect = withhold_report
        cluster.start()
        for answers in (1, 2):
            wait_until(lambda: len(cluster.logged("hostel", type="REPORT")) == answers, "a report")
            cluster.kill("hostel")
            cluster.relay.hold()
            cluster.start("hostel")
        cluster.expect_failure("the committee has answered 2 times")

    def test_split_files_refuse_a_weaker_run(self):
        def check(case):
            plan, remedy = case
            cluster = Cluster(self, plan=plan, split=(
                "--secure", "--reveal", "own", "--committee", "cafe,clinic,studio"))
            cluster.start()
            cluster.expect_failure(remedy, code=2)
            for agent in cluster.agents:
                sent = {line["type"] for line in cluster.logged(agent, direction="sent")}
                self.assertLessEqual(sent, {"JOIN", "FAILURE", "BYE"})

        self.each([((), "with --secure --reveal own"), (("--sealed",), "with --secure"),
                   (("--secure",), "with --reveal own"),
                   (("--secure", "--reveal", "own", "--committee", "cafe,clinic,hostel"),
                    "--committee cafe,clinic,studio")], check)

    def test_a_neutral_agent_serves_from_a_file_with_only_a_party_section(self):
        cluster = Cluster(self, self.write(TWO_PARTIES), split=["--secure"], plan=["--secure"])
        self.assertNotIn("hour", (cluster.folder / "neutral" / "agent.yaml").read_text())
        cluster.start()
        results = cluster.finish()
        self.assertEqual(results[COORDINATOR]["cost"], 17.5)
        self.assertEqual(results["neutral"]["assignment"], {})

    def test_differing_copies_of_a_shared_constraint_end_the_run(self):
        cluster = Cluster(self, self.write(TWO_PARTIES), split=["--secure"], plan=["--secure"])
        self.edit(cluster.folder / "shop" / "agent.yaml", "10 if", "11 if")
        cluster.start()
        cluster.expect_failure("cafe and shop .*'apart'", code=2)

    def test_a_wrong_demand_names_its_line(self):
        self.asymdpop("split", WIFI, "--out", "street", "--secure", "--committee",
                      "cafe,clinic,studio")
        path = self.folder / "street" / "cafe" / "agent.yaml"
        whole = path.read_text()
        clinics = re.search(r"clinic: (\{.*\})", whole)[1]
        for pattern, replacement, error in (
                ("privacy: secure", "privacy: secret", "one of plain, sealed and secure"),
                ("privacy: secure", "reveal: [own]", "one of all and own"),
                ("privacy: secure", "privcy: secure", "privacy"),
                (r"    studio: .*\n", "", "'committee' takes three agents"),
                (r"studio: \{.*\}", lambda _: f"studio: {clinics}", "the same key as"),
                (r"  cafe: \{.*\}", lambda _: f"  cafe: {clinics}", "not the party's own")):
            path.write_text(whole)
            self.edit(path, pattern, replacement)
            self.assertRegex(self.json("agent", path, code=2)["error"], rf"yaml:\d+.*{error}")

    def test_the_members_refuse_a_guest_that_the_coordinator_adds(self):
        mode = ("--secure", "--reveal", "own")
        cluster = Cluster(self, split=(*mode, "--committee", "cafe,clinic,studio"), plan=mode)
        guests_key = self.asymdpop("keygen", "secret.key")[0].strip()
        roster = cluster.folder / COORDINATOR / "coordinator.yaml"
        hostels_key = keys_in(cluster.folder / "hostel")[0].decode()
        roster.write_text(roster.read_text().replace(hostels_key, guests_key))
        (self.folder / "secret.key").replace(cluster.folder / "hostel" / "secret.key")
        cluster.start()
        cluster.expect_failure("does not list hostel under 'agents' with the key", code=2)

    def test_a_roster_of_two_is_refused_before_anyone_joins(self):
        self.asymdpop("split", self.write(TWO_PARTIES), "--out", "yard")
        result = self.json("coordinator", "yard/coordinator/coordinator.yaml", "--secure",
                           "--listen", f"127.0.0.1:{self.free_port()}", code=2)
        self.assertIn("only a 'party' section", result["error"])

    def struck_in_mid_run(self, **options):
        cluster = Cluster(self, split=("--secure", "--committee", "cafe,clinic,studio"),
                          plan=["--secure"], agent_options=["--log-payloads"], **options)
        cluster.run_until_logged("cafe", {"type": "ROUND", "sequence": 20},
                                 lambda: cluster.processes["studio"].send_signal(signal.SIGSTOP))
        cluster.kill("studio")
        return cluster

    def test_a_lost_member_leads_to_a_new_attempt_with_fresh_shares(self):
        cluster = self.struck_in_mid_run()
        cluster.start("studio")
        self.assertGreaterEqual(cluster.expect_optimum(), 2)
        sent = cluster.logged("hostel", type="SHARES", peer="clinic")
        shares = [line["payload"] for line in sent]
        self.assertGreaterEqual(len(shares), 2)
        self.assertEqual(len(set(shares)), len(shares))

    def test_the_logs_say_who_waited_for_a_lost_member(self):
        cluster = self.struck_in_mid_run()
        summary = self.json("logs", cluster.folder, "--summary")
        states = {party["name"]: party["state"] for party in summary["unfinished"]}
        self.assertEqual(states["cafe"], "waiting for the next round from clinic and studio")
        self.assertIn("waiting for the answer from", states["hostel"])

    def test_all_name_a_member_that_stays_away(self):
        self.struck_in_mid_run(timeouts=IMPATIENT).expect_failure("lost agent studio")


class DishonestCoordinator(SecureTest):
    """The fields are those of control.proto. The agent a1 dials its members x, y and z."""

    ATTEMPT = Fixed64(b"the same")

    def setUp(self):
        super().setUp()
        variables = {name: {"domain": "d", "agent": "a1"} for name in ("p", "q")}
        problem = self.write(json.dumps({
            "domains": {"d": {"values": list(range(400))}},
            "variables": variables | {name: {"domain": "d", "agent": name} for name in "xyz"},
            "constraints": {"f": {"owner": "a1", "function": "p * q"}}}))
        self.asymdpop("split", problem, "--secure", "--committee", "x,y,z", "--out", "all")
        self.address = f"127.0.0.1:{(port := self.free_port())}"
        self.coordinator = FalseCoordinator(self, self.folder / "all" / COORDINATOR, port)
        self.start("agent", "all/a1/agent.yaml", "--coordinator", self.address,
                   "--peer-timeout", 1, "--grace", PATIENCE)
        self.coordinator.receive()
        self.variables = decode(decode(self.coordinator.receive()[3][0])[1][0])[3]

    def send_seed(self, key_holders):
        keys = [keys_in(self.folder / "all" / holder)[0] for holder in key_holders]
        self.coordinator.send({1: 1, 3: {
            1: self.ATTEMPT, 2: "asymdpop", 3: 3, 4: 1, 8: 2, 12: 1 << 26, 16: 1,
            9: [{1: rank, 2: variable} for rank, variable in enumerate(self.variables)],
            11: [{1: name, 2: self.address, 3: key} for name, key in zip("xyz", keys)],
            17: {1: [{1: name, 2: key} for name, key in zip("xyz", keys)]}}})

    def test_it_gets_no_shares_by_changing_the_keys_after_the_start(self):
        start = {1: 1, 4: {}}
        self.send_seed("xyz")
        self.assertIn(4, self.coordinator.receive())
        self.coordinator.send(start)
        self.send_seed([COORDINATOR] * 3)
        self.coordinator.send(start)
        heartbeats = 0
        while heartbeats < 15:
            _, header, *data = self.coordinator.receive_parts()
            if decode(header)[EPOCH] == [self.ATTEMPT]:
                self.assertFalse(data, "shares came")
                heartbeats += 1

    def test_it_gets_no_more_than_fifty_attempts(self):
        for _ in range(50):
            self.send_seed("xyz")
            self.assertIn(4, self.coordinator.receive())
        self.send_seed("xyz")
        self.assertIn(b"more than 50 attempts", self.coordinator.receive()[7][0])


if __name__ == "__main__":
    unittest.main()
