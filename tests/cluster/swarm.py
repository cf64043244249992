"""A Docker Swarm of the test's own, with a daemon on each of its hosts."""

import os
import subprocess

from harness import wait_until
from hosts import hosts_on_a_switch


class Node:
    """Its daemon has mounts and processes of its own, so that all ends with it."""

    def __init__(self, test, host):
        self.host = host
        self.socket = f"unix://{host.folder}/docker.sock"
        self.environment = os.environ | {"DOCKER_HOST": self.socket}
        daemon = f"""
            mount -t tmpfs none /run; hostname {host.folder.name}; echo {{}} > daemon.json
            exec dockerd --config-file daemon.json --data-root "$PWD/data" --host {self.socket}"""
        log = test.enterContext(open(host.folder / "dockerd.log", "w"))
        process = subprocess.Popen(
            ["nsenter", f"--net=/run/netns/{host.namespace}", "unshare", "--mount", "--uts",
             "--pid",
             "--fork", "--kill-child", "--mount-proc", "sh", "-ec", daemon],
            cwd=host.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        test.addCleanup(process.wait)
        test.addCleanup(process.kill)

    def is_up(self):
        return subprocess.run(["docker", "version"], env=self.environment,
                              capture_output=True).returncode == 0

    def type(self, command, **options):
        done = subprocess.run(["bash", "-eo", "pipefail", "-c", command], env=self.environment,
                              capture_output=True, text=True, timeout=300, **options)
        assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
        return done.stdout


def swarm_of_two(test, image):
    """Returns the manager and the worker. Both have this machine's `image` as asymdpop."""
    nodes = [Node(test, host) for host in hosts_on_a_switch(test, "manager", "worker").values()]
    subprocess.run(["docker", "save", "--output", test.folder / "image.tar", image], check=True)
    for node in nodes:
        wait_until(node.is_up, "the daemon answers")
        node.type(f"docker load --input image.tar; docker tag {image} asymdpop", cwd=test.folder)
    nodes[0].type("docker swarm init --advertise-addr 192.0.2.1")
    token = nodes[0].type("docker swarm join-token --quiet worker").strip()
    nodes[1].type(f"docker swarm join --token {token} 192.0.2.1:2377")
    return nodes
