"""The one file that all parties have: making it, comparing it, and what is wrong with one."""

import json
import stat
import unittest

from community import Community, parts_of
from parties import COORDINATOR, WIFI_ANSWER, PartyTest
from python_package import asymdpop

HURRY = ("--peer-timeout", 1, "--join-timeout", 1)


class Making(PartyTest):
    def setUp(self):
        super().setUp()
        (self.folder / "houses").mkdir()
        self.keys = {}
        for name in ("coordinator", "cafe", "shop", "no: 'one'", "houses/h1", "houses/h2"):
            self.keys[name] = self.asymdpop("keygen", f"{name}.key")[0].strip()
            (self.folder / f"{name}.pub").write_text(self.keys[name])

    def make(self, *options, code=0):
        return self.asymdpop("cluster", *sorted(path.name for path in self.folder.glob("*.pub")),
                             "--coordinator", "hub.test:7100", *options, code=code)

    def fingerprint(self, text):
        (self.folder / "other.yaml").write_text(text)
        return self.asymdpop("cluster", "--show", "other.yaml")[0].split()[-1]

    def by_hand(self, **changes):
        agents = {name.removeprefix("houses/"): {"public_key": key} | (
            {"optional": True} if "/" in name else {}) for name, key in self.keys.items()}
        return json.dumps({"cluster": {
            "coordinator": agents.pop("coordinator") | {"address": "hub.test:7100"},
            "relay": "hub.test:7099", "reveal": "own", "agents": agents} | changes}, indent=1)

    def test_is_secure_by_default_and_has_the_fingerprint_of_what_it_says(self):
        printed = self.make("--optional", "houses")[0]
        self.assertRegex(printed, r"privacy +secure")
        self.assertEqual(self.fingerprint(self.by_hand()), printed.split()[-1])
        changes = [{}, {"reveal": "all"}, {"search": 5}, {"at_least": 4}, {"relay": "hub.test:1"},
                   {"privacy": "plain", "reveal": "all"}]
        texts = [self.by_hand(**change) for change in changes]
        texts += [self.by_hand().replace(*edit, 1) for edit in (("true", "false"), ("h1", "h3"))]
        self.assertEqual(len(set(map(self.fingerprint, texts))), len(texts))

    def test_overwrites_nothing_and_writes_nothing_that_is_wrong(self):
        for options, message in (
                (("--committee", "cafe,shop,h1", "--optional", "houses"), "not optional"),
                (("--optional", "shop.pub"), "needs three agents"),
                (("--at-least", 9), "there are 3"),
                (("--privacy", "plain", "--search", 5), "are for secure runs"),
                (("--relay", "hub.test:7100"), "one of its own"),
                (("--optional", "cafe.key"), "does not hold a public key")):
            self.assertIn(message, self.make(*options, code=2)[1])
            self.assertFalse((self.folder / "cluster.yaml").exists())
        self.make()
        before = (self.folder / "cluster.yaml").read_text()
        self.make("--privacy", "plain", code=2)
        self.assertEqual((self.folder / "cluster.yaml").read_text(), before)

    def test_a_mistake_is_named_with_its_line(self):
        for change, message in (
                ({"privcy": "plain"}, "did you mean 'privacy'"), ({"privacy": "top"}, "one of"),
                ({"at_least": "many"}, "a number of agents"), ({"search": -1}, "of seconds"),
                ({"committee": ["cafe", "shop", "h1"]}, "not optional"),
                ({"relay": "hub.test"}, "HOST:PORT"), ({"agents": {}}, "no agents"),
                ({"coordinator": {"public_key": self.keys["cafe"]}}, "'address'")):
            (self.folder / "c.yaml").write_text(self.by_hand(**change))
            errors = self.asymdpop("agent", "--cluster", "c.yaml", "--key", "cafe.key", code=2)[1]
            self.assertRegex(errors, f"c.yaml:[0-9]+: .*{message}")

    def test_files_that_do_not_belong_together_are_refused(self):
        self.make()
        (self.folder / "costs.yaml").write_text(
            "{domains: {d: {values: [1]}}, variables: {x: {domain: d, agent: caffe}}}")
        seat = ("--cluster", "cluster.yaml", "--key")
        for call, message in (
                (("agent", *seat, "houses/h1.key"), "has no agent with the key of houses/h1.key"),
                (("agent", *seat, "coordinator.key"), "is the coordinator's key"),
                (("agent", "costs.yaml", *seat, "cafe.key"), "did you mean 'cafe'"),
                (("agent", "--cluster", "costs.yaml", "--key", "cafe.key"), "no cluster file"),
                (("agent", "cluster.yaml"), "name it with --cluster"),
                (("agent", "--cluster", "cluster.yaml"), "both --cluster and --key"),
                (("agent", *seat, "cafe.key", "--advertise", "a.test"), "give --listen too"),
                (("coordinator", *seat, "cafe.key"), "the coordinator has another key"),
                (("coordinator", *seat, "coordinator.key", "--sealed"), "sets the mode")):
            self.assertIn(message, self.asymdpop(*call, code=2)[1])
        self.assertFalse((self.folder / "runs").exists())


class Joining(PartyTest):
    def edited(self, community, *edit):
        text = (community.folder / "cluster.yaml").read_text()
        (community.folder / "edited.yaml").write_text(text.replace(*edit))
        return "../edited.yaml"

    def test_an_agent_with_another_file_is_told_where_and_can_come_again(self):
        community = Community(self, parts_of(self), ("--reveal", "all"), ["extra"], ("--wait", 0))
        community.start(COORDINATOR)
        for edit, message in (
                (("reveal: all", "reveal: own"), r"yaml:7: 'reveal' is own here, but all in"),
                (("    extra:", "    # "), r"yaml: 'agents.extra' is missing here"),
                (("  at_least", "  search: 3\n  at_least"), r"yaml:9: 'search' is 3 .* missing")):
            process = community.launch("bookshop", file=self.edited(community, *edit))
            self.assertRegex(self.finish(process, 2)[1], message + ".* from the organiser")
        community.wait_for(COORDINATOR, "turned away bookshop, whose cluster file")
        community.start(*community.agents)
        self.assertEqual(community.expect_optimum(), 1)

    def test_a_coordinator_that_would_spare_a_required_agent_gets_nobody(self):
        community = Community(self, parts_of(self))
        key = (community.folder / "studio.pub").read_text().strip()
        file = self.edited(community, f"{key}'", f"{key}', optional: true")
        coordinator = community.launch(COORDINATOR, "--wait", 0, "--join-timeout", 4, file=file)
        for process in [community.launch(agent) for agent in community.agents[:-1]]:
            self.assertIn("'agents.studio' is required", self.finish(process, 2)[1])
        self.assertIn("came with another cluster file", self.finish(coordinator, 2)[1])
        self.assertFalse(community.logged(COORDINATOR, type="JOIN"))

    def test_a_file_with_keys_that_the_coordinator_does_not_have_is_stale(self):
        community = Community(self, parts_of(self))
        for party, message in (("cafe", "without this agent's key"), (COORDINATOR, "another key")):
            old_key = (community.folder / f"{party}.pub").read_text().strip()
            new_key = self.asymdpop("keygen", f"{party}.key")[0].strip()
            key = ("--key", self.folder / f"{party}.key") if party == COORDINATOR else ()
            coordinator = community.launch(COORDINATOR, *key,
                                           file=self.edited(community, old_key, new_key))
            next(line for line in coordinator.stderr if "listening" in line)
            errors = self.finish(community.launch("cafe", *HURRY), 2)[1]
            self.assertRegex(errors, f"{message}; get the present file")
            coordinator.terminate()
            coordinator.wait()

    def test_an_agent_stores_what_it_prints_for_its_own_eyes_and_keeps_the_one_before(self):
        community = Community(self, parts_of(self), umask=0)
        for _ in range(2):
            community.start()
            printed = community.finish()["cafe"]
        answers = sorted((community.folder / "cafe/run/answers").iterdir())
        self.assertEqual([path.name for path in answers], ["cafe.json", "cafe~1.json"])
        self.assertLessEqual(printed["assignment"].items(), WIFI_ANSWER.items())
        for path in answers:
            self.assertEqual(json.loads(path.read_text()), printed)
            self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o600)

    def test_python_joins_with_a_problem_and_hears_who_was_absent(self):
        community = Community(self, {"cafe": None}, ("--privacy", "plain"), ["shop"], ("--wait", 0))
        community.start(COORDINATOR)
        problem = asymdpop.Problem()
        problem.variable("mine", ["7..8", "9", "11"], agent="cafe")
        problem.variable("theirs", ["7..8", "9"], agent="shop", if_absent="7..8")
        problem.cost(["mine", "theirs"], [[9, 0], [2, 9], [3, 1]], owner="cafe")
        problem.save(self.folder / "part.yaml")
        result = asymdpop.join(asymdpop.load(self.folder / "part.yaml"),
                               cluster=community.folder / "cluster.yaml",
                               key=community.folder / "cafe/secret.key")
        self.assertEqual((result.assignment, result.costs, result.absent),
                         ({"mine": "9"}, {"cafe": 2}, ["shop"]))
        community.finish()


if __name__ == "__main__":
    unittest.main()
