"""The checks of layers and of lone compilation pass good code, and name what is wrong with bad."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CI = Path(__file__).resolve().parents[2] / ".ci"


def write_files(root: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text + "\n", encoding="utf-8")


def complaints(script: str, *arguments: Path) -> str:
    """What the script says if it fails, and nothing if it passes."""
    result = subprocess.run([sys.executable, "-B", CI / script, *arguments],
                            capture_output=True, text=True, check=False)
    return "" if result.returncode == 0 else result.stderr or "It failed without a word."


class Layers(unittest.TestCase):
    def check(self, files: dict[str, str]) -> str:
        with tempfile.TemporaryDirectory() as folder:
            write_files(Path(folder), files)
            return complaints("layers.py", Path(folder))

    def test_what_is_allowed_passes(self) -> None:
        self.assertEqual(self.check({
            "agent/sealed/a.cpp": '#include "agent/core/a.h"\n#include "common/table/table.h"',
            "cli/a.cpp": '#include "tools/a.h"\nvoid f() { std::puts(""); std::raise(2); }',
            "cluster/launcher/fork_server.cpp": "void f() { std::signal(SIGCHLD, SIG_DFL); }",
            "common/a.cpp": '// Not to stderr.\nauto text = "signal (9)" R"(\nstdout)";',
        }), "")

    def test_a_forbidden_include_fails(self) -> None:
        for file, header in (("coordinator/core/a.cpp", '"common/table/table.h"'),
                             ("coordinator/core/a.cpp", "<agent/core/agent.h>"),
                             ("cluster/a.h", '"cli/console/command.h"'),
                             ("cluster/a.h", '"cluster/../cli/console/command.h"'),
                             ("tools/a.cpp", '"tests/support/a.h"'),
                             ("agent/core/a.cpp", '"agent/sealed/pads.h"'),
                             ("agent/asymdpop/a.cpp", '"agent/conditioning/a.h"'),
                             ("agent/asymdpop/a.cpp", '"agent/rivals/dpop/dpop.h"')):
            with self.subTest(file=file, header=header):
                self.assertRegex(self.check({file: f"#include {header}"}),
                                 f"{file}: .*includes {header[1:-1]}")

    def test_a_table_cannot_reach_the_coordinator_through_another_header(self) -> None:
        self.assertIn("coordinator/ may not use common/table/, but includes common/log/a.h -> ",
                      self.check({"coordinator/a.cpp": '#include "common/log/a.h"',
                                  "common/log/a.h": '#include "common/table/table.h"'}))

    def test_a_library_that_faces_the_user_fails(self) -> None:
        for code, action in (('fmt::print("a");', "print"), ("std::cerr << 1;", "print"),
                             ("""f('"', stderr, '"');""", "print"),
                             ("CLI::App app;", "define a flag"),
                             ("std::signal(SIGINT, f);", "handle a signal"),
                             ("StopOnSignals signals;", "handle a signal")):
            with self.subTest(code=code):
                self.assertIn(f"local_cluster.cpp:2: only cli/ may {action}",
                              self.check({"cluster/launcher/local_cluster.cpp": "\n" + code}))

    def test_a_folder_without_sources_fails(self) -> None:
        self.assertIn("holds no source files", self.check({}))


class CompileAlone(unittest.TestCase):
    def check(self, files: dict[str, str]) -> str:
        with tempfile.TemporaryDirectory() as folder:
            root = Path(folder)
            units = [{"file": str(root / "a.cpp"), "command": "c++ -o a.o -c a.cpp"}]
            write_files(root, {**files, "compile_commands.json": json.dumps(units)})
            return complaints("compile_alone.py", root, *(root / name for name in files))

    def test_files_that_include_what_they_use_pass(self) -> None:
        self.assertEqual(self.check({"a.h": "struct A {};", "a.cpp": '#include "a.h"\nA a;'}), "")

    def test_a_source_that_leans_on_another_fails(self) -> None:
        self.assertIn("a.cpp does not compile alone", self.check({"a.cpp": "A a;"}))

    def test_a_header_that_leans_on_an_earlier_include_fails(self) -> None:
        self.assertIn("a.h does not compile alone", self.check({
            "b.h": "struct B {};", "a.h": "B b;", "a.cpp": '#include "b.h"\n#include "a.h"'}))


if __name__ == "__main__":
    unittest.main()
