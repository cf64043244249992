"""The installed pages and the messages lead the reader on, and never to nothing."""

import re
import subprocess
import unittest

from harness import PATIENCE, ClusterTest
from packages import BUILD

ROSTER = "party: {secret_key_file: cafe.key}\nroster: {cafe: {public_key_file: cafe.pub}}\n"


class Guidance(ClusterTest):
    def test_every_link_in_the_installed_docs_leads_to_a_file(self):
        subprocess.run(["cmake", "--install", BUILD, "--prefix", self.folder], check=True,
                       stdout=subprocess.DEVNULL, timeout=PATIENCE)
        docs = self.folder / "share/doc/asymdpop"
        targets = {target for page in docs.glob("*.md")
                   for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())}
        self.assertEqual([target for target in targets if not (docs / target).exists()], [])
        self.assertTrue(any("examples/" in target for target in targets))

    def test_the_man_page_names_the_files_and_further_reading(self):
        sections = re.findall(r"^\.SH (.*)", self.asymdpop("manual", "man")[0], re.MULTILINE)
        self.assertEqual(sections[-2:], ["FILES", "SEE ALSO"])

    def test_a_public_key_that_a_second_keygen_emptied_can_be_had_again(self):
        for code in (0, 2):
            with open(self.folder / "cafe.pub", "w") as public_key:
                self.asymdpop("keygen", "cafe.key", stdout=public_key, code=code)
        (self.folder / "roster.yaml").write_text(ROSTER)
        self.assertRegex(self.json("coordinator", "roster.yaml", code=2)["error"],
                         "cafe.pub is empty; .* 'asymdpop keygen KEY --show > cafe.pub'")


if __name__ == "__main__":
    unittest.main()
