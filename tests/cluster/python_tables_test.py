"""Tables that go by value: pandas' own Series and DataFrame, and dicts."""

import itertools
import unittest
from collections import Counter, defaultdict
from datetime import date

from python_package import PackageTest, asymdpop, numpy, pandas, problem_of, solved

DAYS = [date(2031, 5, 6), date(2031, 5, 7)]
PAIRS = [(0, 1), (1, 0)]


class Tables(PackageTest):
    def expect_cells(self, table, cells, **variables):
        """Solves once for each combination, which a rule picks."""
        found = []
        for chosen in itertools.product(*variables.values()):
            problem = problem_of(**variables)
            problem.cost(list(variables), table)
            problem.require(list(variables), lambda *values: values == chosen)
            found.append(solved(problem).cost)
        self.assertEqual(found, cells)

    def test_a_series_is_read_by_its_labels(self):
        stamps = pandas.to_datetime(DAYS)
        for index, values in [
                (PAIRS, PAIRS), (pandas.MultiIndex.from_tuples(PAIRS), PAIRS), (stamps, DAYS),
                (stamps.tz_localize("Asia/Tokyo"), DAYS), (DAYS, list(stamps)),
                (stamps, list(stamps.to_numpy())), (stamps, list(map(str, DAYS))),
                (stamps.to_period("D"), DAYS), ([1, 0], [1, 0]), ([True, False], [True, False]),
                (pandas.interval_range(0, 20, 2), [5, 15]),
                (pandas.CategoricalIndex(["p", "q"]), ["p", "q"])]:
            with self.subTest(index=index, values=values):
                self.expect_cells(pandas.Series([3, 8], index), [8, 3], x=values[::-1])

    def test_a_frame_is_read_by_its_rows_and_columns(self):
        frame = pandas.DataFrame([[1, 2], [3, 4]], PAIRS, pandas.to_datetime(DAYS))
        self.expect_cells(frame, [1, 2, 3, 4], x=PAIRS, y=DAYS)
        self.expect_cells(frame.T, [1, 3, 2, 4], y=DAYS, x=PAIRS)
        self.expect_cells(frame.stack(), [1, 2, 3, 4], x=PAIRS, y=DAYS)
        levels = pandas.MultiIndex.from_product([["p", "q"], [7]])
        frame = pandas.DataFrame([[1, 2], [3, 4]], levels, ["u", "v"])
        self.expect_cells(frame, [1, 2, 3, 4], x=["p", "q"], y=[7], z=["u", "v"])
        self.expect_cells(frame.T, [1, 3, 2, 4], z=["u", "v"], x=["p", "q"], y=[7])
        self.expect_cells(frame.stack(), [3, 4], x=[("q", 7)], z=["u", "v"])

    def test_each_column_keeps_its_type(self):
        frame = pandas.DataFrame({"whole": [2 ** 53 + 1], "real": [2.0], "text": ["unused"]})
        self.expect_cells(frame, [2 ** 53 + 1, 2], x=[0], y=["whole", "real"])
        self.expect_cells(frame.iloc[:, :2], [2 ** 53 + 1, 2], x=[0], y=["whole", "real"])
        frame = pandas.DataFrame({"short": numpy.array([19.99], "f4"), "long": [0.5],
                                  "nullable": pandas.array([7.7], "Float32")})
        self.expect_cells(frame, [19.99, 0.5, 7.7], x=[0], y=list(frame))

    def test_a_repeated_or_missing_label_is_named(self):
        problem = problem_of(x=["p", "q"], y=["u", "v"])
        cells = numpy.arange(9).reshape(3, 3)
        for rows, columns, message in [
                ("pqp", "uvw", "2 rows or columns are for the value 'p' of x"),
                ("ppq", "uvw", "2 rows or columns are for the value 'p' of x"),
                ("pqr", "uvv", "with x = 'p': 2 rows or columns are for the value 'v' of y"),
                ("prr", "uvw", "no cost for the value 'q' of x"),
                ("pqr", "uww", "no cost for the value 'v' of y")]:
            with self.subTest(message), self.assertRaisesRegex(asymdpop.BadInput, message):
                problem.cost(["x", "y"], pandas.DataFrame(cells, list(rows), list(columns)))
        self.expect_cells(pandas.Series([1, 2, 3], list("rpr")), [2], x=["p"])

    def test_a_dict_by_combination_may_have_a_default(self):
        sparse = defaultdict(lambda: 9, {("q", "u"): -4})
        nested = defaultdict(lambda: defaultdict(int), {"q": {"u": 1, "v": 2}})
        for table, cells in [(sparse, [9, 9, -4, 9]), (Counter([("p", "v")] * 2), [0, 2, 0, 0]),
                             (Counter(), [0] * 4), (defaultdict(float), [0] * 4),
                             (nested, [0, 0, 1, 2]), (defaultdict(lambda: [5, 6]), [5, 6] * 2)]:
            with self.subTest(table=table):
                self.expect_cells(table, cells, x=["p", "q"], y=["u", "v"])
        self.assertEqual((len(sparse), len(nested)), (1, 1))
        self.expect_cells(Counter({((1, 0), pandas.Timestamp(DAYS[0])): 3}), [0, 0, 3, 0],
                          x=PAIRS, y=DAYS)
        self.expect_cells({(0, 1): [1], (1, 0): [2]}, [1, 2], x=PAIRS, y=[0])

    def test_a_dict_that_misses_combinations_says_which(self):
        problem = problem_of(x=["p", "q"], y=["u", "v"])
        for missing in itertools.product("pq", "uv"):
            table = {pair: 1 for pair in itertools.product("pq", "uv") if pair != missing}
            with self.assertRaises(asymdpop.BadInput) as caught:
                problem.cost(["x", "y"], table)
            self.assertIn(f"no cost for the combination {missing} of x, y", str(caught.exception))
        with self.assertWarnsRegex(asymdpop.ModelWarning, "variables' order") as caught:
            problem.cost(["x", "y"], Counter([("u", "p")]))
        self.assertEqual(caught.filename, __file__)


if __name__ == "__main__":
    unittest.main()
