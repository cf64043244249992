"""Parties of different versions of the protocol."""

import hashlib
import json
import re
import unittest

from harness import ROOT
from impostor import PROTOCOL, VERSION, FalseCoordinator, Impostor, decode
from parties import COORDINATOR, Cluster, PartyTest

# Each version's messages, as a digest. Add a line here, and never change one that was released.
DIGESTS = {2: "f82c2b2d6435977a"}


class Versions(PartyTest):
    def test_the_version_rises_with_any_change_to_a_message(self):
        crossing = [path for path in sorted((ROOT / "proto").glob("*.proto"))
                    if path.stem != "launch"]
        fields = re.sub(r"//.*|\s", "", "\n".join(path.read_text() for path in crossing))
        self.assertEqual(max(DIGESTS), PROTOCOL)
        self.assertEqual(hashlib.sha256(fields.encode()).hexdigest()[:16], DIGESTS[PROTOCOL],
                         "raise kProtocolVersion, and PROTOCOL in impostor.py")

    def test_all_hear_who_must_upgrade_even_if_they_come_later(self):
        for version, outdated in ((PROTOCOL - 1, "cafe"), (PROTOCOL + 1, "the coordinator")):
            cluster = Cluster(self, timeouts=("--peer-timeout", 100))
            cluster.start(COORDINATOR, "clinic")
            cluster.wait_for(COORDINATOR, type="JOIN")
            cafe = Impostor(self, cluster.folder / "cafe", cluster.folder / COORDINATOR,
                            cluster.ports[COORDINATOR])
            cafe.send({1: "cafe"}, {VERSION: version})
            self.assertEqual(decode(cafe.receive_parts()[0])[VERSION], [PROTOCOL])
            cluster.wait_for(COORDINATOR, event="end")
            cluster.start("bookshop", "hostel", "studio")
            cluster.expect_failure(
                f"^{outdated} must upgrade.* cafe has protocol version {version}")

    def test_an_agent_says_who_must_upgrade(self):
        for version, outdated in ((PROTOCOL - 1, "the coordinator"), (PROTOCOL + 1, "cafe")):
            cluster = Cluster(self)
            coordinator = FalseCoordinator(self, cluster.folder / COORDINATOR,
                                           cluster.ports[COORDINATOR])
            cluster.start("cafe")
            coordinator.receive()
            coordinator.send({4: {}}, {VERSION: version})
            error = json.loads(self.finish(cluster.processes["cafe"], 4)[0])["error"]
            self.assertRegex(error, f"^{outdated} must upgrade")


if __name__ == "__main__":
    unittest.main()
