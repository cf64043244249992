"""Parties that have one cluster file, their keys and plain problem files, and only dial out."""

import json
import tempfile
from pathlib import Path

from parties import COORDINATOR, PATIENT, WIFI, Cluster
from relay import Relay

RELAY = "to the relay"


def parts_of(test, problem=WIFI, *options):
    """Each agent's part as a plain problem file."""
    folder = Path(tempfile.mkdtemp(dir=test.folder))
    test.asymdpop("split", problem, "--out", folder, *options)
    return {path.parent.name: path.read_text().partition("\nparty:")[0]
            for path in sorted(folder.glob("*/agent.yaml"))}


class Community(Cluster):
    """`parts` has a text or a dict for each agent, or None for one without a file.

    All that goes to the coordinator and to its relay passes the test's own recording lanes.
    """

    def __init__(self, test, parts, terms=(), optional=(), plan=(), timeouts=PATIENT,
                 **process_options):
        self.test, self.timeouts, self.plan = test, timeouts, plan
        self.process_options, self.processes = process_options, {}
        self.folder = Path(tempfile.mkdtemp(dir=test.folder))
        self.agents = list(parts)
        self.ports = dict.fromkeys(self.agents) | {COORDINATOR: test.free_port()}
        self.relay_port = test.free_port()
        self.relay = Relay()
        test.addCleanup(self.relay.close)
        self.addresses = {lane: self.relay.add_lane(lane, self.ports[COORDINATOR])
                          for lane in [f"from {agent}" for agent in self.agents]}
        self.addresses[RELAY] = self.relay.add_lane(RELAY, self.relay_port)
        for party in {*self.ports, *optional}:
            (self.folder / party).mkdir()
            key = test.asymdpop("keygen", cwd=self.folder / party)[0]
            (self.folder / f"{party}.pub").write_text(key)
            if (part := parts.get(party)) is not None:
                text = part if isinstance(part, str) else json.dumps(part)
                (self.folder / party / "costs.yaml").write_text(text)
        self.printed = test.asymdpop(
            "cluster", *(f"{agent}.pub" for agent in self.agents), *terms,
            *(f"--optional={agent}.pub" for agent in optional), "--relay", self.addresses[RELAY],
            "--coordinator", f"127.0.0.1:{self.ports[COORDINATOR]}", cwd=self.folder)[0]

    def launch(self, party, *options, file="../cluster.yaml"):
        if party == COORDINATOR:
            call = ["coordinator", "--relay", f"127.0.0.1:{self.relay_port}", *self.plan]
        else:
            costs = [path.name for path in (self.folder / party).glob("costs.yaml")]
            call = ["agent", *costs, "--coordinator", self.addresses[f"from {party}"]]
        return self.test.start(*call, "--cluster", file, "--key", "secret.key", "--json",
                               "--run-dir", "run", *self.timeouts, *options,
                               cwd=self.folder / party, **self.process_options)

    def relayed(self):
        """All that the relay got and gave, one stream for each direction of a connection."""
        return [stream for end, stream in self.relay.recorded.items()
                if self.relay.lanes[end] == RELAY]
