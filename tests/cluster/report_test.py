"""The report, in a real browser and under a real mouse."""

import json
import unittest

from browser import CHROMIUM, Browser
from community import Community, parts_of
from harness import ROOT
from leaks_test import households
from parties import PartyTest

WIFI = ROOT / "examples" / "wifi.yaml"
HOSTILE = ['</script><img src=x onerror="window.pwned=1">', "<!--<script>", "__proto__",
           "{{data}} & \"é\" '\u2028"]


class ReportTest(PartyTest):
    def solve(self, problem=WIFI, *options):
        return self.json("solve", problem, "--run-dir", "run", "--in-process", *options)


class FileTest(ReportTest):
    def test_replaces_only_its_own_report(self):
        self.solve()
        page = self.folder / "run" / "report.html"
        for _ in range(2):
            self.assertEqual(self.asymdpop("report", "run")[0], "run/report.html\n")
        page.write_text("<!doctype html>\nmy notes")
        self.assertIn("--out", self.asymdpop("report", "run", code=2)[1])
        self.assertEqual(page.read_text(), "<!doctype html>\nmy notes")
        self.asymdpop("report", "run", "--out", "run/result.json", code=2)

    def test_holds_cells_only_when_asked_and_then_privately(self):
        self.solve(WIFI, "--log-payloads")
        page = self.folder / "run" / "report.html"
        self.asymdpop("report", "run")
        self.assertNotRegex(page.read_text(), '"(sheet|differences)":')
        self.asymdpop("report", "run", "--cells")
        self.assertIn('"sheet":', page.read_text())
        self.assertEqual(page.stat().st_mode & 0o777, 0o600)


@unittest.skipUnless(CHROMIUM, "needs Chromium")
class PageTest(ReportTest):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser()
        cls.addClassCleanup(cls.page.close)

    def open(self, *arguments, run="run", scheme="light"):
        self.page.open(self.folder / self.asymdpop("report", run, *arguments)[0].strip(), scheme)

    def tearDown(self):
        self.assertEqual(self.page.problems, [])
        self.assertEqual(len(self.page.requests), 1, self.page.requests)

    def text(self, selector):
        return self.page.texts(selector)[0]

    def logged(self, *filters):
        """As the panel should list them."""
        lines = map(json.loads, self.asymdpop("logs", "run", "--json", *filters)[0].splitlines())
        return [(line["type"], f"{line['agent']} → {line['peer']}") for line in lines
                if line.get("direction") == "sent" and not line.get("control")]

    def listed(self):
        return list(zip(self.page.texts("#inspector .type"), self.page.texts("#inspector .ends")))

    def test_plots_the_best_cost_and_the_bound_of_a_pruned_run(self):
        problem = self.generate("clique", "--agents", 18, "--domain", 6)
        best = self.solve(problem, "--gap", 20)["best"]
        self.open()
        self.assertIn("pruned", self.text("#subtitle"))
        standing = f"best {best['cost']}, bound {best['bound']}"
        self.assertIn(f"Within the gap {standing}", self.text("#headline"))
        self.assertIn(standing, self.text("#standings .legend"))
        self.assertEqual(len(self.page.texts("#progress .cost, #progress .bound")), 2)
        self.assertIn("Best so far", self.text("#answer"))

    def test_names_the_committee_of_a_secure_run(self):
        self.solve(WIFI, "--secure", "--committee", "cafe,clinic,studio")
        self.open()
        self.assertIn("secure, computed by cafe, clinic, studio", self.text("#subtitle"))
        self.assertIn("the committee", self.text("#answer"))
        self.assertIn("a secure run sends none", self.text("#privacy"))
        self.page.click("#answer .link", "hostel")
        self.assertIn("SHARES", self.text("#inspector"))

    def test_shows_the_answer_the_tree_and_the_audit(self):
        result = self.solve(WIFI, "--log-payloads")
        self.open()
        self.assertEqual(self.text("h1"), "Optimal total cost 3")
        self.assertEqual(self.page.texts("#figures dd")[1], str(result["metrics"]["messages"]))
        self.assertEqual(dict(zip(self.page.texts("#answer td:first-child"),
                                  map(int, self.page.texts("#answer td b")))), result["assignment"])
        counts = [len(self.page.texts(selector)) for selector in
                  (".node", ".edge.tree", ".edge.pseudo", "#lanes .link", "#privacy tbody tr")]
        self.assertEqual(counts, [5, 4, 3, 5, self.json("audit", "run")["exposed_functions"]])
        self.assertEqual(sum(map(int, self.page.texts(".node .site"))), 5)

    def test_counts_functions_of_one_variable_and_names_who_fares_worst(self):
        (self.folder / "prices.yaml").write_text(households().as_yaml())
        self.solve(self.folder / "prices.yaml", "--log-payloads", "--sealed")
        self.open()
        self.assertEqual(self.page.texts("#privacy td:first-child"), ["bill_a", "bill_b", "bill_c"])
        self.assertIn("3 of 4", self.page.texts("#figures dd"))
        self.assertRegex(self.text("#worst-off"), "Worst off: house_., with 1 of its 1 ")

    def test_an_agents_panel_counts_its_functions_of_one_variable(self):
        (self.folder / "prices.yaml").write_text(households().as_yaml())
        self.solve(self.folder / "prices.yaml", "--log-payloads", "--sealed")
        self.open()
        self.page.click("#privacy .link", "house_a")
        self.assertIn("1 of 1 constraint to ", self.text("#inspector dl"))

    def test_a_click_on_an_agent_lists_its_messages(self):
        self.solve()
        self.open()
        self.page.click(".node", "bookshop")
        self.assertEqual(self.text("#inspector h2"), "bookshop")
        messages = self.logged("--agent", "bookshop")
        self.assertEqual(self.listed(), [one for one in messages if one[0] != "DFS"])
        self.page.click("#inspector h3 button")
        self.assertEqual(self.listed(), messages)
        self.page.click("#lanes .link", "clinic")
        self.assertEqual(self.page.texts(".node.chosen .name"), ["clinic"])
        self.page.click("#lanes svg")
        self.assertEqual(self.text("#inspector h2"), self.page.texts("#lanes .link")[2])

    def test_a_click_on_an_edge_lists_its_messages_and_cells(self):
        self.solve(WIFI, "--log-payloads", "--tree", "degree")
        self.open("--cells")
        self.page.click(".edge.tree", "cafe_channel and ")
        self.assertEqual(self.text("#inspector .kicker"), "Tree edge")
        lower, upper = self.text("#inspector h2").replace("_channel", "").split(" – ")
        self.assertEqual(self.listed(), self.logged("--agent", lower, "--peer", upper,
                                                    "--type", "UTILSET", "--type", "VALUE"))
        self.page.click("#inspector summary")
        line = self.asymdpop("logs", "run", "--json", "--cells", "--agent", lower, "--peer", upper,
                             "--type", "UTILSET")[0].splitlines()[0]
        self.assertEqual(self.page.texts(".sheet td"),
                         [str(cell).replace("None", "inf")
                          for cell in json.loads(line)["tables"][0]["cells"]])
        self.page.click(".edge.pseudo")
        self.assertEqual((self.text("#inspector .kicker"), self.listed()), ("Pseudo edge", []))

    def test_names_stay_text(self):
        problem = {
            "domains": {"d": {"values": HOSTILE}},
            "variables": {name: {"domain": "d", "agent": name} for name in HOSTILE},
            "constraints": {name: {"owner": name, "variables": [name, HOSTILE[index - 1]],
                                   "costs": [[x * y for x in range(4)] for y in range(4)]}
                            for index, name in enumerate(HOSTILE)}}
        (self.folder / "hostile.yaml").write_text(json.dumps(problem))
        self.solve("hostile.yaml", "--log-payloads")
        self.open("--cells")
        self.assertCountEqual(self.page.texts("#answer td:first-child"), HOSTILE)
        for name in HOSTILE:
            self.page.click("#lanes .link", name)
            self.assertEqual(self.text("#inspector h2"), name)
            self.page.click("#inspector summary")
        self.assertEqual(self.page.evaluate(
            "[document.images.length, document.scripts.length, 'pwned' in window]"), [0, 2, False])

    def test_finds_an_agent_among_hundreds_in_the_dark(self):
        self.solve(self.generate("band", "--agents", 300))
        self.open(scheme="dark")
        self.assertEqual(self.page.evaluate("getComputedStyle(document.body).backgroundColor"),
                         "rgb(15, 18, 24)")
        name = self.page.texts(".node .name")[250]
        self.page.click("#find")
        self.page.call("Input.insertText", text=name)
        self.assertEqual(self.text("#inspector h2"), name)
        self.assertTrue(self.page.evaluate("""{
            const {x, y, width} = document.querySelector('.node.chosen').getBoundingClientRect();
            document.elementFromPoint(x + width / 2, y + 12).closest('.node.chosen') !== null
        }"""))
        self.assertIn("--log-payloads", self.text("#privacy"))

    def test_shows_one_partys_part(self):
        self.solve(WIFI, "--log-payloads")
        (self.folder / "mine").mkdir()
        (self.folder / "run" / "logs" / "cafe.jsonl").rename(self.folder / "mine" / "cafe.jsonl")
        self.open("--problem", WIFI, run="mine")
        self.assertIn("logs are not here", self.text("#notes"))
        self.assertCountEqual(self.page.texts(".node .name"), ["cafe", "bookshop", "studio"])
        self.assertIn("at least", self.text("#privacy"))

    def visible_text(self):
        return self.page.evaluate("document.body.innerText")

    def test_an_agents_own_page_has_its_answer_and_what_others_could_learn(self):
        for terms, lesson in (((), "random-looking shares, for bookshop, cafe and clinic"),
                              (("--privacy", "plain"), "did not keep them secret")):
            community = Community(self, parts_of(self), terms, ["ghost"], ("--wait", 0))
            community.start()
            result = community.finish()["studio"]
            path, notes = self.asymdpop("report", community.folder / "studio/run")
            page = self.folder / path.strip()
            self.assertEqual((notes, page.stat().st_mode & 0o777), ("", 0o600))
            self.page.open(page)
            self.assertEqual(self.text("h1"), f"Optimal own cost {result['own_cost']}")
            self.assertEqual(dict(zip(self.page.texts("#answer td:first-child"), map(
                int, self.page.texts("#answer td b")))), result["assignment"])
            self.assertRegex(self.visible_text(), f"(?s)Absent: ghost.*Your answer.*{lesson}")
            self.assertNotRegex(self.visible_text(), "not here|not measured|Timeline|[0-9] messages")
            self.page.click("#learnt button")
            self.assertIn("Timeline", self.visible_text())

    def test_the_answer_comes_first_and_totals_and_rounds_are_folded_away(self):
        self.solve(ROOT / "examples" / "charging.yaml", "--prune", "off")
        self.open()
        self.assertEqual(self.page.texts("section:not([hidden]) h2")[0], "Answer")
        self.assertEqual(self.page.texts(".node"), [])
        self.page.click("#unfold-tree", "running totals")
        self.assertIn(" total 1)", "".join(self.page.texts(".node title")))
        self.json("solve", WIFI, "--secure", "--run-dir", "secure", "--in-process")
        self.open(run="secure")
        self.assertEqual(set(self.page.texts("#inspector .type")), {"INPUT", "SHARES", "ANSWER"})
        self.page.click("#inspector h3 button", "of ROUND")
        self.assertIn("ROUND", self.page.texts("#inspector .type"))

    def test_shows_why_a_run_failed(self):
        result = self.json("solve", self.generate("clique", "--agents", 12, "--domain", 10),
                           "--run-dir", "run", "--algorithm", "syncabb", "--timeout", 2, code=3)
        self.open()
        self.assertEqual((self.text("h1"), self.text("#notes .error")),
                         ("Timed out", result["error"]))
        self.assertIn("Who was waiting", self.page.evaluate("document.body.innerText"))


if __name__ == "__main__":
    unittest.main()
