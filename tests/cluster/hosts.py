"""Machines on a wire of their own: network namespaces that reach nothing but each other."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

from harness import ASYMDPOP


def can_make_hosts():
    return (all(map(shutil.which, ("ip", "nft", "unshare")))
            and subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode == 0)


class Host:
    def __init__(self, test, name):
        self.test = test
        self.namespace = f"asymdpop-test-{os.getpid()}-{name}"
        self.folder = test.folder / name
        self.folder.mkdir()
        subprocess.run(["ip", "netns", "add", self.namespace], check=True)
        test.addCleanup(subprocess.run, ["ip", "netns", "delete", self.namespace])

    def start(self, commands):
        """Types `commands` into a shell on this host."""
        path = f"{Path(ASYMDPOP).parent}:{os.environ['PATH']}"
        shell = subprocess.Popen(
            ["ip", "netns", "exec", self.namespace, "bash", "-ec", commands], cwd=self.folder,
            env=os.environ | {"PATH": path}, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, encoding="utf-8", start_new_session=True)
        self.test.addCleanup(shell.__exit__, None, None, None)
        self.test.addCleanup(
            lambda: shell.returncode is None and os.killpg(shell.pid, signal.SIGKILL))
        return shell

    def run(self, commands):
        return self.test.finish(self.start(commands))[0]


def hosts_on_a_switch(test, *names):
    """At 192.0.2.1 and the addresses after it."""
    switch = Host(test, "switch")
    switch.run("ip link add switch type bridge; ip link set switch up")
    hosts = {name: Host(test, name) for name in names}
    for number, host in enumerate(hosts.values(), 1):
        switch.run(f"ip link add port{number} type veth peer name wire netns {host.namespace};"
                   f"ip link set port{number} master switch up")
        host.run(f"ip address add 192.0.2.{number}/24 dev wire")
        host.run("ip link set wire up; ip link set lo up")
    return hosts


def hosts_behind_routers(test, server, *names):
    """The server is at 192.0.2.1. Each other host has a router of its own, which lets nothing in."""
    public = hosts_on_a_switch(test, server, *(f"router{number}" for number in range(len(names))))
    hosts = {server: public.pop(server)}
    for name, router in zip(names, public.values()):
        host = hosts[name] = Host(test, name)
        router.run(f"""
            ip link add home type veth peer name wire netns {host.namespace}
            ip address add 10.0.0.1/24 dev home; ip link set home up
            echo 1 > /proc/sys/net/ipv4/ip_forward
            nft 'add table ip router
                 add chain ip router out {{ type nat hook postrouting priority 100; }}
                 add rule ip router out oif wire masquerade
                 add chain ip router in {{ type filter hook prerouting priority 0; }}
                 add rule ip router in iif wire ct state != established drop'""")
        host.run("ip address add 10.0.0.2/24 dev wire; ip link set wire up; ip link set lo up;"
                 "ip route add default via 10.0.0.1")
    return hosts


def two_hosts(test, *names):
    """At 192.0.2.1 and 192.0.2.2, each on an interface called `wire`."""
    first, second = (Host(test, name) for name in names)
    first.run(f"ip link add wire type veth peer name wire netns {second.namespace}")
    for number, host in enumerate((first, second), 1):
        host.run(f"ip address add 192.0.2.{number}/24 dev wire")
        host.run("ip link set wire up; ip link set lo up")
    return first, second
