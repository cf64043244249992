"""What pip makes of the checkout. Nothing here compiles the solver."""

import json
import os
import shutil
import subprocess
import tarfile
import unittest
from email import message_from_bytes

from harness import ASYMDPOP, PATIENCE, ROOT, SANITIZED
from python_package import PYTHON, PackageTest


@unittest.skipIf(SANITIZED, "a sanitized build is not packaged")
class Builder(PackageTest):
    def setUp(self):
        super().setUp()
        # It has no sources, so an attempt to compile fails.
        self.source = self.folder / "source"
        shutil.copytree(ROOT / "api", self.source / "api")
        for name in ("CMakeLists.txt", "LICENSE", "pyproject.toml"):
            shutil.copy(ROOT / name, self.source)

    def call(self, *words, executable):
        variables = os.environ | {"ASYMDPOP_EXECUTABLE": str(executable), "PYTHONPATH": ""}
        return subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE,
                              env=variables)

    def install(self, *options, executable):
        return self.call(PYTHON, "-m", "pip", "install", "--no-index", "--target", "target",
                         *options, self.source, executable=executable)

    def test_pip_learns_the_metadata_without_compiling(self):
        done = self.install("--dry-run", "--quiet", "--report", "-", executable="")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(json.loads(done.stdout)["install"][0]["metadata"]["name"], "asymdpop")

    def test_the_sdist_has_the_metadata_that_its_standard_asks_for(self):
        name = self.output_of_python("import wheel_builder; print(wheel_builder.build_sdist('.'))")
        with tarfile.open(name.strip()) as archive:
            information = archive.extractfile(name.replace(".tar.gz\n", "/PKG-INFO")).read()
        self.assertEqual(message_from_bytes(information)["Metadata-Version"], "2.2")

    def test_pips_own_command_is_never_taken_for_the_solver(self):
        self.assertEqual(self.install(executable=ASYMDPOP).returncode, 0)
        command = self.folder / "target" / "bin" / "asymdpop"
        done = self.call("env", "PYTHONPATH=target", command, "--version", executable=command)
        self.assertIn("asymdpop 0.", done.stdout)
        done = self.install("--upgrade", executable=command)
        self.assertIn("which is no compiled program", done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
