"""The image and the compose files, on a base that debootstrap makes, so that nothing is pulled."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from harness import ROOT, SANITIZED, wait_until
from hosts import can_make_hosts
from packages import make_deb
from parties import WIFI, WIFI_ANSWER, PartyTest
from swarm import swarm_of_two

NAME = f"asymdpop-test-{os.getpid()}"
BASE = f"{NAME}-base"
USER = 4321  # Someone who is neither root nor the image's own user.
AGENTS = [variable.removesuffix("_channel") for variable in WIFI_ANSWER]


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=600, **options)
    assert done.returncode == 0, f"{words} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done.stdout


def works(*words):
    return shutil.which(words[0]) and subprocess.run(words, capture_output=True).returncode == 0


COMPOSE = ["docker", "compose"] if works("docker", "compose", "version") else ["docker-compose"]


def reason_to_skip():
    if SANITIZED:
        return "a sanitized build is not packaged"
    if os.geteuid() != 0:
        return "debootstrap needs root"
    if not works("docker", "info"):
        return "there is no Docker engine"
    tools = (COMPOSE[0], "debootstrap", "dpkg-shlibdeps")
    missing = [tool for tool in tools if not shutil.which(tool)]
    return f"{missing[0]} is not installed" if missing else None


def make_base_image(folder):
    """This machine's release, from the mirror that its apt uses."""
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    mirror = run("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)",
                 f"Release: {release}", "Component: main").split()[0]
    run("debootstrap", "--variant=minbase", release, folder / "base", mirror)
    run("tar", "-C", folder / "base", "-cf", folder / "base.tar", "--exclude=var/cache/apt/*",
        "--exclude=usr/share/doc/*", "--exclude=usr/share/locale/*", ".")
    run("docker", "import", folder / "base.tar", BASE)


def remove_images():
    """The build stage has no name, so it is found as a descendant of the base."""
    base = run("docker", "images", "--quiet", "--no-trunc", BASE).strip()
    unnamed = run("docker", "images", "--quiet", "--filter", "dangling=true").split()
    ours = [image for image in unnamed
            if base in run("docker", "history", "--quiet", "--no-trunc", image).split()]
    subprocess.run(["docker", "rmi", NAME, *ours, BASE], capture_output=True)


def not_in_a_fresh_clone(folder, names):
    made_later = (".git", "build", "runs") if folder == str(ROOT) else ()
    return [name for name in names if name.startswith(made_later)]


def give_to_user(folder):
    run("chown", "-R", f"{USER}:{USER}", folder)


class Project:
    def __init__(self, add_cleanup, folder, **variables):
        self.folder = folder
        self.environment = os.environ | {
            "COMPOSE_PROJECT_NAME": f"{NAME}-{folder.name}", "COMPOSE_HTTP_TIMEOUT": "300",
            "ASYMDPOP_IMAGE": NAME, "ASYMDPOP_USER": f"{USER}:{USER}", **variables}
        add_cleanup(self.compose, "down", "--volumes", "--timeout", 1)

    def compose(self, *words):
        return run(*COMPOSE, *words, cwd=self.folder, env=self.environment)

    def containers(self):
        """By service, once all have ended with exit code 0."""
        names = self.compose("ps", "--all", "--quiet").split()
        codes = run("docker", "wait", *names).split()
        assert set(codes) == {"0"}, f"the exit codes are {codes}:\n{self.compose('logs')}"
        return {container["Config"]["Labels"]["com.docker.compose.service"]: container
                for container in json.loads(run("docker", "inspect", *names))}


class Containers(PartyTest):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.addClassCleanup(remove_images)
        make_base_image(folder)
        cls.checkout = folder / "checkout"
        shutil.copytree(ROOT, cls.checkout, ignore=not_in_a_fresh_clone)
        package = make_deb(cls.checkout / "build").relative_to(cls.checkout)
        give_to_user(cls.checkout)
        cls.example = Project(cls.addClassCleanup, cls.checkout, ASYMDPOP_BASE=BASE,
                              ASYMDPOP_PACKAGE=str(package))
        cls.first_output = cls.example.compose("up")  # It also builds the image for all tests.

    def expect_answer(self, run_dir):
        result = json.loads((run_dir / "result.json").read_text())
        self.assertEqual((result["cost"], result["assignment"]), (3, WIFI_ANSWER))

    def split(self, *options):
        self.asymdpop("split", WIFI, "--out", "street", *options)
        give_to_user(self.folder / "street")
        return self.folder / "street"

    def test_the_package_brings_its_libraries_and_the_image_does_not_run_as_root(self):
        output = run("docker", "run", "--rm", "--network", "none", "--entrypoint", "sh", NAME, "-c",
                     "id -u && asymdpop solve /usr/share/asymdpop/examples/wifi.yaml --json")
        user, result = output.splitlines()
        self.assertNotEqual(user, "0")
        self.assertEqual(json.loads(result)["assignment"], WIFI_ANSWER)

    def test_the_top_level_file_solves_the_example_twice_in_a_row(self):
        project = self.example
        runs = self.checkout / "runs"
        for count in (1, 2):
            output = self.first_output if count == 1 else project.compose("up")
            self.assertIn("Optimal: total cost 3", output)
            containers = project.containers()
            self.expect_answer(runs / "compose")
            self.assertEqual(len(list(runs.glob("compose*/result.json"))), count)
            self.assertCountEqual([log.stem for log in runs.glob("compose/logs/*")], AGENTS)
        # Whoever owns the checkout can add to the runs, and remove them.
        self.assertEqual({path.stat().st_uid for path in [runs, *runs.rglob("*")] if path.is_dir()},
                         {USER})
        for party in [*AGENTS, "coordinator"]:
            sources = [mount.get("Name", "").partition("_")[2] or Path(mount["Source"]).name
                       for mount in containers[party]["Mounts"]]
            self.assertCountEqual(sources, [f"{party}.yaml", f"{party}-key", "public-keys",
                                            "start-party.sh", "compose"])

    def test_the_file_that_split_writes_runs_all_parties(self):
        street = self.split()
        project = Project(self.addCleanup, street)
        self.assertIn("Optimal: total cost 3", project.compose("up"))
        self.expect_answer(street / "run")
        for service, container in project.containers().items():
            self.assertCountEqual([Path(mount["Source"]) for mount in container["Mounts"]],
                                  [street / service.removeprefix("agent-"), street / "run"])

    def test_the_file_that_split_writes_runs_securely(self):
        street = self.split("--secure", "--committee", "clinic,studio,hostel")
        project = Project(self.addCleanup, street)
        self.assertIn("clinic, studio and hostel computed on secret shares", project.compose("up"))
        self.assertEqual(len(project.containers()), len(AGENTS) + 1)
        self.expect_answer(street / "run")

    def test_separate_projects_meet_though_only_the_coordinator_publishes_ports(self):
        # The ports are published on this machine's address in a network that has no container.
        run("docker", "network", "create", NAME)
        self.addCleanup(run, "docker", "network", "rm", NAME)
        meeting_place = json.loads(run("docker", "network", "inspect", NAME))[0]
        host = meeting_place["IPAM"]["Config"][0]["Gateway"]
        street = self.split()
        projects = [Project(self.addCleanup, street / party, ASYMDPOP_BIND=host,
                            ASYMDPOP_COORDINATOR=f"{host}:7100")
                    for party in [*AGENTS, "coordinator"]]
        for project in projects:
            project.compose("up", "--detach")
        containers = [one for project in projects for one in project.containers().values()]
        self.assertEqual([len(one["HostConfig"]["PortBindings"] or {}) for one in containers],
                         [0] * len(AGENTS) + [2])
        networks = [network for one in containers for network in one["NetworkSettings"]["Networks"]]
        self.assertEqual(len(set(networks)), len(projects))
        self.expect_answer(next(street.glob("coordinator/runs/*")))

    @unittest.skipUnless(can_make_hosts() and shutil.which("dockerd"), "needs hosts and dockerd")
    def test_a_stack_runs_on_a_swarm_of_two_nodes_as_split_says(self):
        printed = self.asymdpop("split", WIFI, "--out", "street", "--secure", "--stack")[0]
        deploy, result, collect, remove = [
            line for line in printed.splitlines() if line.startswith("  docker ")]
        manager, worker = swarm_of_two(self, NAME)
        manager.type(deploy, cwd=self.folder / "street")
        states = "docker stack ps --format '{{.CurrentState}} {{.Error}}' asymdpop"
        wait_until(lambda: manager.type(states).count("Complete") == len(AGENTS) + 1
                   or self.assertNotRegex(manager.type(states), "Failed|Rejected"), "all have ended")
        answer, = [json.loads(line) for line in manager.type(result).splitlines() if line[0] == "{"]
        self.assertEqual((answer["cost"], answer["assignment"]), (3, WIFI_ANSWER))
        logs = self.folder / "run" / "logs"
        manager.type(collect, cwd=self.folder)
        self.assertIn(len(list(logs.iterdir())), range(1, len(AGENTS)))
        worker.type(collect, cwd=self.folder)
        self.assertCountEqual([log.stem for log in logs.iterdir()], AGENTS)
        self.expect_answer(self.folder / "run")
        self.assertEqual(len(manager.type("docker secret ls --quiet").split()), 2 * len(AGENTS) + 2)
        manager.type(remove)


if __name__ == "__main__":
    if reason := reason_to_skip():
        print(f"Skipped: {reason}.")
        sys.exit(77)
    unittest.main()
