"""Values that a file cannot hold: each gives what Python gives, or is refused."""

import copy
import itertools
import math
import operator
import pickle
import unittest
import warnings
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

from python_package import PackageTest, asymdpop, numpy, pandas, problem_of, solved

COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne,
               ">=": operator.ge, ">": operator.gt}


def hours(*listed, zone=None):
    tzinfo = None if zone is None else timezone(timedelta(hours=zone))
    return [datetime(2031, 5, 6, hour, tzinfo=tzinfo) for hour in listed]


class Values(PackageTest):
    def allowed_by(self, rule, first, second=(0,)):
        """Each combination has a bit of the cost, and variables of its own. None means refused."""
        problem = asymdpop.Problem()
        for bit, pair in enumerate(itertools.product(first, second)):
            problem.variable(f"a{bit}", pair[:1])
            problem.variable(f"b{bit}", pair[1:])
            problem.cost(f"{2 ** bit} if {rule.format(a=f'a{bit}', b=f'b{bit}')} else 0")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                total = solved(problem).cost
            except asymdpop.BadInput as error:
                self.assertRegex(str(error), "^'constraint .*give a callable$")
                return None
        return [bool(total >> bit & 1) for bit in range(len(first) * len(second))]

    def test_numbers_that_travel_as_text_are_refused_in_expressions_and_work_in_callables(self):
        for odd in (math.inf, -math.inf, math.nan, 2 ** 64, numpy.float32("inf"), Decimal(4),
                    numpy.uint64(2 ** 63), Fraction(1, 3), timedelta(9), numpy.timedelta64(9, "D"),
                    numpy.datetime64("2031-05-06"), pandas.NaT, pandas.Timedelta(9), pandas.NA):
            with self.subTest(odd=odd):
                problem = problem_of(x=[7, odd], y=[1, 2])
                problem.cost("x", lambda x: 5 if str(x) == "7" else 0)
                problem.cost("sum(x for x in [y, y])  # x is the loop's own")
                self.assertEqual(repr(solved(problem).assignment["x"]),
                                 repr(problem.variables["x"][1]))
                problem.require("x != float('inf')")
                with self.assertRaisesRegex(asymdpop.BadInput, "cannot use the values of x"):
                    solved(problem)

    def test_two_moments_compare_as_in_python_or_are_refused(self):
        clock = [moment.timetz() for moment in hours(9, 10, zone=1)]
        for first, second, must_work in [
                (hours(9, 10), hours(10, 11), True),
                (hours(9, 10, zone=2), hours(10, 11, zone=2), True),
                (hours(3, zone=1), hours(15, zone=2), True),
                (pandas.date_range("2031-05-06", periods=2), hours(0, 1), True),
                ([date(2031, 9, 1), date(2031, 10, 1)], [date(2031, 10, 1)], True),
                (hours(9, 10, zone=1), hours(8, 9, zone=0), False),
                (hours(11, zone=5), hours(8, zone=0), False),
                ([pandas.Timestamp("2031-05-06", tz="Asia/Tokyo")], hours(0, zone=9), True),
                (clock, [time(8, tzinfo=timezone.utc)], False)]:
            for sign, compare in COMPARISONS.items():
                with self.subTest(first=first, second=second, sign=sign):
                    right = [compare(*pair) for pair in itertools.product(first, second)]
                    self.assertIn(self.allowed_by(f"{{a}} {sign} {{b}}", first, second),
                                  [right] if must_work else [right, None])
        self.assertIsNone(self.allowed_by("{a} < {b}", hours(9), hours(10, zone=3)))

    def test_a_moment_compares_with_iso_text_as_with_its_moment_or_is_refused(self):
        ten, = hours(10)
        times = [time(9), time(10), time(11)]
        for values, text, meant, must_work in [
                (hours(9, 10, 11), "2031-05-06 10:00:00", ten, COMPARISONS),
                (hours(9, 10, 11), "2031-05-06 10:00", ten, ["<", ">="]),
                (hours(9, 10, 11), "2031-05-06T10:00:00", ten, []),
                (hours(0, 10), "2031-05-06", *hours(0), ["<", ">="]),
                (hours(9, 10, 11, zone=1), "2031-05-06 09:00:00Z", *hours(9, zone=0), []),
                ([date(2031, 5, 6), date(2031, 5, 7)], "2031-05-06", ten.date(), COMPARISONS),
                (times, "10:00", time(10), ["<", ">="]),
                (times, "9:30", time(9, 30), [])]:
            for sign, compare in COMPARISONS.items():
                with self.subTest(text=text, sign=sign):
                    right = [compare(value, meant) for value in values]
                    self.assertIn(self.allowed_by(f"{{a}} {sign} '{text}'", values),
                                  [right] if sign in must_work else [right, None])
                    self.assertIn(self.allowed_by(f"{{a}} {sign} {{b}}", values, [text]),
                                  [right, None])
        self.assertIsNone(self.allowed_by("{a} in ['2031-05-06T10:00:00']", hours(10)))
        self.assertEqual(self.allowed_by("'10:00' <= {a} < '11:00'", times), [False, True, False])
        for rule in ("{a}[:10] == '2031-05-06'", "{a}.startswith('2031-05-06')",
                     "'2031-05-06' in {a}"):
            self.assertEqual(self.allowed_by(rule, [*hours(0), datetime(2031, 5, 7)]), [1, 0])

    def test_short_floats_are_the_numbers_that_numpy_prints(self):
        for kind, holder in itertools.product(("f4", "f2"), (numpy.array, pandas.Series)):
            with self.subTest(kind=kind, holder=holder):
                sizes = numpy.array([0.1, 0.3, 0.7], kind)
                problem = problem_of(x=holder(sizes))
                problem.require("x == 0.3")
                problem.require("x", lambda x: x == 0.3 and x == sizes[1] and x >= sizes[1])
                problem.cost("x", numpy.array([0, 1.1, 0], kind))
                problem.cost("x", dict(zip(sizes, numpy.array([0, 2.2, 0], kind))))
                problem.cost("x", pandas.Series([0, 4.4, 0], sizes.astype(float), kind))
                problem.cost("x", lambda x: numpy.array(2 ** 15 + 32, kind))
                result = solved(pickle.loads(pickle.dumps(problem)))
                self.assertEqual((repr(result.assignment), result.cost), ("{'x': 0.3}", 32807.7))

    def test_costs_of_every_type_are_exact_or_refused(self):
        problem = problem_of(x=[0, 1])
        problem.cost("x", [Fraction(2 ** 55 + 1), Decimal("Infinity")])
        self.assertEqual(solved(problem).cost, 2 ** 55 + 1)
        for cost in (Decimal("NaN"), Decimal("sNaN"), numpy.float32("nan"), pandas.NA, pandas.NaT,
                     timedelta(1), Fraction(10 ** 400, 3), numpy.ma.masked, 1j):
            with self.subTest(cost=cost), self.assertRaisesRegex(asymdpop.BadInput, "with x = 1"):
                problem.cost("x", [0, cost])

    def test_copies_are_independent(self):
        for copied in (copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one)),
                       lambda one: one.copy()):
            problem = problem_of(x=[date(2031, 1, 1), (1, 2)])
            problem.cost("x", [2, 3], owner="x")
            other = copied(problem)
            other.require("x", [False, True])
            other.variable("y", [0])
            problem.cost("x", [10, 20], owner="x")
            self.assertEqual(solved(problem).cost, 12)
            self.assertEqual(solved(other).assignment, {"x": (1, 2), "y": 0})
            self.assertEqual((solved(other).cost, list(problem.variables)), (3, ["x"]))


if __name__ == "__main__":
    unittest.main()
