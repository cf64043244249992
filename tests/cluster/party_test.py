"""Party files, `split` and `keygen`, as their users meet them."""

import json
import re
import shutil
import socket
import subprocess
import unittest

from harness import PATIENCE, ROOT, read_log, wait_until
from parties import WIFI, WIFI_ANSWER, PartyTest

CAFE = """\
party:
  name: cafe
  secret_key_file: cafe.key
  coordinator: {address: "127.0.0.1:7100", public_key_file: coordinator.pub}
domains:
  channel: {values: [1, 6, 11]}
variables:
  x: {domain: channel, agent: cafe}
  y: {domain: channel, agent: shop}
constraints:
  noise: {owner: cafe, variables: [x, y], costs: [[9, 5, 4], [5, 9, 5], [6, 1, 9]]}
"""
SHOP = """\
party:
  name: shop
  secret_key_file: shop.key
  coordinator: {public_key_file: coordinator.pub}
domains:
  channel: {values: [11, 6, 1]}
variables:
  y: {domain: channel, agent: shop}
  x: {domain: channel, agent: cafe}
constraints:
  noise: {owner: shop, variables: [x], costs: [7, 0.5, 0]}
"""
ROSTER = """\
party:
  secret_key_file: coordinator.key
roster:
  cafe: {public_key_file: cafe.pub}
  shop: {public_key_file: shop.pub}
"""


class Parties(PartyTest):
    def setUp(self):
        super().setUp()
        self.address = f"127.0.0.1:{self.free_port()}"

    def start_coordinator(self, file, *options):
        return self.start("coordinator", file, "--listen", self.address, "--run-dir", "run",
                          *options)

    def start_agent(self, file, *options):
        return self.start("agent", file, "--coordinator", self.address, "--run-dir", "run",
                          *options)

    def solve_folders(self, folder):
        agents = [self.start_agent(file) for file in folder.glob("*/agent.yaml")]
        coordinator = self.start_coordinator(folder / "coordinator/coordinator.yaml", "--json")
        result = json.loads(self.finish(coordinator)[0])
        for agent in agents:
            self.finish(agent)
        return result


class OwnFiles(Parties):
    def setUp(self):
        super().setUp()
        # Not in the working folder, since a path in a file is relative to the file.
        self.files = self.folder / "files"
        self.files.mkdir()
        for party, text in {"cafe": CAFE, "shop": SHOP, "coordinator": ROSTER}.items():
            (self.files / f"{party}.yaml").write_text(text)
            public_key = self.asymdpop("keygen", f"files/{party}.key")[0]
            (self.files / f"{party}.pub").write_text(public_key)

    def test_parties_start_in_any_order_and_list_values_in_any_order(self):
        cafe = self.start_agent("files/cafe.yaml")
        wait_until(lambda: len(read_log(self.folder / "run/logs/cafe.jsonl")) > 1, "cafe calls")
        coordinator = self.start_coordinator("files/coordinator.yaml", "--peer-timeout", 5)
        log = self.folder / "run/coordinator.jsonl"
        wait_until(lambda: any(line.get("text") == "waiting for shop" for line in read_log(log)),
                   "the coordinator says whom it waits for")
        shop = self.start_agent("files/shop.yaml", "--json")
        output, errors = self.finish(coordinator)
        self.assertIn("Optimal: total cost 4", output)
        self.assertIn("waiting for shop", errors)
        self.assertRegex(self.finish(cafe)[0], r"x +1 +cafe\n +y +11 +shop")
        self.assertEqual(json.loads(self.finish(shop)[0]), {
            "format_version": 1, "status": "optimal", "error": None,
            "assignment": {"y": 11, "x": 1}, "agent": "shop", "run_dir": "run",
            "own_cost": 0, "absent": [], "conflict": None, "conflict_is_minimal": None,
            "best": {"cost": None, "assignment": {"y": 11, "x": 1}, "bound": None, "gap": 0}})

    def test_a_variable_that_two_declare_differently_is_reported_to_all(self):
        (self.files / "shop.yaml").write_text(SHOP.replace("[11, 6, 1]", "[11, 6, 2]"))
        for party in [self.start_coordinator("files/coordinator.yaml"),
                      self.start_agent("files/cafe.yaml"), self.start_agent("files/shop.yaml")]:
            self.assertIn("shop and cafe declare the variable 'y' differently",
                          self.finish(party, 2)[1])

    def test_a_party_that_stays_alone_gives_up(self):
        errors = self.finish(self.start_agent("files/cafe.yaml", "--join-timeout", 0.2,
                                              "--peer-timeout", 0.5), 4)[1]
        self.assertIn(f"never reached the coordinator at {self.address}", errors)
        errors = self.finish(self.start_coordinator("files/coordinator.yaml", "--join-timeout", 0.2,
                                                    "--peer-timeout", 0.5), 4)[1]
        self.assertIn("cafe and shop did not join", errors)

    def test_an_agent_listens_on_loopback_unless_told_otherwise(self):
        cafe = self.start_agent("files/cafe.yaml")
        wait_until(lambda: len(read_log(self.folder / "run/logs/cafe.jsonl")) > 1, "cafe calls")
        listening = subprocess.run(["ss", "-Hlnptu"], capture_output=True, text=True).stdout
        own = [line.split()[4] for line in listening.splitlines() if f"pid={cafe.pid}," in line]
        self.assertEqual([address.partition(":")[0] for address in own], ["127.0.0.1"])

    def test_a_port_that_is_taken_is_reported(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            address = f"127.0.0.1:{taken.getsockname()[1]}"
            for command, file in (("agent", "cafe"), ("coordinator", "coordinator")):
                result = self.json(command, f"files/{file}.yaml", "--listen", address, code=2)
                self.assertIn(f"cannot listen on {address}", result["error"])

    def test_mistakes_are_named_with_their_line(self):
        shop_key = (self.files / "shop.pub").read_text().strip()
        for command, text, old, new, message in [
            ("agent", CAFE, "owner: cafe", "owner: shop", ":11: 'noise' belongs to 'shop'"),
            ("agent", CAFE, "agent: shop", "agent: shop, cost_function: y", ":9: 'y_cost' belongs"),
            ("agent", CAFE, "name: cafe", "name: Cafe", "this is the file of 'Cafe'"),
            ("agent", CAFE, "noise:", "both: {function: y}\n  noise:", ":11: the shared"),
            ("agent", CAFE, "party:", "format_version: 2\nparty:", ":1: format_version 2 is newer"),
            ("agent", CAFE, "party:", "partie:", "'party'"),
            ("agent", CAFE, "  name", "  lisen: 1\n  name", ":2: unknown key 'lisen'"),
            ("agent", CAFE, "  name", "  listen: 7101\n  name", ":2: 'listen' cannot be '7101'"),
            ("agent", CAFE, "  name", "  listen: 0.0.0.0:7101\n  name", "--advertise"),
            ("agent", CAFE, "127.0.0.1:7100", "0.0.0.0:7100", ":4: 'address' cannot be"),
            ("agent", CAFE, "cafe.key", "lost.key", "key files/lost.key does not exist"),
            ("agent", CAFE, "cafe.key", "cafe.pub", ":3: files/cafe.pub does not hold a secret"),
            ("agent", CAFE, "coordinator.pub", "cafe.key", "cafe.key does not hold a public key"),
            ("agent", CAFE, "coordinator.pub", "cafe.pub", ":4: this is the party's own key"),
            ("agent", CAFE, "_file: coordinator.pub", ": abc", ":4: this is not a public key"),
            ("agent", SHOP, "", "", "give --coordinator"),
            ("agent", ROSTER, "", "", "run 'asymdpop coordinator'"),
            ("coordinator", CAFE, "", "", ":5: a coordinator's file has no 'domains'"),
            ("coordinator", ROSTER, "party:", "format_version: 2\nparty:", "upgrade asymdpop"),
            ("coordinator", ROSTER, "_file: cafe.pub", f": '{shop_key}'", "has the same key as"),
            ("coordinator", ROSTER, "shop:", "cafe:", ":5: duplicate key"),
            ("coordinator", ROSTER.partition("  cafe")[0], "", "", "the roster is empty"),
        ]:
            with self.subTest(message):
                (self.files / "wrong.yaml").write_text(text.replace(old, new))
                errors = self.asymdpop(command, "files/wrong.yaml", code=2)[1]
                self.assertIn(message, errors)
                self.assertNotIn((self.files / "cafe.key").read_text().split("'")[1], errors)
        self.assertFalse((self.folder / "runs").exists())

    def test_keygen_never_overwrites_and_shows_the_public_key_again(self):
        self.assertIn("--show", self.asymdpop("keygen", "files/cafe.key", code=2)[1])
        self.assertEqual(self.asymdpop("keygen", "files/cafe.key", "--show"),
                         ((self.files / "cafe.pub").read_text(), ""))
        (self.files / "cafe.key").chmod(0o644)
        self.assertIn("chmod 600", self.asymdpop("keygen", "files/cafe.key", "--show")[1])


class Split(Parties):
    def test_each_folder_has_only_its_share(self):
        self.asymdpop("split", WIFI, "--out", "street")
        for file in self.folder.glob("street/*/agent.yaml"):
            self.assertEqual(set(re.findall(r"owner: (\w+)", file.read_text())), {file.parent.name})
        roster = self.folder / "street/coordinator/coordinator.yaml"
        self.assertNotIn("channel", roster.read_text())
        self.assertEqual(self.solve_folders(self.folder / "street")["assignment"], WIFI_ANSWER)

    def test_it_never_overwrites(self):
        (self.folder / "street").mkdir()
        self.asymdpop("split", WIFI, "--out", "street")
        key = (self.folder / "street/cafe/secret.key").read_text()
        for out in ("street", "street/cafe/secret.key"):
            self.assertIn("already exists", self.asymdpop("split", WIFI, "--out", out, code=2)[1])
        self.assertEqual((self.folder / "street/cafe/secret.key").read_text(), key)

    def test_agents_may_have_any_name(self):
        names = ["coordinator", "run", "Cafe", "cafe", "cafe_2", "../up", "a b/c", "it's \"$HOME\"",
                 "${X:?}", "商店", "кафе", "1", "null", "-x", "two\nlines", "n" * 1500]
        (self.folder / "names.yaml").write_text(json.dumps({
            "objective": "max",
            "domains": {"d": {"values": [0, 1]}},
            "variables": {f"x{i}": {"domain": "d", "agent": name} for i, name in enumerate(names)},
            "constraints": {f"c{i}": {"function": f"x{i - 1} + x{i}"} for i in range(1, len(names))}
            | {"no variable": {"owner": "outsider", "function": "x0 / 2"}}}, ensure_ascii=False))
        self.asymdpop("split", "names.yaml", "--out", "odd $place")
        out = self.folder / "odd $place"
        folders = [file.parent.name for file in out.glob("*/agent.yaml")]
        self.assertEqual(len(folders), len(names) + 1)
        for folder in folders:
            self.assertRegex(folder, r"^[a-z0-9][a-z0-9_-]{0,50}$")
        self.assertIn("name: cafe\n", (out / "cafe/agent.yaml").read_text())
        result = self.solve_folders(out)
        self.assertEqual(result["cost"], 2 * len(names) - 1.5)
        self.assertEqual([agent["name"] for agent in result["agents"]], [*names, "outsider"])
        if shutil.which("docker-compose"):
            services = subprocess.run(["docker-compose", "config", "--services"], cwd=out,
                                      capture_output=True, text=True, timeout=PATIENCE).stdout
            self.assertCountEqual(services.split(),
                                  ["coordinator", *(f"agent-{f}" for f in folders)])

    def test_the_folders_of_format_version_1_still_run(self):
        folders = shutil.copytree(ROOT / "tests/fixtures/v1/agent-folders", self.folder / "old")
        keys = {}
        for party in folders.glob("*/"):
            # The fixture has no secret key, so each is made now, and stored in the old form.
            keys[party.name] = self.asymdpop("keygen", party / "new.key")[0].strip()
            secret = re.search("secret_key: '(.*)'", (party / "new.key").read_text())[1]
            (party / "secret.key").write_text(f"format_version: 1\nsecret_key: '{secret}'\n")
        for file in folders.glob("*/*.yaml"):
            text = file.read_text()
            file.write_text(re.sub(r"PUBLIC KEY OF (\w+)", lambda found: keys[found[1]], text))
        result = self.solve_folders(folders)
        self.assertEqual((result["cost"], result["assignment"]), (3, WIFI_ANSWER))


if __name__ == "__main__":
    unittest.main()
