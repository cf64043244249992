"""Agents that open no port: who dials whom, what the relay carries, and falling back."""

import re
import subprocess
import unittest

from community import RELAY, Community, parts_of
from parties import COORDINATOR, IMPATIENT, WIFI_ANSWER, Cluster, PartyTest
from security_test import holds_secret, write_problem
from shims import environment_with

PLAIN = ("--privacy", "plain")
QUICK = ("--peer-timeout", 1, "--grace", 60)


def listening_ports(process):
    lines = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout
    return [line.split()[3] for line in lines.splitlines() if f"pid={process.pid}," in line]


class Relayed(PartyTest):
    def test_every_mode_runs_with_no_port_open_at_any_agent(self):
        parts = parts_of(self)

        def check(case):
            terms, plan = case
            # An agent dials anew after that long, and a seed that is lost so costs an attempt.
            community = Community(self, parts, terms, plan=plan, timeouts=("--peer-timeout", 20))
            community.start(*community.agents)
            for agent in community.agents:
                community.wait_for(agent, type="JOIN")
                self.assertEqual(listening_ports(community.processes[agent]), [])
            community.start(COORDINATOR)
            self.assertEqual(community.expect_optimum(), 1)
            self.assertGreaterEqual(len(community.relayed()), 16)

        self.each([(PLAIN, ()), (PLAIN, ("--prune", "on")), (PLAIN, ("--algorithm", "atwb")),
                   (("--privacy", "sealed"), ()), (("--reveal", "all"), ())], check)

    def relayed_in_a_plain_run(self, **options):
        # The function of `sales` then travels to `design` as it is.
        plan = ("--tree", "degree", "--root", "cafe_x", "--kp", 2)
        community = Community(self, parts_of(self, write_problem(self.folder)), PLAIN, plan=plan,
                              **options)
        community.start()
        community.expect_optimum(0, {"cafe_x": 0, "design_x": 0, "sales_x": 0})
        return community.relayed()

    def test_the_relay_carries_no_cost_that_it_could_read(self):
        self.assertFalse(any(map(holds_secret, self.relayed_in_a_plain_run())))

    def test_without_encryption_the_same_search_finds_it(self):
        streams = self.relayed_in_a_plain_run(env=environment_with(self, "without_curve"))
        self.assertTrue(any(map(holds_secret, streams)))

    def test_a_relayed_link_that_is_cut_leads_to_a_new_attempt_with_new_tokens(self):
        problem = self.generate("clique", "--agents", 6, "--domain", 10)
        community = Community(self, parts_of(self, problem), PLAIN, plan=("--algorithm", "gnle"))
        community.run_until(lambda lane, carried: lane == RELAY and carried > 100_000,
                            lambda: community.relay.reset(RELAY))
        self.assertGreaterEqual(community.expect_optimum(self.toulbar2_optimum(problem), None), 2)
        tokens = {token for stream in community.relayed()
                  for token in re.findall(rb"^asymdpop.(.{32})", bytes(stream))}
        self.assertGreaterEqual(len(tokens), 2 * 5)

    def test_all_hear_of_a_relay_that_is_silent_or_hangs_up(self):
        def check(is_silent):
            community = Community(self, parts_of(self), PLAIN, timeouts=IMPATIENT)
            community.relay.hold(*[RELAY] * is_silent)
            community.relay_port = 0  # So the lane leads to no listener.
            community.start()
            community.expect_failure(f"through the relay at {community.addresses[RELAY]}: no word")

        self.each([True, False], check)


class WithPartyFiles(PartyTest):
    def start(self, *arguments, **options):
        """Agents in `self.quiet` go by their files, which say that they do not listen."""
        if arguments[0] == "agent" and options["cwd"].name in self.quiet:
            file = options["cwd"] / "agent.yaml"
            file.write_text(file.read_text().replace("listen: 127.0.0.1:0", "listen: none"))
            words = list(arguments)
            for flag in ("--listen", "--advertise"):
                del words[words.index(flag):words.index(flag) + 2]
            arguments = words
        return super().start(*arguments, **options)

    quiet = ()

    def test_the_one_that_can_dial_does_whatever_its_name(self):
        for self.quiet in (["bookshop"], ["studio"], ["bookshop", "cafe", "hostel", "studio"]):
            cluster = Cluster(self, plan=["--secure"])
            cluster.start()
            self.assertEqual(cluster.expect_optimum(), 1)
            self.assertFalse(any(cluster.logged(agent, event="note") for agent in cluster.agents))

    def test_a_coordinator_opens_no_second_port_unless_it_is_needed_or_asked_for(self):
        cluster = Cluster(self)
        cluster.run_until_logged("studio", {"type": "START"},
                                 lambda: cluster.relay.hold("from studio"))
        self.assertEqual(len(listening_ports(cluster.processes[COORDINATOR])), 1)
        cluster.relay.hold()
        cluster.expect_optimum()

    def test_an_address_that_leads_nowhere_gives_way_to_the_other_direction(self):
        cluster = Cluster(self, timeouts=QUICK)
        cluster.relay.hold("to studio")
        cluster.start()
        self.assertEqual(cluster.expect_optimum(), 1)
        self.assertTrue(cluster.logged("studio", "; reached it at 127.0.0.1"))

    def test_two_such_addresses_give_way_to_the_relay(self):
        cluster = Cluster(self, timeouts=QUICK, plan=("--relay", "127.0.0.1:0"))
        cluster.relay.hold(*(f"to {agent}" for agent in cluster.agents))
        cluster.start()
        self.assertEqual(cluster.expect_optimum(answer=WIFI_ANSWER), 1)
        for agent in cluster.agents:
            self.assertTrue(cluster.logged(agent, "; reached it through the relay"), agent)


if __name__ == "__main__":
    unittest.main()
