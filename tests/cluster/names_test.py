"""Hosts that are given by name, with a name server and a hosts file of the test's own."""

import json
import signal
import unittest

from harness import ClusterTest, read_log, wait_until
from name_server import NameServer
from parties import COORDINATOR
from sandbox import enter_sandbox, replace_file
from star import HUB, write_star

SPOKES = ["x", "y", "z"]
AGENTS = [HUB, *SPOKES]
OPTIMUM = len(SPOKES)
HOSTS = "127.0.0.1 localhost\n127.0.1.1 myhost\n0.0.0.0 blocked\n"
# A look-up that gets no answer outlasts the test's patience.
RESOLVER = f"nameserver {NameServer.ADDRESS}\noptions timeout:30 attempts:5\n"
PATIENT = ("--peer-timeout", 1, "--grace", 60)


class Names(ClusterTest):
    def setUp(self):
        super().setUp()
        replace_file(self, "/etc/hosts", HOSTS)
        replace_file(self, "/etc/resolv.conf", RESOLVER)
        replace_file(self, "/etc/nsswitch.conf", "hosts: files dns\n")
        self.server = NameServer()
        self.addCleanup(self.server.close)
        self.server.addresses = {f"{party}.test": "127.0.0.1" for party in [COORDINATOR, *AGENTS]}
        self.asymdpop("split", write_star(self.folder, SPOKES), "--out", "parties")

    def start_coordinator(self, *options, listen="127.0.0.1:7100"):
        return self.start("coordinator", "parties/coordinator/coordinator.yaml", "--listen", listen,
                          "--run-dir", "run", "--json", *options)

    def start_agent(self, agent, *options, coordinator="coordinator.test:7100"):
        return self.start("agent", f"parties/{agent}/agent.yaml", "--coordinator", coordinator,
                          "--run-dir", "run", "--json", *options)

    def start_agents(self, *options):
        return [self.start_agent(agent, "--advertise", f"{agent}.test", *options)
                for agent in AGENTS]

    def start_all(self, *options):
        return [self.start_coordinator(*options), *self.start_agents(*options)]

    def wait_for_note(self, agent, text):
        log = self.folder / f"run/logs/{agent}.jsonl"
        wait_until(lambda: any(text in line.get("text", "") for line in read_log(log)),
                   f"{agent} notes '{text}'")

    def results(self, processes, code=0):
        return [json.loads(self.finish(process, code)[0]) for process in processes]

    def test_slow_look_ups_run_side_by_side_and_hold_up_no_link(self):
        slow_names = {f"{agent}.test" for agent in AGENTS}
        self.server.keep_back(*slow_names)
        processes = self.start_all(*PATIENT)
        wait_until(lambda: slow_names <= set(self.server.asked), "every name is asked for")
        self.wait_for_note("z", "no word from hub")  # So a whole peer timeout has passed.
        self.server.keep_back()
        output, notes = self.finish(processes[0])
        self.assertEqual(json.loads(output)["cost"], OPTIMUM)
        self.assertNotIn("no word", notes)
        self.results(processes[1:])

    def test_an_agent_obeys_sigterm_in_the_middle_of_a_look_up(self):
        self.server.keep_back("coordinator.test")
        agent = self.start_agent(HUB, *PATIENT)
        self.wait_for_note(HUB, "no word from the coordinator")
        agent.send_signal(signal.SIGTERM)
        self.assertIn("SIGTERM", self.results([agent], code=4)[0]["error"])

    def test_every_party_hears_that_the_name_of_a_peer_is_unknown(self):
        del self.server.addresses["y.test"]
        self.server.addresses["hub.test"] = "127.0.0.2"  # So y cannot dial the hub instead.
        for result in self.results(self.start_all("--peer-timeout", 2, "--grace", 0), code=4):
            self.assertIn("agent hub: cannot look up y.test: no such host", result["error"])

    def test_every_address_of_a_name_is_tried(self):
        replace_file(self, "/etc/hosts", HOSTS + "127.0.0.9 both.test\n::1 both.test\n")
        self.server.addresses["hub.test"] = "127.0.0.9 127.0.0.3"
        processes = [self.start_coordinator(listen="[::1]:7100")] + [
            self.start_agent(agent, "--listen", "127.0.0.3:0" if agent == HUB else "none",
                             *["--advertise", "hub.test"] * (agent == HUB),
                             coordinator="both.test:7100") for agent in AGENTS]
        self.assertEqual(self.results(processes)[0]["cost"], OPTIMUM)

    def test_a_look_up_that_gets_no_answer_is_not_blamed_on_the_coordinator(self):
        self.server.keep_back("coordinator.test")
        agent = self.start_agent(HUB, "--peer-timeout", 1, "--join-timeout", 1)
        self.assertIn("cannot look up coordinator.test: no name server",
                      self.results([agent], code=4)[0]["error"])

    def test_a_name_that_appears_later_is_found(self):
        address = self.server.addresses.pop("coordinator.test")
        processes = self.start_all(*PATIENT)
        self.wait_for_note(HUB, "cannot look up coordinator.test: no such host")
        self.server.addresses["coordinator.test"] = address
        self.assertEqual(self.results(processes)[0]["cost"], OPTIMUM)

    def test_a_name_that_moves_is_followed(self):
        agents = self.start_agents(*PATIENT)
        wait_until(lambda: self.server.asked.count("coordinator.test") >= len(AGENTS), "all ask")
        self.server.addresses["coordinator.test"] = "127.0.0.2"
        coordinator = self.start_coordinator(*PATIENT, listen="127.0.0.2:7100")
        self.assertEqual(self.results([coordinator, *agents])[0]["cost"], OPTIMUM)

    def test_listening_on_a_name_that_stands_for_loopback_is_warned_of(self):
        for listen, is_warned_of in (("myhost:0", True), ("localhost:0", False)):
            hurry = ("--peer-timeout", 1, "--join-timeout", 1)
            for process in (self.start_coordinator(*hurry, listen=listen),
                            self.start_agent(HUB, "--listen", listen, *hurry,
                                             coordinator="127.0.0.1:7100")):
                notes = self.finish(process, code=4)[1]
                self.assertEqual("only agents on this machine" in notes, is_warned_of, notes)
                self.assertEqual("myhost is 127.0.1.1" in notes, is_warned_of, notes)

    def test_a_name_that_cannot_be_listened_on_is_refused(self):
        for listen, message in (("blocked:0", "other agents cannot dial 0.0.0.0"),
                                ("nowhere.test:0", "cannot look up nowhere.test")):
            agent = self.start_agent(HUB, "--listen", listen, "--join-timeout", 1)
            self.assertIn(message, self.results([agent], code=2)[0]["error"])


if __name__ == "__main__":
    enter_sandbox()
    unittest.main()
