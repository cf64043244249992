"""The tutorial and the two-host walk-through as they are written, and real partitions."""

import json
import re
import shutil
import sys
import unittest

from harness import ROOT, ClusterTest, read_log, wait_until
from hosts import can_make_hosts, hosts_behind_routers, two_hosts
from parties import WIFI

STEP = re.compile(r"^```\w+ (?P<marks>[^\n]+)\n(?P<text>.*?)^```"
                  r"|^<!-- carry (?P<file>\S+) from (?P<source>\w+) to (?P<targets>[\w,]+) -->"
                  r"|^\| The (?P<host>\w+) \| `(?P<command>asymdpop [^`]+)` \|",
                  re.MULTILINE | re.DOTALL)


class Pages(ClusterTest):
    def follow(self, page, hosts):
        """Follows the marks on a page's blocks, and returns how many outputs it compared.

        `on=HOST` types a block there, or with `file=NAME` saves it. With `terminal` it runs beside
        the later ones. `shown` is the start of an output. A comment carries a file between hosts.
        A table's row is a command for a host, in a terminal of its own if it starts a party.
        """
        terminals, outputs, compared = [], "", 0
        for step in STEP.finditer((ROOT / "docs" / page).read_text()):
            marks = dict(mark.partition("=")[::2] for mark in (step["marks"] or "").split())
            if step["file"]:
                for target in step["targets"].split(","):
                    shutil.copy(hosts[step["source"]].folder / step["file"], hosts[target].folder)
            elif step["host"] and "--cluster" in step["command"]:
                terminals.append(hosts[step["host"]].start(step["command"]))
            elif step["host"]:
                hosts[step["host"]].run(step["command"])
            elif "shown" in marks:
                outputs += "".join(self.finish(terminal)[0] for terminal in terminals)
                self.assertIn(step["text"], outputs)
                terminals, outputs, compared = [], "", compared + 1
            elif "file" in marks:
                (hosts[marks["on"]].folder / marks["file"]).write_text(step["text"])
            elif "terminal" in marks:
                terminals.append(hosts[marks["on"]].start(step["text"]))
            else:
                outputs += "".join(hosts[name].run(step["text"]) for name in marks["on"].split(","))
        return compared

    def test_the_tutorial(self):
        hosts = hosts_behind_routers(self, "server", "cafe", "shop", "landlord")
        self.assertEqual(self.follow("tutorial.md", hosts), 1)
        for terms, plan, status in (("--privacy plain", "", "optimal"),
                                    ("--privacy plain", "--prune on", "optimal"),
                                    ("--search 0.001", "", "found")):
            hosts["server"].run("rm cluster.yaml; asymdpop cluster cafe.pub shop.pub landlord.pub "
                                f"--coordinator 192.0.2.1:7100 {terms}")
            calls = {"server": f"coordinator --key coordinator.key {plan}",
                     "landlord": "agent --key landlord.key", "shop": "agent --key shop.key shop.yaml",
                     "cafe": "agent --key cafe.key cafe.yaml"}
            parties = [hosts[name].start(f"asymdpop {call} --cluster ../server/cluster.yaml --json")
                       for name, call in calls.items()]
            results = [json.loads(self.finish(party)[0]) for party in parties]
            self.assertEqual((results[0]["status"], results[0]["pruned"]), (status, bool(plan)))
            hours = results[-1]["best"]["assignment"]
            self.assertEqual(results[-2]["best"]["assignment"], hours)
            if status == "optimal":
                self.assertEqual(hours, {"cafe_hour": 9, "shop_hour": 7})
            else:
                self.assertNotEqual(*hours.values())

    def test_the_walk_through(self):
        first, second = two_hosts(self, "A", "B")
        shutil.copytree(ROOT / "examples", first.folder / "examples")
        self.assertEqual(self.follow("deployment.md", {"A": first, "B": second}), 1)
        lines = [line for log in self.folder.rglob("*.jsonl") for line in read_log(log)]
        self.assertEqual([line["status"] for line in lines if "status" in line], ["optimal"] * 6)


class Partitions(ClusterTest):
    """Packets vanish, so that it is TCP itself that has to give up a connection or mend it."""

    def cut_off_studio(self, grace):
        self.near, far = two_hosts(self, "near", "far")
        self.asymdpop("split", WIFI, "--out", "street")
        options = f"--run-dir ../run --peer-timeout 2 --grace {grace}"

        def start_agent(host, address, name):
            return host.start(f"asymdpop agent ../street/{name}/agent.yaml {options} "
                              f"--listen {address}:0 --coordinator 192.0.2.1:7100")

        coordinator = self.near.start("asymdpop coordinator ../street/coordinator/coordinator.yaml "
                                      f"{options} --listen 192.0.2.1:7100")
        others = [start_agent(self.near, "192.0.2.1", name)
                  for name in ("cafe", "clinic", "hostel")]
        studio = start_agent(far, "192.0.2.2", "studio")
        self.wait_for("coordinator", "waiting for bookshop$")
        self.near.run("nft 'add table inet cut;"
                      "add chain inet cut in { type filter hook input priority 0; };"
                      "add chain inet cut out { type filter hook output priority 0; };"
                      "add rule inet cut in iif wire drop; add rule inet cut out oif wire drop'")
        others.append(start_agent(self.near, "192.0.2.1", "bookshop"))
        return coordinator, others, studio

    def wait_for(self, log, text):
        path = self.folder / "run" / f"{log}.jsonl"
        wait_until(lambda: any(re.match(text, line.get("text", "")) for line in read_log(path)),
                   f"{log} notes {text}")

    def test_one_that_heals(self):
        coordinator, others, studio = self.cut_off_studio(grace=60)
        self.wait_for("coordinator", "no word from studio")
        self.wait_for("logs/studio", "no word from the coordinator")
        self.near.run("nft delete table inet cut")
        self.assertIn("Optimal: total cost 3", self.finish(coordinator)[0])
        for agent in [*others, studio]:
            self.finish(agent)

    def test_one_that_does_not(self):
        coordinator, others, studio = self.cut_off_studio(grace=3)
        for party in [coordinator, *others]:
            self.assertIn("lost agent studio", self.finish(party, 4)[1])
        self.assertIn("lost the coordinator", self.finish(studio, 4)[1])


if __name__ == "__main__":
    if not can_make_hosts():
        print("Skipped: network namespaces need root, iproute2 and nftables.")
        sys.exit(77)
    unittest.main()
