"""What the build and the containers need on systems other than the one that runs the tests."""

import os
import re
import shutil
import subprocess
import unittest

from harness import PATIENCE, ROOT, ClusterTest
from parties import WIFI

SOURCE_FOLDERS = ("agent", "bench", "cli", "cluster", "common", "coordinator", "tests", "tools")


class Portability(ClusterTest):
    def output_of(self, *words, **options):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True,
                              timeout=PATIENCE, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout + done.stderr

    def test_sources_include_the_headers_that_later_versions_of_fmt_need(self):
        for path in (path for folder in SOURCE_FOLDERS for pattern in ("*.h", "*.cpp")
                     for path in (ROOT / folder).rglob(pattern)):
            text = path.read_text()
            self.assertFalse("<fmt/core.h>" in text,
                             f"{path}: from fmt 12, fmt::format needs <fmt/format.h>")
            self.assertFalse("fmt::join" in text and "<fmt/ranges.h>" not in text,
                             f"{path}: from fmt 11, fmt::join needs <fmt/ranges.h>")

    def test_the_package_file_of_protobuf_is_preferred_since_it_knows_of_abseil(self):
        (self.folder / "protobuf-config.cmake").write_text(
            "add_library(protobuf::libprotobuf-lite INTERFACE IMPORTED)\n"
            "target_link_libraries(protobuf::libprotobuf-lite INTERFACE abseil)\n")
        (self.folder / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.22)\n"
            "project(probe CXX)\n"
            f'include("{ROOT}/cmake/dependencies.cmake")\n'
            "get_target_property(needs protobuf::libprotobuf-lite INTERFACE_LINK_LIBRARIES)\n"
            'message("protobuf needs ${needs}")\n')
        output = self.output_of("cmake", "-S.", "-Bbuild", "-GNinja",
                                f"-DCMAKE_PREFIX_PATH={self.folder}")
        self.assertIn("protobuf needs abseil", output)

    def packages_installed_from(self, versions):
        """What the setup script would install on an empty system with these packages on offer."""
        for folder in ("state/lists/partial", "cache/archives/partial", "etc/apt.conf.d", "dpkg"):
            (self.folder / folder).mkdir(parents=True, exist_ok=True)
        (self.folder / "dpkg/status").touch()
        (self.folder / "Packages").write_text("".join(
            f"Package: {name}\nVersion: {version}\nArchitecture: all\nFilename: {name}.deb\n"
            "Size: 1\n\n" for name, version in versions.items()))
        (self.folder / "etc/sources.list").write_text(f"deb [trusted=yes] file:{self.folder} ./\n")
        (self.folder / "apt.conf").write_text(
            f'Dir::Etc "{self.folder}/etc"; Dir::Cache "{self.folder}/cache";\n'
            f'Dir::State "{self.folder}/state"; Dir::State::status "{self.folder}/dpkg/status";\n'
            'APT::Get::Simulate "true"; APT::Sandbox::User "root";\n')
        environment = os.environ | {"APT_CONFIG": str(self.folder / "apt.conf"),
                                    "DPKG_ADMINDIR": str(self.folder / "dpkg")}
        output = self.output_of("bash", "-ec", 'source "$0"; install_packages build',
                                ROOT / "deploy/setup.sh", env=environment)
        return re.findall(r"^Inst (\S+)", output, re.MULTILINE)

    @unittest.skipUnless(os.geteuid() == 0 and shutil.which("apt-get"), "it needs root and apt")
    def test_cppzmq_is_installed_only_where_it_is_a_package_of_its_own(self):
        lines = (ROOT / "deploy/packages/build.txt").read_text().splitlines()
        debian_12 = {line.split()[0]: "1" for line in lines} | {"libzmq3-dev": "4.3.4-6"}
        ubuntu_22_04 = debian_12 | {"libzmq3-dev": "4.3.4-2"}
        del ubuntu_22_04["cppzmq-dev"]
        for versions in (debian_12, ubuntu_22_04):
            self.assertCountEqual(self.packages_installed_from(versions), versions)

    def test_no_compose_file_asks_a_registry_for_the_image(self):
        self.asymdpop("split", WIFI, "--out", ".")
        written = list(self.folder.rglob("*compose*.y*ml"))
        self.assertTrue(written)
        for path in [ROOT / "docker-compose.yml", *written]:
            following_lines = re.findall(r"^ +image: .*\n +(.*)", path.read_text(), re.MULTILINE)
            self.assertTrue(following_lines, path)
            for line in following_lines:
                self.assertRegex(line, "^pull_policy: never", path)


if __name__ == "__main__":
    unittest.main()
