"""A problem in which the agent `hub` dials every other agent, and no other dials anyone."""

import json

HUB = "hub"


def write_star(folder, spokes):
    """The names of the spokes must sort after the hub's. The optimum is their number."""
    path = folder / "star.yaml"
    path.write_text(json.dumps({
        "domains": {"bit": {"values": [0, 1]}},
        "variables": {agent: {"domain": "bit", "agent": agent} for agent in [HUB, *spokes]},
        "constraints": {f"to_{spoke}": {"variables": [HUB, spoke], "costs": [[2, 1], [3, 2]]}
                        for spoke in spokes}}))
    return path
