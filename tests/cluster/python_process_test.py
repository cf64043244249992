"""The Python package in programs that treat threads and signals in their own ways."""

import contextlib
import os
import signal
import unittest
from pathlib import Path

from harness import PATIENCE, processes_in, wait_until
from parties import WIFI
from python_package import PackageTest

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGCHLD)


def block():
    signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)


def ignore():
    for number in SIGNALS:
        signal.signal(number, signal.SIG_IGN)


class Processes(PackageTest):
    def test_it_solves_after_the_main_thread_has_ended(self):
        script = """if True:
            import asymdpop, atexit, sys, threading
            def solve():
                print(asymdpop.solve(sys.argv[1], stop=threading.Event()).cost)
            atexit.register(solve)
            threading.Thread(target=lambda: (threading.main_thread().join(), solve())).start()"""
        self.assertEqual(self.output_of_python(script, WIFI), "3\n3\n")

    def test_errors_are_raised_whatever_becomes_of_sigchld(self):
        script = """if True:
            import asymdpop, sys
            problem = asymdpop.load(sys.argv[1])
            print(asymdpop.solve(problem).cost)
            for call in (lambda: asymdpop.solve("absent"), lambda: asymdpop.plan("absent"),
                         lambda: asymdpop.audit("absent"), lambda: asymdpop.join("absent"),
                         lambda: asymdpop.load("absent"), lambda: problem.save("absent/x.yaml"),
                         lambda: asymdpop.solve(problem, memory_limit="1M")):
                try:
                    call()
                except asymdpop.Error as error:
                    print(type(error).__name__)"""
        for prepare in (block, ignore):
            self.assertEqual(self.output_of_python(script, WIFI, preexec_fn=prepare).split(),
                             ["3", *["BadInput"] * 6, "TooLarge"])

    def test_a_stop_keeps_the_best_so_far_whatever_becomes_of_sigint(self):
        script = """if True:
            import asymdpop, sys, threading
            stop = threading.Event()
            result = asymdpop.solve(sys.argv[1], stop=stop,
                                    on_progress=lambda progress: progress.cost and stop.set())
            print(result.status, len(result.best.assignment))
            print(asymdpop.solve(sys.argv[1], stop=stop).status)"""
        for prepare in (block, ignore):
            with self.subTest(prepare.__name__):
                output = self.output_of_python(script, self.hard_problem(), preexec_fn=prepare)
                self.assertEqual(output, "stopped 30\nstopped\n")
                self.assertEqual(processes_in(self.folder), [])

    def test_a_killed_program_takes_its_agent_with_it(self):
        self.asymdpop("split", WIFI, "--out", "street")
        script = ("import asymdpop, sys; asymdpop.join('street/cafe/agent.yaml', "
                  "coordinator=sys.argv[1], run_dir=sys.argv[2], peer_timeout=200)")
        for number, prepare in enumerate((None, block, ignore)):
            python = self.start_python(script, f"127.0.0.1:{self.free_port()}", number,
                                       preexec_fn=prepare)
            wait_until(Path(f"{number}/logs/cafe.jsonl").exists, "the agent has started")
            python.kill()
            wait_until(lambda: not processes_in(self.folder), "the agent has ended")

    def test_a_program_that_is_killed_while_the_problem_is_read_leaves_nothing(self):
        def open_if_read():
            with contextlib.suppress(OSError):
                return open(os.open("slow.yaml", os.O_WRONLY | os.O_NONBLOCK), "w")

        os.mkfifo("slow.yaml")
        for prepare in (block, ignore):
            python = self.start_python("import asymdpop; asymdpop.plan('slow.yaml')",
                                       preexec_fn=prepare)
            with wait_until(open_if_read, "the file is being read"):
                python.kill()
                wait_until(lambda: not processes_in(self.folder), "the reader has ended")

    def test_ctrl_c_leaves_no_process(self):
        script = "import asymdpop, sys; asymdpop.solve(sys.argv[1], on_progress=print)"
        for send in (os.kill, os.killpg):
            python = self.start_python(
                script, self.hard_problem(), start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            next(line for line in python.stdout if "searching" in line)
            self.assertGreater(len(processes_in(self.folder)), 30)
            send(python.pid, signal.SIGINT)
            self.assertIn("KeyboardInterrupt", python.communicate(timeout=PATIENCE)[1])
            self.assertEqual(processes_in(self.folder), [])


if __name__ == "__main__":
    unittest.main()
