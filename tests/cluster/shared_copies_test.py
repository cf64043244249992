"""Parties that each have a copy of a shared constraint, as real processes."""

import json
import unittest

from parties import PartyTest

HEAD = """\
party:
  name: {name}
  secret_key_file: {name}.key
  coordinator: {{public_key_file: coordinator.pub}}
domains:
  hour: {{values: {hours}}}
variables:
  early: {{domain: hour, agent: baker}}
  middle: {{domain: hour, agent: grocer}}
  late: {{domain: hour, agent: florist}}
constraints:
"""
IN_ORDER = "order: {function: \"0.5 * late if early < middle < late else float('inf')\"}"


class SharedCopiesTest(PartyTest):
    def run_parties(self, copies, code, *plan, hours=None):
        """`copies` has each agent's constraints. Returns every party's result."""
        address = f"127.0.0.1:{self.free_port()}"
        folder = self.folder / f"parties-{len(list(self.folder.iterdir()))}"
        folder.mkdir()
        for party in ("coordinator", *copies):
            key, _ = self.asymdpop("keygen", folder / f"{party}.key")
            (folder / f"{party}.pub").write_text(key)
        (folder / "coordinator.yaml").write_text(
            "party: {secret_key_file: coordinator.key}\nroster:\n"
            + "".join(f"  {name}: {{public_key_file: {name}.pub}}\n" for name in copies))
        processes = [self.start("coordinator", "coordinator.yaml", "--listen", address, "--json",
                                *plan, cwd=folder)]
        for name, constraints in copies.items():
            head = HEAD.format(name=name, hours=(hours or {}).get(name, [6, 8, 10]))
            (folder / f"{name}.yaml").write_text(
                head + "".join(f"  {line}\n" for line in constraints))
            processes.append(self.start("agent", f"{name}.yaml", "--coordinator", address,
                                        "--json", "--run-dir", name, cwd=folder))
        return [json.loads(self.finish(process, code)[0]) for process in processes]

    def test_copies_of_another_form_and_order_count_once(self):
        hours = [10, 6, 8]
        table = [[[late / 2 if early < middle < late else "INF" for middle in hours]
                  for early in hours] for late in hours]
        costs = json.dumps(table).replace('"INF"', ".inf").replace("5.0", "5.000")
        as_table = f"order: {{variables: [late, early, middle], costs: {costs}}}"
        results = self.run_parties(
            {"baker": [IN_ORDER], "grocer": [as_table], "florist": [IN_ORDER]}, 0,
            hours={"grocer": hours})
        self.assertEqual((results[0]["status"], results[0]["cost"]), ("optimal", 5))

    def test_a_copy_that_differs_ends_every_party(self):
        copies = {"baker": [IN_ORDER], "grocer": [IN_ORDER],
                  "florist": [IN_ORDER.replace("early < middle", "early > middle")]}
        for plan in ((), ("--sealed",), ("--algorithm", "peav-dpop")):
            for result in self.run_parties(copies, 2, *plan):
                self.assertEqual((result["status"], result["assignment"]), ("bad_input", {}))
                self.assertIn("baker, grocer and florist hold the shared constraint 'order', but "
                              "its costs in the file of florist differ", result["error"])

    def test_own_costs_without_an_owner_are_not_dropped(self):
        copies = {"baker": ["clash: {function: 9 * (early == middle)}", "fee: {function: '2'}"],
                  "grocer": ["clash: {function: 4 * (early == middle)}", "fee: {function: '3'}"],
                  "florist": ["sleep: {owner: florist, function: -late}"]}
        for result in self.run_parties(copies, 2):
            self.assertRegex(result["error"],
                             "^baker and grocer hold .*'clash'.*'fee' differ too.*an owner")


if __name__ == "__main__":
    unittest.main()
