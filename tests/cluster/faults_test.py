"""Real parties are killed, stopped and cut off: the answer is right, or all say who was lost."""

import json
import random
import resource
import signal
import socket
import unittest
from functools import partial

from community import Community, parts_of
from harness import PATIENCE, wait_until
from parties import COORDINATOR, IMPATIENT, Cluster, PartyTest
from street import SEARCH, Street

# With this root the victim has a parent and a child.
VICTIM = "studio"
PLAN = ("--tree", "degree", "--root", "cafe_channel")
PHASES = [{"direction": direction, "type": kind} for direction, kind in [
    ("sent", "JOIN"), ("received", "SEED"), ("received", "DFS"), ("received", "UTILSET"),
    ("sent", "UTILSET"), ("received", "VALUE"), ("sent", "REPORT")]]
MID_RUN = PHASES[3]


class Faults(PartyTest):
    def struck(self, fault, phase=MID_RUN, **options):
        """A cluster on which `fault(cluster)` was called when the victim came to `phase`."""
        cluster = Cluster(self, plan=PLAN, **options)
        cluster.run_until_logged(VICTIM, phase, lambda: fault(cluster))
        return cluster

    def search_without_member(self, **options):
        street = Street(self.folder)
        cluster = Cluster(self, street.path, plan=(*SEARCH, "--committee", "ash,birch,cedar"),
                          **options)
        cluster.run_until_logged("ash", {"type": "ROUND", "sequence": 150}, lambda: cluster.kill("cedar"))
        return cluster, street


def kill(party):
    return lambda cluster: cluster.kill(party)


def send(party, number):
    return lambda cluster: cluster.processes[party].send_signal(number)


def cut_off(cluster):
    cluster.relay.hold(*cluster.lanes(VICTIM))


class Recovery(Faults):
    def test_an_agent_that_is_killed_in_any_phase_comes_back(self):
        def check(phase):
            cluster = self.struck(kill(VICTIM), phase)
            cluster.start(VICTIM)
            self.assertGreaterEqual(cluster.expect_optimum(), 1 if phase["type"] == "JOIN" else 2)
            self.assertEqual(len(cluster.logged(VICTIM, format_version=1)), 2)

        self.each(PHASES, check)

    def test_an_agent_that_missed_the_answer_comes_back_for_it(self):
        cluster = Cluster(self)
        cluster.run_until(
            lambda lane, _: lane == f"from {VICTIM}" and cluster.logged(COORDINATOR, event="end"),
            lambda: cluster.kill(VICTIM))
        cluster.start(VICTIM)
        self.assertEqual(cluster.expect_optimum(), 1)

    def test_the_agents_join_a_restarted_coordinator(self):
        def check(phase):
            cluster = self.struck(kill(COORDINATOR), phase)
            cluster.start(COORDINATOR)
            cluster.expect_optimum()

        self.each(PHASES, check)

    def test_after_sigterm_a_party_can_come_back_and_no_result_is_lost(self):
        def check(party):
            def terminate(cluster):
                send(party, signal.SIGTERM)(cluster)
                cut_off(cluster)

            cluster = self.struck(terminate)
            self.assertIn("SIGTERM", self.finish(cluster.processes[party], 4)[1])
            cluster.relay.hold()
            cluster.start(party)
            cluster.expect_optimum()
            results = sorted((cluster.folder / COORDINATOR / "run").glob("result*.json"))
            self.assertEqual([json.loads(path.read_text())["status"] for path in results],
                             ["failed", "optimal"] if party == COORDINATOR else ["optimal"])

        self.each([VICTIM, COORDINATOR], check)

    def test_a_break_shorter_than_the_timeout_only_delays_the_run(self):
        def check(fault):
            cluster = self.struck(fault, timeouts=("--peer-timeout", 30, "--grace", 0))
            for party in set(cluster.agents) - {VICTIM}:
                cluster.wait_for(party, type="START")
            self.assertFalse(cluster.logged(COORDINATOR, event="end"))
            cluster.relay.hold()
            cluster.processes[VICTIM].send_signal(signal.SIGCONT)
            self.assertEqual(cluster.expect_optimum(), 1)

        self.each([cut_off, send(VICTIM, signal.SIGSTOP)], check)

    def test_a_party_that_was_given_up_for_lost_is_continued(self):
        def check(case):
            party, witness, note = case
            cluster = self.struck(send(party, signal.SIGSTOP))
            cluster.wait_for(witness, note)
            cluster.processes[party].send_signal(signal.SIGCONT)
            cluster.expect_optimum()

        self.each([(VICTIM, COORDINATOR, f"no word from {VICTIM}"),
                   (COORDINATOR, VICTIM, "no word from the coordinator")], check)

    def test_a_long_partition_heals(self):
        cluster = self.struck(cut_off)
        cluster.wait_for(COORDINATOR, f"no word from {VICTIM}")
        cluster.wait_for(VICTIM, "no word from the coordinator")
        cluster.relay.hold()
        cluster.expect_optimum()

    def test_a_connection_that_is_reset_in_mid_table_costs_an_attempt(self):
        problem = self.generate("clique", "--agents", 6, "--domain", 10)
        cluster = Cluster(self, problem, plan=("--algorithm", "gnle"))
        cluster.run_until(lambda _, carried: carried > 100_000,
                          lambda: cluster.relay.reset(*(f"to {a}" for a in cluster.agents)))
        self.assertGreaterEqual(cluster.expect_optimum(self.toulbar2_optimum(problem), None), 2)
        self.assertTrue(cluster.logged(COORDINATOR, "was lost; starting a new attempt"))

    def test_an_agent_goes_on_dialling_after_nonsense_from_the_coordinators_port(self):
        cluster = Cluster(self)
        with socket.create_server(("127.0.0.1", cluster.ports[COORDINATOR])) as squatter:
            squatter.settimeout(PATIENCE)
            cluster.start(VICTIM)
            with squatter.accept()[0] as caller:
                caller.sendall(b"HTTP/1.1 400 Bad Request\r\n" * 4)
                cluster.wait_for(VICTIM, "no word from the coordinator")
        cluster.start(*set(cluster.ports) - {VICTIM})
        cluster.expect_optimum()

    def test_seeded_faults_never_give_a_wrong_answer(self):
        def choose_plan(chance):
            algorithm = chance.choice(["asymdpop", "asymdpop", "gnle", "dpop", "pt-isabb"])
            sealed = ["--sealed"] if algorithm == "asymdpop" and chance.random() < 0.5 else []
            return "--algorithm", algorithm, *sealed

        self.strike_seeded_runs(choose_plan, most_pieces=90)

    def test_seeded_faults_never_give_a_wrong_answer_in_secure_mode(self):
        self.strike_seeded_runs(lambda _: ["--secure"], most_pieces=450)

    def test_seeded_faults_never_give_a_wrong_answer_in_a_pruned_run(self):
        self.strike_seeded_runs(lambda _: ["--prune", "on"], most_pieces=150, runs=15, domain=9)

    def test_seeded_faults_never_give_a_wrong_answer_through_the_relay(self):
        self.strike_relayed_runs(runs=10)

    def test_seeded_faults_never_give_a_wrong_answer_in_a_search(self):
        self.strike_seeded_searches(runs=10)

    def test_a_member_that_is_killed_in_mid_search_comes_back(self):
        cluster, street = self.search_without_member()
        cluster.start("cedar")
        self.assertGreaterEqual(street.expect_answer(cluster), 2)

    def strike_seeded_runs(self, choose_plan, most_pieces, runs=30, domain=3, make=Cluster):
        files = [self.generate("random", "--agents", 5, "--density", 0.6, "--seed", seed,
                               "--domain", domain)
                 for seed in range(3)]
        self.strike(choose_plan, most_pieces, runs, [
            (path, partial(Cluster.expect_optimum, cost=self.toulbar2_optimum(path), answer=None))
            for path in files], make)

    def strike_relayed_runs(self, runs):
        """No agent listens, and one that is optional never comes."""
        def make(test, problem, plan):
            terms = ("--reveal", "all") if plan else ("--privacy", "plain")
            return Community(test, parts_of(test, problem), terms, ["ghost"], (*plan, "--wait", 0))

        self.strike_seeded_runs(lambda chance: chance.choice([[], ["--secure"]]), 250, runs,
                                make=make)

    def strike_seeded_searches(self, runs):
        streets = [Street(self.folder, seed) for seed in range(3)]
        self.strike(lambda _: SEARCH, 2000, runs,
                    [(street.path, street.expect_answer) for street in streets])

    def strike(self, choose_plan, most_pieces, runs, problems, make=Cluster):
        """Each problem is a file, with what checks a cluster's answer to it."""
        def check(seed):
            chance = random.Random(seed)
            plan = choose_plan(chance)
            problem, expect_answer = chance.choice(problems)
            cluster = make(self, problem, plan=plan)
            party = chance.choice(list(cluster.ports))
            kind = chance.choice(["kill", "kill", "reset", "reset", "stop"])
            lanes = chance.sample(sorted(cluster.addresses), chance.randint(1, len(cluster.addresses)))
            countdown = iter(range(chance.randrange(most_pieces), -1, -1))

            def is_due(*_):
                # A run that is too short for the countdown is struck just before its end.
                return next(countdown) == 0 or cluster.logged(COORDINATOR, type="REPORT")

            def strike():
                if kind == "kill":
                    cluster.kill(party)
                elif kind == "stop":
                    cluster.processes[party].send_signal(signal.SIGSTOP)
                else:
                    cluster.relay.reset(*lanes)

            cluster.run_until(is_due, strike)
            if kind == "kill":
                cluster.start(party)
            elif kind == "stop":
                wait_until(lambda: any(cluster.logged(other, event=event) for other in cluster.ports
                                       for event in ("note", "end")), "the others miss it")
                cluster.processes[party].send_signal(signal.SIGCONT)
            expect_answer(cluster)

        self.each(range(runs), check)


class Failure(Faults):
    def test_all_name_an_agent_that_is_killed_in_any_phase_and_stays_away(self):
        def check(phase):
            never_heard = ("--join-timeout", 8) if phase["type"] == "JOIN" else ()
            cluster = self.struck(kill(VICTIM), phase, timeouts=IMPATIENT + never_heard)
            cluster.expect_failure(f"lost agent {VICTIM}|^{VICTIM} did not join")

        self.each(PHASES, check)

    def test_all_name_a_member_that_is_killed_in_mid_search_and_stays_away(self):
        self.search_without_member(timeouts=IMPATIENT)[0].expect_failure("lost agent cedar")

    def test_all_name_a_coordinator_that_stays_away(self):
        cluster = Cluster(self, timeouts=IMPATIENT)
        cluster.run_until(lambda *_: all(cluster.logged(a, type="SEED") for a in cluster.agents),
                          lambda: cluster.kill(COORDINATOR))
        cluster.expect_failure("lost the coordinator")

    def test_both_sides_of_a_lasting_partition_give_up(self):
        errors = {party: result["error"] for party, result in
                  self.struck(cut_off, timeouts=IMPATIENT).finish(4).items()}
        self.assertIn("lost the coordinator", errors.pop(VICTIM))
        for error in errors.values():
            self.assertIn(f"lost agent {VICTIM}", error)

    def test_two_agents_that_cannot_reach_each_other_end_the_run(self):
        cluster = self.struck(lambda cluster: cluster.relay.hold(f"to {VICTIM}"),
                              timeouts=IMPATIENT)
        cluster.expect_failure(f"^agent {VICTIM}: lost agent|lost agent {VICTIM}")

    def test_a_death_is_noticed_while_another_agent_computes(self):
        cluster = self.endless_run()
        cluster.start()
        cluster.wait_for("busy", type="START")
        cluster.wait_for("idle", type="START")
        cluster.kill("idle")
        cluster.expect_failure("lost agent idle")

    def test_the_timeout_ends_every_party_with_exit_3(self):
        cluster = self.endless_run("--timeout", 8)
        cluster.start()
        # Twice the time for which a party may be silent: heartbeats went on all along.
        cluster.expect_failure("no answer within the --timeout", code=3)

    def test_sigint_to_any_party_ends_the_run_for_all(self):
        def check(party):
            cluster = Cluster(self, plan=PLAN)
            cluster.run_until_logged(VICTIM, MID_RUN, lambda: cluster.relay.hold(f"to {VICTIM}"))
            cluster.processes[party].send_signal(signal.SIGINT)
            cluster.expect_failure("interrupted")

        self.each([VICTIM, COORDINATOR], check)

    def test_a_disk_that_fills_up_is_reported_by_all(self):
        def check(party):
            def fill(cluster):
                size = cluster.log_path(party).stat().st_size
                resource.prlimit(cluster.processes[party].pid, resource.RLIMIT_FSIZE, (size, size))

            # Python ignores SIGXFSZ, and so do these processes: their writes fail instead.
            for process in self.struck(fill, restore_signals=False).processes.values():
                self.assertRegex(self.finish(process, 4)[1], f"cannot write to .*{party}.jsonl")

        self.each([VICTIM, COORDINATOR], check)

    def test_a_log_that_cannot_be_begun_is_reported(self):
        cluster = Cluster(self)
        for party in (VICTIM, COORDINATOR):
            errors = self.finish(cluster.launch(party, "--run-dir", "secret.key/run"), 2)[1]
            self.assertIn("cannot create the folder secret.key/run", errors)
            cluster.log_path(party).parent.mkdir(parents=True)
            cluster.log_path(party).symlink_to("/dev/full")
            self.assertIn("No space left on device", self.finish(cluster.launch(party), 4)[1])

    def endless_run(self, *options):
        """One agent searches for days among its own variables, and the other waits."""
        chance = random.Random(1)
        names = [f"x{index}" for index in range(40)]
        problem = self.folder / "endless.yaml"
        problem.write_text(json.dumps({
            "domains": {"d": {"values": [0, 1, 2]}},
            "variables": {name: {"domain": "d", "agent": "busy"} for name in names}
            | {"y": {"domain": "d", "agent": "idle"}},
            "constraints": {
                one + other: {"owner": "busy", "variables": [one, other], "costs": [
                    [chance.randrange(100) for _ in range(3)] for _ in range(3)]}
                for one in names for other in names if one < other}}))
        return Cluster(self, problem, IMPATIENT, ("--algorithm", "syncabb", "--force", *options))


if __name__ == "__main__":
    unittest.main()
