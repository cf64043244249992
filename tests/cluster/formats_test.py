"""Problem files as users give them, against Python itself, brute force and toulbar2."""
import itertools
import json
import math
import os
import random
import re
import shutil
import subprocess
import tempfile
import textwrap
import unittest
import warnings
from decimal import Decimal
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def asymdpop(*arguments, stdin=None):
    command = [os.environ["ASYMDPOP"], *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", timeout=120)


class FolderTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(suffix=" my problems"))
        self.addCleanup(shutil.rmtree, self.folder)
        self.runs = itertools.count()

    def file(self, name, text, encoding="utf-8"):
        path = self.folder / name
        path.write_bytes(textwrap.dedent(text).encode(encoding))
        return path

    def succeed(self, *arguments, stdin=None):
        run = asymdpop(*arguments, stdin=stdin)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def refuse(self, message, *arguments, code=2):
        run = asymdpop(*arguments)
        self.assertEqual(run.returncode, code, run.stderr)
        self.assertIn(message, run.stderr)

    def solve(self, *arguments, stdin=None):
        run_dir = self.folder / f"run {next(self.runs)}"
        output = self.succeed("solve", *arguments, "--json", "--run-dir", run_dir, stdin=stdin)
        return json.loads(output)


class PyDcopFaults(FolderTest):
    def test_a_variable_with_only_a_cost_function_gets_its_best_value(self):
        result = self.solve(self.file("alone.yaml", """
            domains: {d: {values: [0 .. 99]}}
            variables:
              alone: {domain: d, cost_function: abs(alone - 73) + 1}
              x: {domain: d}
              y: {domain: d}
            constraints:
              c: {type: intention, function: abs(x - 4) + abs(y - x - 1)}
            """))
        self.assertEqual((result["cost"], result["assignment"]), (1, {"alone": 73, "x": 4, "y": 5}))

    CHAIN = """
        domains: {d: {values: [R, G]}}
        variables:
          x: {domain: d, cost_function: 0 if x == 'G' else 1}
          y: {domain: d}
          z: {domain: d}
        constraints:
          xy: {type: intention, function: 5 if x == y else 0}
          yz: {type: intention, function: 5 if y == z else 0}
        """

    def test_an_agent_hosts_several_variables(self):
        hints = self.file("hints.yaml", "distribution_hints: {must_host: {a1: [x, z], a2: [y]}}")
        result = self.solve(self.file("chain.yaml", self.CHAIN), hints)
        self.assertEqual(result["assignment"], {"x": "G", "y": "R", "z": "G"})
        self.assertEqual(sorted(agent["name"] for agent in result["agents"]), ["a1", "a2"])

    def test_there_may_be_fewer_agents_than_variables(self):
        agents = self.file("agents.yaml", "agents: {a1: {capacity: 100}}")
        result = self.solve(self.file("chain.yaml", self.CHAIN), agents)
        self.assertEqual((result["cost"], result["assignment"]), (0, {"x": "G", "y": "R", "z": "G"}))


class Files(FolderTest):
    def test_the_examples_are_solved_without_a_warning(self):
        optima = {"wifi.yaml": 3, "meetings.yaml": 6, "reference.yaml": 5.15, "charging.yaml": 18.7}
        for name, optimum in optima.items():
            self.assertEqual(self.solve(EXAMPLES / name)["cost"], optimum, name)
            self.assertEqual(asymdpop("convert", EXAMPLES / name, "-").stderr, "")

    def test_neither_name_nor_encoding_nor_a_pipe_matters(self):
        for format_name in ("yaml", "xcsp"):
            text = self.succeed("convert", EXAMPLES / "wifi.yaml", "-", "--format", format_name)
            text = text.replace("cafe", "кафе")
            clean = self.succeed("convert", "-", "-", stdin=text)
            self.assertIn("кафе", clean)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
                saved = self.file("my problem.txt", text.replace("\n", "\r\n"), encoding)
                self.assertEqual(self.succeed("convert", saved, "-"), clean, encoding)

    def test_json_text_is_escaped_as_python_does(self):
        name = "".join(map(chr, range(1, 0xa0))) + "é€\uffff\U0001f600\U0010ffff"
        text = json.dumps({"name": name, "domains": {"d": {"values": [1]}}, "variables": {"x": {"domain": "d"}}})
        self.assertIn(json.dumps(name), self.succeed("convert", "-", "-", "--format", "json", stdin=text))

    def test_a_distribution_places_variables_before_the_hints_do(self):
        hints = self.file("hints.yaml", "distribution_hints: {must_host: {hinted: [x, y]}}")
        problem = self.file("chain.yaml", PyDcopFaults.CHAIN)
        placed = self.file("placed.yaml", "cost: null\ndistribution: {a: [x, xy], b: []}")
        written = self.succeed("convert", problem, hints, "-", "--distribution", placed)
        self.assertEqual(re.findall(r"agent: (\w+)", written), ["a", "hinted", "z"])
        wrong = self.file("wrong.yaml", "distribution:\n  a: [w]")
        self.refuse("wrong.yaml:2: 'w' is neither", "convert", problem, "-", "--distribution", wrong)

    def test_files_that_do_not_fit_together_are_refused(self):
        wifi = EXAMPLES / "wifi.yaml"
        self.refuse("duplicate key", "convert", wifi, wifi, "-")
        self.refuse("objective differs", "convert", wifi, self.file("max", "objective: max"), "-")
        self.refuse("give it alone", "convert", wifi, self.file("x", "<instance/>"), "-")

    def test_what_cannot_be_read_is_refused(self):
        self.refuse("absent.yaml: cannot open it", "convert", self.folder / "absent.yaml", "-")
        self.refuse("Is a directory", "convert", self.folder, "-")
        huge = self.file("huge.yaml", "")
        os.truncate(huge, 300 << 20)
        self.refuse("over the limit of 256 MiB", "convert", huge, "-", code=3)

    def test_nothing_is_overwritten(self):
        kept = self.file("kept.yaml", "precious")
        self.refuse("already exists", "convert", EXAMPLES / "wifi.yaml", kept)
        self.refuse("already exists", "generate", "random", "--out", kept)
        self.assertEqual(kept.read_text(), "precious")

    def test_a_wrong_call_is_refused(self):
        self.refuse("needs IN and OUT", "convert", EXAMPLES / "wifi.yaml")
        self.refuse("tells no format", "convert", EXAMPLES / "wifi.yaml", self.folder / "wifi.doc")
        self.refuse("--agents does not apply to 'grid'", "generate", "grid", "--agents", 9)


def random_problem(rng):
    """A problem as JSON, which is YAML, and its optimum by brute force: None if infeasible."""
    sizes = [rng.randint(1, 3) for _ in range(rng.randint(1, 5))]
    sign = rng.choice([1, -1])
    low, scale = rng.choice([(0, 1), (-50, 1), (-5000, 100)])

    def table(scope):
        if scope:
            return [table(scope[1:]) for _ in range(sizes[scope[0]])]
        return str(sign * Decimal("inf") if rng.random() < 0.1 else Decimal(rng.randint(low, 99)) / scale)

    def price(costs, scope, values):
        return price(costs[values[scope[0]]], scope[1:], values) if scope else Decimal(costs)

    scopes = [rng.sample(range(len(sizes)), rng.randint(0, min(3, len(sizes)))) for _ in range(5)]
    tables = [table(scope) for scope in scopes]
    best = min(sign * sum(price(*pair, values) for pair in zip(tables, scopes))
               for values in itertools.product(*map(range, sizes)))
    problem = {
        "objective": "min" if sign > 0 else "max",
        "domains": {f"d{size}": {"values": ["a", "b", "c"][:size]} for size in sizes},
        "variables": {f"x{i}": {"domain": f"d{size}"} for i, size in enumerate(sizes)},
        "constraints": {
            f"c{i}": {"owner": f"x{rng.randrange(6)}", "variables": [f"x{v}" for v in scope], "costs": costs}
            for i, (scope, costs) in enumerate(zip(scopes, tables))},
    }
    return json.dumps(problem), sign * best if best.is_finite() else None


@unittest.skipUnless(shutil.which("toulbar2"), "toulbar2 is not installed")
class Toulbar2(FolderTest):
    def optimum(self, text):
        """toulbar2's optimum, in the problem's own units."""
        wcsp = self.succeed("convert", "-", "-", "--format", "wcsp", stdin=text)
        report = subprocess.run(["toulbar2", self.file("p.wcsp", wcsp).name], cwd=self.folder,
                                capture_output=True, text=True, timeout=120).stdout
        if "No solution" in report:
            return None
        way_back = wcsp.split()[0].partition(";cost=")[2] or "w"
        return eval(way_back, {"w": Decimal(re.search(r"Optimum: (\d+)", report)[1])})

    def test_every_format_keeps_the_optimum(self):
        for seed in range(40):
            text, optimum = random_problem(random.Random(seed))
            self.assertEqual(self.optimum(text), optimum, seed)
            for format_name in ("xdiscsp", "xcsp", "json", "yaml"):
                text = self.succeed("convert", "-", "-", "--format", format_name, stdin=text)
            self.assertEqual(self.optimum(text), optimum, seed)

    def test_costs_beyond_a_double_and_bounds_beyond_toulbar2s_keep_the_optimum(self):
        for seed in range(40):
            rng = random.Random(seed)
            base, spread = rng.choice([(0, 2 ** 54), (0, 2 ** 56), (2 ** 59, 2 ** 10), (-2 ** 59, 2 ** 56)])
            tables = [[base + rng.randrange(spread) for _ in range(rng.randint(1, 3))] for _ in range(3)]
            self.assertEqual(self.optimum(self.separate(tables)), sum(map(min, tables)), seed)

    def test_a_total_that_toulbar2_cannot_hold_is_warned_of(self):
        text = self.separate([[7, 10 ** 18], [2, 10 ** 18]])
        self.assertEqual(self.optimum(text), 9)
        self.assertIn("toulbar2 holds no total", asymdpop("convert", "-", "-", "--format", "wcsp", stdin=text).stderr)

    @staticmethod
    def separate(tables):
        return json.dumps({
            "domains": {f"d{i}": {"values": list(range(len(costs)))} for i, costs in enumerate(tables)},
            "variables": {f"x{i}": {"domain": f"d{i}"} for i in range(len(tables))},
            "constraints": {f"c{i}": {"variables": [f"x{i}"], "costs": costs} for i, costs in enumerate(tables)}})

    def test_the_solver_agrees_on_each_generated_kind(self):
        for kind in "random maxdcsp meetings channels colouring grid band clique scale-free".split():
            text = self.succeed("generate", kind, "--seed", 5)
            self.assertEqual(self.solve("-", "--in-process", stdin=text)["cost"], self.optimum(text), kind)


class RandomPython:
    """Writes random text in the subset. Brackets are rare, so that precedence is put to the test."""

    FORMS = """
        {n} + {n}; {n} - {n}; {n} * {n}; {n} / {n}; {n} // {n}; {n} % {n}; ({n}) ** {e}; 2 ** {e}
        -{n}; +{n}; ({n}); ({n}); not {n}; {n} and {n}; {n} or {n}; {n} if {n} else {n}
        {n} {c} {n}; {n} {c} {n} {c} {n}; ({s} {c} {s}); ({l} {c} {l}); ({n} == {s})
        {n} in {l}; {n} not in ({n}, {n}); ({s} in {s}); {l}[{e}]; {{1: {n}, 1.0: {n}, 2: 7}}[1]
        {{'R': {n}, 'été': {n}}}[s]; {{(1, 2): {n}, ({n}, 0): 4}}[1, 2]; ({n} in {{0: 1, 2.5: 3}})
        abs({n}) ** 0.5; abs({n}); min({n}, {n}); max({l}); round({n}); round({n}, {e}); sum({l}); sum({l}, {n})
        len({l}); len({s}); int({n}); float({n}); int('-12'); float('2.5e1')"""
    BODY = ("a = {n}\nif {n}:\n    a {u}= {n}\n    if {n}: return a\nelif {n}:\n    return {n}\n"
            "else:  # otherwise\n\n    a = (a,\n{n})[{e}]\nreturn a + ({n})")
    LEAVES = {
        "n": "x; y; x; y; 0; 1; 2; 3; 7; 10; 25; 0.1; 0.5; 2.5; 2.675; 1e3; .3; True; False",
        "e": "0; 1; 2; -1; -2; x",
        "c": "<; <=; ==; !=; >; >=",
        "u": "+; -; *; //; %",
        "s": "s; 'R'; \"é\"; s + 't'; s[-1]; s * 2; ''",
        "l": "[{n}, {n}]; [{n}, {n}, {n},]; ([{n}] * 2 + [1])",
    }

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def pick(self, choices):
        return self.rng.choice(re.split(r";|\n", choices.strip())).strip()

    def fill(self, form, depth):
        def part(match):
            if not match[1]:
                return match[0][0]
            inner = match[1] == "n" and self.rng.randrange(3) < depth
            return self.fill(self.pick(self.FORMS if inner else self.LEAVES[match[1]]), depth - 1)
        return re.sub(r"{{|}}|{(\w)}", part, form)

    def body(self):
        return self.fill(self.BODY, 2) if self.rng.random() < 0.2 else "return " + self.fill("{n}", 4)


class Expressions(FolderTest):
    DOMAINS = {"x": [-2, 1], "y": [-1.5, 0.3], "s": ["R", "été"]}

    def python_costs(self, body):
        """What Python makes of a body for each combination: None if it raises an exception."""
        def plain_sum(items, start=0):  # From 3.12 on, Python's own compensates for rounding.
            return list(itertools.accumulate(items, initial=start))[-1]
        names = {"sum": plain_sum, "math": math}
        warnings.simplefilter("ignore", SyntaxWarning)
        try:
            exec("def f(x, y, s):\n" + textwrap.indent(body, " "), names)
            return [float(+names["f"](*values)) for values in itertools.product(*self.DOMAINS.values())]
        except (SyntaxError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return None

    def problem(self, bodies):
        # A single expression goes without `return`, as in most files.
        return json.dumps({
            "domains": {name: {"values": values} for name, values in self.DOMAINS.items()},
            "variables": {name: {"domain": name} for name in self.DOMAINS},
            "constraints": {f"c{i}": {"variables": list(self.DOMAINS), "function": body.removeprefix("return ")}
                            for i, body in enumerate(bodies)},
        })

    def our_costs(self, bodies):
        xml = self.succeed("convert", "-", "-", "--format", "xcsp", stdin=self.problem(bodies))
        for tuples in re.findall(r'defaultCost="0">(.*)</relation>', xml):
            listed = {row.split(":")[1]: float(row.split(":")[0]) for row in tuples.split("|") if row}
            yield [listed.get(f"{x} {y} {s}", 0) for x in self.DOMAINS["x"] for y in (0, 1) for s in (0, 1)]

    def test_results_agree_with_python(self):
        bodies = [RandomPython(seed).body() for seed in range(6000)]
        expected = {body: costs for body in bodies
                    if (costs := self.python_costs(body)) and max(map(abs, costs)) < 1e5}
        self.assertGreater(len(expected), 3000)
        for (body, costs), ours in zip(expected.items(), self.our_costs(expected), strict=True):
            self.assertTrue(all(math.isclose(*pair, rel_tol=0, abs_tol=6e-10) for pair in zip(costs, ours)),
                            f"{body}\nPython: {costs}\nours: {ours}")

    def test_what_python_refuses_is_refused(self):
        bodies = [RandomPython(seed).body() for seed in range(1500)]
        refused = [body for body in bodies if self.python_costs(body) is None]
        self.assertGreater(len(refused), 100)
        for body in refused:
            self.assertEqual(asymdpop("convert", "-", "-", stdin=self.problem([body])).returncode, 2, body)

    def test_floating_point_goes_in_the_same_order(self):
        bodies = [f"return {text}" for text in (
            "0.1 + 0.2 + 0.3 == 0.6", "0.1 + (0.2 + 0.3) == 0.6", "0.1 * 3 == y", "1 // 0.1",
            "0.6 * 3 + 0.3 * 4 == 3", "round(2.675, 2)", "round(25, -1)", "round(-2.5)",
            "2 ** 53 + 1 == 2.0 ** 53", "-2 ** -x ** 2")]
        self.assertEqual(list(self.our_costs(bodies)), [self.python_costs(body) for body in bodies])


if __name__ == "__main__":
    unittest.main()
