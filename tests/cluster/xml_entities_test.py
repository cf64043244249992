"""An XML entity is never read as if its name were its text."""

import unittest

from harness import ClusterTest

PROBLEM = """\
<!DOCTYPE instance [<!ENTITY who "cafe"> <!ENTITY more SYSTEM "more.xml">]>
<instance><presentation name="p">{description}</presentation>
<domains><domain name="D">1..2 {values}</domain></domains>
<variables><variable name="x" domain="D" agent="{agent}"/></variables>
<constraints>{constraints}</constraints></instance>
"""


class Entities(ClusterTest):
    def solve(self, code=0, **parts):
        plain = {"description": "", "values": "", "agent": "cafe", "constraints": ""}
        (self.folder / "p.xml").write_text(PROBLEM.format(**plain | parts))
        return self.json("solve", "p.xml", "--in-process", code=code)

    def test_one_that_would_change_the_problem_is_refused_with_its_line(self):
        for line, part, entity in ((3, "values", "&who;"), (4, "agent", "&who;"),
                                   (5, "constraints", "&more;")):
            with self.subTest(part):
                self.assertRegex(self.solve(code=2, **{part: entity})["error"],
                                 f"^p.xml:{line}:.* the entity {entity} is not expanded")

    def test_what_is_escaped_or_never_read_is_accepted(self):
        result = self.solve(description="&who;", agent="&amp;who;&#33;", values="<!-- &who; -->")
        self.assertEqual([agent["name"] for agent in result["agents"]], ["&who;!"])


if __name__ == "__main__":
    unittest.main()
