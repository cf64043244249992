"""Everyday Python in expressions, against Python itself."""

import itertools
import math
import random
import re
import sys
import textwrap
import unittest

from formats_test import Expressions as FirstSubset
from formats_test import RandomPython, asymdpop


class EverydayPython(RandomPython):
    """Adds loops, collections, strings and math. Every form is written at least once."""

    FORMS = """
        {n} + {n}; {n} * {n}; {n} - {n}; ({n} if {n} else {n}); ({n} {c} {n}); sum({l}); len({l})
        {l}[{e}]; any({l}); all({l}); any(v {c} {n} for v in {l}); all(1 / v for v in [0, 1][x:])
        min({l}); max({l}, key=lambda v: -v); min({l}, key=abs); max([*{l}][:{e}], default=3)
        max({n}, *{l}); sum(v * w for v, w in zip({l}, {l})); sum({l}, start={n}); bool({n})
        sum(i * v for i, v in enumerate({l}, start={e})); next((v for v in {l} if v > 1), {n})
        {l}.count({n}); {l}.index({l}[-1]); pow({n}, 2); divmod({n}, 3)[{e}]; round({n}, ndigits=1)
        len({t}); ({n} in {t}); ({t} {c} {t}); {t}.issubset({l}); {t}.issuperset({l})
        {t}.isdisjoint({l}); {d}.get({n}, {n}); sum({d}.values()); max({d}.keys()); len({d})
        sum(k * v for k, v in {d}.items()); min({{1: 4, 2: 3}}, key=lambda k: k * {n})
        len({s}); {s}.count({s}); {s}.find({s}); {s}.index('R'); {s}.startswith({s}); ({s} < {s})
        {s}.endswith(('t', {s})); '7a'[:{e}].isdigit(); 'a7'[:{e}].isalpha(); len({s}.split('t'))
        int('10:30'.split(':', 1)[{e}]); sum(map_ for map_ in range({e}, 7, 2)); ({s} in {w})
        math.sqrt(abs({n})); math.floor({n}); math.ceil({n}); math.trunc({n}); math.log({n})
        math.log({n}, 2); math.log2({n}); math.log10({n}); math.log1p({n}); math.exp(-abs({n}))
        math.sin({n}); math.cos({n}); math.tan({e}); math.atan({n}); math.atan2({n}, {n})
        math.asin(y); math.acos({e} / 2); math.sinh({e}); math.cosh({e}); math.tanh({n})
        math.erf({n}); math.pow({n}, {e}); math.fabs({n}); math.fmod({n}, 3); math.copysign(2, {n})
        math.radians({n}); math.degrees({e}); math.hypot({n}, {n}); math.dist((1, {n}), ({n}, 2))
        math.prod({l}); math.fsum({l}); math.factorial({e} + 2); math.comb(5, {e}); math.isqrt(17)
        math.gcd(12, {e} * 9); math.isclose({n}, {n}); math.isinf({n}); math.isfinite({n})
        math.pi; math.e; math.tau; min(math.inf, {n})"""
    COLLECTIONS = {
        "l": """[{n}, {n}, {n}]; [v + {n} for v in {l}]; [v for v in {l} if v {c} {n}]; {l}[{e}:]
            {l}[:{e}]; {l}[::{e}]; {l}[{e}:{e}:-1]; sorted({l}); sorted({l}, reverse=True)
            sorted({l}, key=lambda v: v % 2); list(reversed({l})); list(range({e} + 3)); {l}.copy()
            list(tuple({l})); [*{l}, {n}]; sorted({t}); [a - b for a in {l} for b in (1, 2) if a]
            [b for _, (b, *c) in enumerate(zip({l}, {l}))]""",
        "t": """{{{n}, {n}}}; set({l}); {{v // 2 for v in {l}}}; ({t} | {t}); ({t} & {t})
            ({t} - {t}); {t}.union({l}); {t}.intersection({l}); {t}.difference({l})""",
        "d": "{{1: {n}, 2: {n}}}; {{v: i for i, v in enumerate({l})}}; dict(zip({l}, {l}))",
        "s": """s; 'Rt'; str({e}); str(x / 4); str(x > 0); {s}[{e}:]; {s}[::-1]; '-'.join({w})
            {s}.replace('t', 'ab'); ' R '.strip(); {s}.lstrip('R'); {s}.rstrip('t'); 'aB'.upper()
            'aB'.lower(); {s}.removeprefix('R'); {s}.removesuffix('é'); str(x).zfill(3)""",
        "w": "[s, 'R']; 'R t  u'.split(); list({s})",
    }
    BODIES = """
        total = 0
        for i, v in enumerate({l}):
            if v {c} {n}: continue
            for w in range(3):
                if w > i: break
                total {u}= w + 1
            if v {c} {n}: break
        else:
            total = -total
        return total
        ---
        a, (b, c), *rest = {n}, ({n}, {n}), *{l}
        a, b = b, a
        return a - b + c * len(rest)
        ---
        items = {l}
        items.append({n}); items.extend({l}); items.insert({e}, 5); items.remove(5)
        items.sort(); items.reverse()
        items += [{n}]
        items[{e}] {u}= 2
        return sum(i * v for i, v in enumerate(items))
        ---
        seen, counts, grid = set(), {{}}, [[0] * 2 for _ in range(2)]
        for v in {l}:
            seen.add(v)
            counts[v] = counts.get(v, 0) + 1
            grid[v > 1][{e}] += v
        seen.update({l}); counts.update({d}); seen |= {t}
        return len(seen) + 10 * max(counts.values()) + grid[1][0]
        ---
        import math as m
        from math import floor as down, pi
        return down({n} * pi) + m.ceil({n})"""

    def __init__(self, seed, written):
        super().__init__(seed)
        self.written = written

    def fill(self, form, depth):
        def part(match):
            kind = match[1]
            if not kind:
                return match[0][0]
            forms = self.FORMS if kind == "n" else self.COLLECTIONS.get(kind)
            if forms is None or (kind == "n" and self.rng.randrange(3) >= depth):
                return self.fill(self.pick(self.LEAVES[kind]), 0)
            chosen = self.pick(forms) if depth > 0 else forms.split(";")[0].strip()
            self.written.add(chosen)
            return self.fill(chosen, depth - 1)
        return re.sub(r"{{|}}|{(\w)}", part, form)

    def body(self):
        if self.rng.random() < 0.7:
            return "return " + self.fill("{n}", 3)
        form = self.rng.choice(textwrap.dedent(self.BODIES).split("---")).strip()
        self.written.add(form)
        return self.fill(form, 2)


class EverydayExpressions(FirstSubset):
    def bodies(self, count):
        for seed in range(count):
            written = set()
            yield EverydayPython(seed, written).body(), written

    def test_results_agree_with_python(self):
        expected, covered = {}, set()
        for body, written in self.bodies(8000):
            if (costs := self.python_costs(body)) and max(map(abs, costs)) < 1e5:
                expected[body] = costs
                covered |= written
        forms = ";".join([EverydayPython.FORMS.strip(), *EverydayPython.COLLECTIONS.values()])
        self.assertEqual({form.strip() for form in re.split(r";|\n", forms)} - covered, set())
        self.assertEqual(sum("\n" in form for form in covered), 5)
        for (body, costs), ours in zip(expected.items(), self.our_costs(expected), strict=True):
            for cost, our_cost in zip(costs, ours):
                self.assertAlmostEqual(cost, our_cost, delta=6e-10, msg=body)

    def test_what_python_refuses_is_refused(self):
        refused = [body for body, _ in self.bodies(800) if self.python_costs(body) is None]
        self.assertGreater(len(refused), 50)
        for body in refused:
            run = asymdpop("convert", "-", "-", stdin=self.problem([body]))
            self.assertEqual(run.returncode, 2, body)

    def assert_as_in_python(self, bodies):
        expected = {body: self.python_costs(body) for body in bodies}
        sound = {body: costs for body, costs in expected.items() if costs}
        self.assertEqual(dict(zip(sound, self.our_costs(sound), strict=True)), sound)
        for body in expected.keys() - sound.keys():
            run = asymdpop("convert", "-", "-", stdin=self.problem([body]))
            self.assertEqual(run.returncode, 2, body)

    def test_fsum_is_exact(self):
        rng = random.Random(1)
        lists = [[1e100, 1, -1e100], [2.0 ** 53, 1, 2.0 ** -100], [2.0 ** 53, 1, -2.0 ** -100], []]
        for _ in range(300):
            items = [rng.choice([1, rng.random()]) * 2.0 ** rng.randint(-90, 90) for _ in range(6)]
            lists.append(rng.sample(items + [-item for item in items[:3]], 9))
        extremes = ["1e308, 1e308, -1e308", "math.inf, -math.inf", "math.inf, 1", "float('nan')"]
        self.assert_as_in_python(
            [f"return int(math.fsum({items}) == {math.fsum(items)!r})" for items in lists]
            + [f"return int(math.fsum([{items}]) > 0)" for items in extremes])

    def test_the_views_of_a_dict(self):
        views = ["{1: 2}.keys()", "{1: 2, 3: 4}.keys()", "{1: 2}.items()", "{1: 1}.values()"]
        others = [*views, "{1}", "{(1, 2), 1}", "[1]", "{1: 2}", "'ab'", "1"]
        pairs = {*itertools.product(views, others), *itertools.product(others, views)}
        uses = ["[0]", "[:1]", ".count(1)", ".copy()", ".union([])", " * 2"]
        self.assert_as_in_python([
            *(f"return int({a} {sign} {b})" for a, b in pairs for sign in ("==", "!=", "<", ">=")),
            *(f"return len({a} {sign} {b})" for a, b in pairs for sign in "|&-"),
            *(f"return int({a}.isdisjoint({b}))" for a, b in pairs if a in views),
            *(f"return len([{view}{use}])" for view in views for use in uses),
            "return int({1: [2]}.items() == {1: [2]}.items())",
            "d = {1: 2}\nv = d.values()\nk = d.keys()\nd[5] = x\nreturn sum(v) + 10 * sum(k)",
            "d = {1: 2, 3: 4}\nfor k, v in d.items(): d[k] = v * x\nreturn sum(d.values())",
            "d = {1: 2}\nk = d.keys()\nk |= {7}\nreturn len(k) + len(d)"])

    def test_every_form_of_target(self):
        targets = ("b; (b); [b]; b,; (b,); [b,]; [[b]]; [(b)]; ([b]); [*b]; *b,; *b; (*b); "
                   "[b, *c]; *b, *c; b, []; b, (); [b], c; {b}").split("; ")
        result = "1 * (b == 7) + 2 * (b == [7]) + 3 * (b == [[7]])"
        self.assert_as_in_python([
            body for target in targets for value in ("[[7]]", "[[7], []]", "7")
            for body in (f"for {target} in [{value}]: pass\nreturn {result}",
                         f"{target} = {value}\nreturn {result}",
                         f"return sum({result} for {target} in [{value}])")])

    def test_unicode_spaces(self):
        for gap in [*filter(str.isspace, map(chr, range(sys.maxunicode))), *"\u200b\ufeffé"]:
            self.DOMAINS = {**self.DOMAINS, "s": [f"{gap}1{gap}{gap}à{gap}", f"{gap}12{gap}"]}
            self.assert_as_in_python([
                "return len(s.strip()) + 10 * len(s.lstrip()) + 100 * len(s.rstrip())",
                "return len(s.split()) + 10 * len(s.split()[-1])",
                "return len(s.strip(s[0] + 'à1'))",
                "return int(s[:2])", "return float(s[1] + s[0])"])


if __name__ == "__main__":
    unittest.main(defaultTest="EverydayExpressions")
