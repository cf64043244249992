"""Too few files, threads, cores or bytes: the product keeps within the limit, or names it."""

import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import ASYMDPOP, SANITIZED, ClusterTest
from parties import WIFI, Cluster, PartyTest
from sandbox import enter_sandbox, mount_over
from shims import environment_with
from star import HUB, write_star

# Its tables are large enough for several threads.
WIDE = ("clique", "--agents", 6, "--domain", 20)
# UBSan tests an object's type through a pipe, and reports a fault if it cannot open one.
SPARE_FILES = 2 if SANITIZED else 0
PARTY_CALLS = (["agent", "street/cafe/agent.yaml"],
               ["coordinator", "street/coordinator/coordinator.yaml"])


def limited(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


def files(most):
    return limited(resource.RLIMIT_NOFILE, most)


def advised_limit(error):
    return int(re.search(r"raise it to (\d+)", error)[1])


class OpenFiles(PartyTest):
    def test_solve_names_the_limit_and_a_number_that_is_enough(self):
        problem = self.generate("band", "--agents", 40)
        for mode in (["--peer-timeout", 5], ["--in-process"]):
            error = self.json("solve", problem, *mode, code=4, **files(44))["error"]
            self.assertIn("'ulimit -n' is 44", error)
            self.asymdpop("solve", problem, *mode, **files(advised_limit(error) + SPARE_FILES))

    def test_no_limit_is_too_low_to_be_named(self):
        self.asymdpop("split", WIFI, "--out", "street")
        for call in (["solve", WIFI], *PARTY_CALLS):
            self.assertIn("'ulimit -n' is 10", self.json(*call, code=4, **files(10))["error"])

    def test_the_coordinator_does_not_wait_for_agents_that_it_could_not_answer(self):
        self.asymdpop("split", self.generate("band", "--agents", 40), "--out", "street")
        result = self.json(*PARTY_CALLS[1], "--peer-timeout", 1, "--join-timeout", 1, code=4,
                           **files(44))
        self.assertIn("too few open files for 40 agents: 'ulimit -n' is 44", result["error"])

    def test_every_party_hears_that_an_agent_has_too_few_for_its_peers(self):
        spokes = [f"spoke{number}" for number in range(11)]
        cluster = Cluster(self, write_star(self.folder, spokes),
                          timeouts=("--peer-timeout", 5, "--grace", 0))
        cluster.start("coordinator", *spokes)
        cluster.process_options = files(32)
        cluster.start(HUB)
        cluster.expect_failure("too few open files for 11 peers: 'ulimit -n' is 32")


@unittest.skipIf(SANITIZED, "a sanitizer needs threads and files of its own")
class Threads(ClusterTest):
    """As a user who runs nothing else, since the limit counts all of a user's threads."""

    def setUp(self):
        super().setUp()
        self.user = 100_000 + os.getpid()
        self.program = shutil.copy(ASYMDPOP, self.folder / "asymdpop")

    def with_threads(self, most, *arguments, code):
        subprocess.run(["chown", "-R", str(self.user), self.folder], check=True)
        return self.json(*arguments, code=code, executable=self.program, user=self.user,
                         **limited(resource.RLIMIT_NPROC, most))

    def test_solve_names_the_limit_and_a_number_that_is_enough(self):
        problem = self.generate("band", "--agents", 5)
        for most in (2, 12):
            error = self.with_threads(most, "solve", problem, code=4)["error"]
            self.assertIn(f"'ulimit -u' is {most};", error)
        self.with_threads(advised_limit(error), "solve", problem, code=0)

    def test_a_party_names_the_limit(self):
        self.asymdpop("split", WIFI, "--out", "street")
        for call in PARTY_CALLS:
            self.assertIn("'ulimit -u' is 3; raise it to 4",
                          self.with_threads(3, *call, code=4)["error"])

    def test_the_kernel_makes_do_with_the_threads_that_it_gets(self):
        call = ("solve", self.generate(*WIDE), "--in-process", "--threads", 4)
        self.assertEqual(self.with_threads(2, *call, code=0)["cost"], self.json(*call)["cost"])


class Cgroups(ClusterTest):
    """The groups are plain folders, and bind nobody."""

    def in_cgroup(self, membership, settings, *arguments, code=0, **options):
        tree = Path(tempfile.mkdtemp(dir=self.folder))
        for name, text in {"membership": membership, **settings}.items():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            (tree / name).write_text(text + "\n")
        mount_over(self, tree, "/sys/fs/cgroup")

        def join():
            subprocess.run(["mount", "--bind", tree / "membership", f"/proc/{os.getpid()}/cgroup"],
                           check=True)

        return self.asymdpop(*arguments, code=code, preexec_fn=join, **options)

    def test_memory_high_counts_as_memory_max_does(self):
        problem = self.generate("band", "--agents", 40)
        for low, high in (("max", "high"), ("high", "max")):
            settings = {f"a/memory.{low}": str(100 << 20), f"a/b/memory.{high}": "max"}
            errors = self.in_cgroup("0::/a/b", settings, "solve", problem, code=3)[1]
            self.assertRegex(errors, r"this machine has 80(\.0)? MiB")

    def test_too_few_tasks_are_named(self):
        settings = {"a/pids.max": "30", "a/pids.current": "20", "a/b/pids.max": "max"}
        output = self.in_cgroup("0::/a/b", settings, "solve", WIFI, "--json", code=4)[0]
        self.assertIn("pids.max leaves 10; raise it by 14", json.loads(output)["error"])

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "there is only one core")
    def test_a_cpu_quota_bounds_the_threads(self):
        problem = self.generate(*WIDE)
        environment = environment_with(self, "announced_threads")

        def threads_started(membership, settings, *options):
            return self.in_cgroup(membership, settings, "solve", problem, "--in-process", *options,
                                  env=environment)[1].count("a thread starts")

        for_one_core = threads_started("0::/", {}, "--threads", 1)
        self.assertEqual(threads_started("0::/a/b", {"a/cpu.max": "50000 100000",
                                                     "a/b/cpu.max": "max 100000"}), for_one_core)
        self.assertEqual(threads_started("3:cpu,cpuacct:/a", {
            "cpu/cpu.cfs_quota_us": "-1", "cpu/a/cpu.cfs_quota_us": "100000",
            "cpu/a/cpu.cfs_period_us": "100000"}), for_one_core)
        self.assertGreater(threads_started("0::/", {"cpu.max": "150000 100000"}), for_one_core)


if __name__ == "__main__":
    enter_sandbox()
    unittest.main()
