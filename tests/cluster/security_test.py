"""What an eavesdropper, a stranger and a dishonest agent get from a cluster of the test's own."""

import json
import os
import random
import shutil
import socket
import stat
import struct
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE
from impostor import HEAD_BYTES, Impostor, decode, keys_in
from parties import COORDINATOR, IMPATIENT, Cluster, PartyTest

SECRET_COST = 736_451_928_374_651


def write_problem(folder):
    """Three agents in a triangle, of which `sales` has a cost that is easy to recognise."""
    def function(owner, other, cost):
        return {"owner": owner, "variables": [f"{owner}_x", f"{other}_x"],
                "costs": [[0, cost], [3, 1]]}

    path = folder / "triangle.yaml"
    path.write_text(json.dumps({
        "domains": {"d": {"values": [0, 1]}},
        "variables": {f"{agent}_x": {"domain": "d", "agent": agent}
                      for agent in ("cafe", "design", "sales")},
        "constraints": {"one": function("cafe", "design", 5), "two": function("design", "sales", 7),
                        "three": function("sales", "cafe", SECRET_COST)}}))
    return path


def holds_secret(content):
    return any(form in content for form in (struct.pack("<q", SECRET_COST), b"%d" % SECRET_COST))


class Eavesdropping(PartyTest):
    def solve(self, **options):
        # The function of `sales` then travels to `design` as it is.
        plan = ("--tree", "degree", "--root", "cafe_x", "--kp", 2)
        cluster = Cluster(self, write_problem(self.folder), plan=plan, **options)
        cluster.start()
        cluster.expect_optimum(0, {"cafe_x": 0, "design_x": 0, "sales_x": 0})
        return cluster

    def test_a_private_cost_is_not_on_the_wire_nor_in_another_folder(self):
        cluster = self.solve()
        self.assertFalse(any(map(holds_secret, cluster.relay.recorded.values())))
        self.assertFalse(any(b"sales" in stream for stream in cluster.relay.recorded.values()))
        holders = [path.relative_to(cluster.folder) for path in cluster.folder.rglob("*")
                   if path.is_file() and holds_secret(path.read_bytes())]
        self.assertEqual(holders, [Path("sales/agent.yaml")])

    def test_without_encryption_the_same_search_finds_it(self):
        shim = self.folder / "without_curve.so"
        source = Path(__file__).with_name("without_curve.c")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", shim, source], check=True)
        cluster = self.solve(env=os.environ | {"LD_PRELOAD": str(shim)})
        self.assertTrue(any(map(holds_secret, cluster.relay.recorded.values())))

    def test_keys_private_files_and_payload_logs_are_for_their_owner_alone(self):
        cluster = Cluster(self, umask=0)
        cluster.start(COORDINATOR)
        cluster.processes |= {a: cluster.launch(a, "--log-payloads") for a in cluster.agents}
        cluster.expect_optimum()
        self.asymdpop("keygen", umask=0)
        self.asymdpop("split", write_problem(self.folder), "--out", "open", umask=0)
        private = [self.folder / "secret.key", cluster.log_path("cafe"),
                   *self.folder.glob("open/*/*.key"), *self.folder.glob("open/*/*.yaml")]
        self.assertEqual([stat.S_IMODE(path.stat().st_mode) for path in private], [0o600] * 10)


class Strangers(PartyTest):
    def paused(self):
        """A cluster in mid-run, which goes on at `relay.hold()`."""
        cluster = Cluster(self, timeouts=("--peer-timeout", 30))
        cluster.run_until(lambda *_: all(cluster.logged(a, type="SEED") for a in cluster.agents),
                          lambda: cluster.relay.hold("to studio"))
        return cluster

    def test_an_unknown_key_is_refused_and_learns_nothing(self):
        cluster = self.paused()
        stranger = shutil.copytree(cluster.folder / "cafe", self.folder / "stranger",
                                   ignore=shutil.ignore_patterns("secret.key", "run"))
        key = self.asymdpop("keygen", cwd=stranger)[0].strip()
        # It knows the public keys of the coordinator and of an agent, and tries both.
        file = (stranger / "agent.yaml").read_text()
        known = keys_in(cluster.folder / COORDINATOR)[0].decode()
        for party in (COORDINATOR, "studio"):
            wanted = keys_in(cluster.folder / party)[0].decode()
            (stranger / "agent.yaml").write_text(file.replace(known, wanted))
            errors = self.asymdpop("agent", "agent.yaml", "--run-dir", "run", "--coordinator",
                                   f"127.0.0.1:{cluster.ports[party]}", cwd=stranger, code=4)[1]
            self.assertIn("refuses this agent's key", errors)
        self.assertNotIn('"received"', (stranger / "run/logs/cafe.jsonl").read_text())
        cluster.wait_for(COORDINATOR, f"whose key {key} is not on the roster")
        cluster.relay.hold()
        self.assertEqual(cluster.expect_optimum(), 1)

    def test_garbage_on_a_port_disturbs_nobody(self):
        cluster = self.paused()
        chance = random.Random(1)
        greeting = b"\xff" + bytes(8) + b"\x7f\x03\x01"
        curve, null = (greeting + name.ljust(52, b"\0") for name in (b"CURVE", b"NULL"))
        for port in cluster.ports.values():
            for garbage in (b"", b"GET / HTTP/1.1\r\n\r\n", chance.randbytes(100_000),
                            curve + chance.randbytes(500), curve + b"\x06" + b"\x7f" * 8,
                            null + b"\x04\x06\x05READY\x00\x05hello", b"\x01\x00\x06\x00hello"):
                with socket.create_connection(("127.0.0.1", port), PATIENCE) as line:
                    answer = b""
                    try:
                        line.sendall(garbage)
                        line.shutdown(socket.SHUT_WR)
                        answer = line.makefile("rb").read()
                    except TimeoutError:
                        raise
                    except OSError:
                        pass  # It hung up first.
                    self.assertLessEqual(len(answer), len(curve))
        cluster.relay.hold()
        self.assertEqual(cluster.expect_optimum(), 1)

    def test_an_agent_cannot_join_under_anothers_name(self):
        cluster = self.paused()
        shutil.copy(cluster.folder / "clinic/agent.yaml", cluster.folder / "cafe/agent.yaml")
        errors = self.finish(cluster.launch("cafe", "--listen", "127.0.0.1:0"), 4)[1]
        self.assertIn("calls itself clinic but has the key of cafe", errors)
        cluster.relay.hold()
        self.assertEqual(cluster.expect_optimum(), 1)

    def test_of_two_processes_with_one_key_the_later_stays(self):
        cluster = Cluster(self)
        cluster.start(COORDINATOR)
        earlier = cluster.launch("cafe", "--listen", "127.0.0.1:0", "--run-dir", "earlier")
        cluster.wait_for(COORDINATOR, type="JOIN")
        cluster.start("cafe")
        self.assertIn("a later process has joined", self.finish(earlier, 4)[1])
        cluster.start(*set(cluster.agents) - {"cafe"})
        cluster.expect_optimum()


class DishonestAgent(PartyTest):
    """The test itself plays `cafe`, with its real key. The numbers are those in proto/."""

    def join(self, cluster):
        line = Impostor(self, cluster.folder / "cafe", cluster.folder / COORDINATOR,
                        cluster.ports[COORDINATOR])
        line.send({1: "cafe"})
        return line

    def test_a_bad_message_to_the_coordinator_ends_in_a_clear_error(self):
        def check(case):
            cluster = Cluster(self, write_problem(self.folder / case), IMPATIENT)
            cluster.start(COORDINATOR, "sales")
            cluster.wait_for(COORDINATOR, type="JOIN")
            cases[case](self.join(cluster))
            cluster.expect_failure(f"cafe.*{case}")

        cases = {
            "it is not a frame": lambda line: line.send_parts(b"\xff", b"", b""),
            "it is too long": lambda line: line.send({4: {}}, {HEAD_BYTES: 1 << 50}),
            "cannot be decoded": lambda line: line.send(b"\xff\xff"),
            "address is not valid": lambda line: line.send({3: {2: "nowhere"}}),
        }
        for case in cases:
            (self.folder / case).mkdir()
        self.each(cases, check)

    def test_a_bad_message_to_a_peer_ends_in_a_clear_error(self):
        def check(case):
            cluster = Cluster(self, problem, ("--peer-timeout", 30), ("--root", "cafe_x"))
            cluster.start(COORDINATOR, "design", "sales")
            control = self.join(cluster)
            variable = {1: "cafe_x", 2: "cafe", 3: [{2: 0}, {2: 2}]}
            control.send({3: {1: {3: variable}, 2: "127.0.0.1:1", 3: bytes(32), 4: 1 << 30}})
            seed = decode(control.receive()[3][0])
            control.send({1: 1, 4: {}})
            control.receive()
            ranks = {decode(known[2][0])[1][0]: known.get(1, [0])[0]
                     for known in map(decode, seed[9])}

            peer = Impostor(self, cluster.folder / "cafe", cluster.folder / "sales",
                            cluster.ports["sales"], epoch=seed[1][0])
            peer.send({1: 1, 2: 1, 3: ranks[b"cafe_x"], 4: ranks[b"sales_x"]} | cases[case](ranks))
            self.assertIn(5, control.receive())
            control.send({8: {}})
            cluster.expect_failure(f"cafe.*{case}")

        problem = write_problem(self.folder)
        cases = {
            "speaks for another agent's variable": lambda ranks: {
                3: next(rank for rank in range(3) if rank not in (0, ranks[b"sales_x"]))},
            "belongs to another attempt": lambda _: {1: 7},
            "larger than the plan allows": lambda _: {9: {1: [0, 1], 2: [1 << 30] * 2, 4: 8}},
            "outside a domain": lambda _: {7: 0, 8: 2},
        }
        self.each(cases, check)


if __name__ == "__main__":
    unittest.main()
