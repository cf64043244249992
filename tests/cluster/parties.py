"""Parties that run from their own folders, and reach each other only through a relay."""

import json
import socket
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import PATIENCE, ROOT, ClusterTest, read_log, wait_until
from relay import Relay

WIFI = ROOT / "examples" / "wifi.yaml"
# Its only optimum, which costs 3.
WIFI_ANSWER = {"cafe_channel": 1, "bookshop_channel": 6, "clinic_channel": 11,
               "studio_channel": 11, "hostel_channel": 6}
COORDINATOR = "coordinator"
# For runs that must outlast a fault, and for runs that must fail of one soon.
PATIENT = ("--peer-timeout", 2, "--grace", PATIENCE)
IMPATIENT = ("--peer-timeout", 2, "--grace", 2)


class PartyTest(ClusterTest):
    def free_port(self):
        """A port that a party can listen on, and that nobody else is given meanwhile."""
        keeper = socket.socket()
        self.addCleanup(keeper.close)
        keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        keeper.bind(("127.0.0.1", 0))
        return keeper.getsockname()[1]

    def each(self, cases, check):
        """Checks several cases at a time, since they mostly wait."""
        with ThreadPoolExecutor(5) as pool:
            for case, future in [(case, pool.submit(check, case)) for case in cases]:
                with self.subTest(case=case):
                    future.result()


class Cluster:
    """A split problem. A party is known by its folder's name, and logs into that folder."""

    def __init__(self, test, problem=WIFI, timeouts=PATIENT, plan=(), split=(),
                 agent_options=(), **process_options):
        self.test, self.timeouts, self.plan = test, timeouts, plan
        self.agent_options, self.process_options = agent_options, process_options
        self.folder = Path(tempfile.mkdtemp(dir=test.folder))
        test.asymdpop("split", problem, "--out", self.folder, *split)
        self.agents = sorted(path.parent.name for path in self.folder.glob("*/agent.yaml"))
        self.ports = {party: test.free_port() for party in [COORDINATOR, *self.agents]}
        self.processes = {}
        self.relay = Relay()
        test.addCleanup(self.relay.close)
        self.addresses = {}
        for agent in self.agents:
            for lane, party in zip(self.lanes(agent), (agent, COORDINATOR)):
                self.addresses[lane] = self.relay.add_lane(lane, self.ports[party])

    @staticmethod
    def lanes(agent):
        """From its peers, and to the coordinator. The last agent by name has no other links."""
        return f"to {agent}", f"from {agent}"

    def start(self, *parties):
        for party in parties or self.ports:
            self.processes[party] = self.launch(party)

    def launch(self, party, *options):
        if party == COORDINATOR:
            call = ["coordinator", "coordinator.yaml", *self.plan]
        else:
            inward, outward = (self.addresses[lane] for lane in self.lanes(party))
            call = ["agent", "agent.yaml", "--advertise", inward, "--coordinator", outward,
                    *self.agent_options]
        return self.test.start(*call, "--listen", f"127.0.0.1:{self.ports[party]}", "--json",
                               "--run-dir", "run", *self.timeouts, *options,
                               cwd=self.folder / party, **self.process_options)

    def kill(self, party):
        """With it goes whatever it had sent and the relay had not passed on."""
        self.processes[party].kill()
        self.processes.pop(party).wait()
        if party == COORDINATOR:
            self.relay.reset(*(self.lanes(agent)[1] for agent in self.agents))
        else:
            self.relay.reset(*self.lanes(party))

    def log_path(self, party):
        name = "coordinator.jsonl" if party == COORDINATOR else f"logs/{party}.jsonl"
        return self.folder / party / "run" / name

    def logged(self, party, text="", **fields):
        """The lines of the party's log that have these fields, and `text` within their text."""
        return [line for line in read_log(self.log_path(party))
                if fields.items() <= line.items() and text in line.get("text", "")]

    def wait_for(self, party, text="", **fields):
        wait_until(lambda: self.logged(party, text, **fields), f"{party} logs {text} {fields}")

    def run_until(self, is_due, fault):
        """Starts all parties, and returns after `fault()` has struck at the first due piece."""
        has_struck = threading.Event()

        def inspect(lane, carried):
            if not has_struck.is_set() and is_due(lane, carried):
                fault()
                has_struck.set()

        self.relay.hold(*self.addresses)
        self.relay.inspect = inspect
        self.start()
        self.relay.hold()
        self.test.assertTrue(has_struck.wait(PATIENCE), "the run never came to the fault")

    def run_until_logged(self, party, fields, fault):
        """A party logs a message before it acts on it, so the run cannot get past the fault."""
        self.run_until(lambda *_: self.logged(party, **fields), fault)

    def finish(self, code=0):
        """Each party's JSON, once all have ended with `code` and a whole log."""
        results = {}
        for party, process in self.processes.items():
            results[party] = json.loads(self.test.finish(process, code)[0])
            self.test.assertTrue(self.log_path(party).read_text().endswith("\n"))
            ends = self.logged(party, event="end")
            self.test.assertEqual(ends[-1]["status"], results[party]["status"])
        return results

    def expect_optimum(self, cost=3, answer=WIFI_ANSWER):
        """Returns the number of attempts. Without an `answer`, the agents must only agree."""
        results = self.finish()
        whole = results.pop(COORDINATOR)
        self.test.assertEqual((whole["status"], whole["cost"]), ("optimal", cost))
        if answer:
            self.test.assertEqual(whole["assignment"], answer)
        for result in results.values():
            self.test.assertTrue(result["assignment"])
            self.test.assertLessEqual(result["assignment"].items(), whole["assignment"].items())
        return whole["metrics"]["attempts"]

    def expect_failure(self, pattern, code=4):
        for party, result in self.finish(code).items():
            self.test.assertRegex(result["error"], pattern, party)
