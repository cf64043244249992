"""A signal may interrupt a party between any two parts of a message."""

import unittest

from harness import ClusterTest
from parties import WIFI, WIFI_ANSWER
from shims import environment_with


class Interruptions(ClusterTest):
    def test_every_part_of_a_message_arrives_once(self):
        result = self.json("solve", WIFI, env=environment_with(self, "interrupted_calls"))
        self.assertEqual((result["assignment"], result["metrics"]["attempts"]), (WIFI_ANSWER, 1))


if __name__ == "__main__":
    unittest.main()
