"""What is installed works outside the checkout. docker_test.py installs the .deb with apt."""

import gzip
import json
import os
import re
import shutil
import subprocess
import unittest

from harness import PATIENCE, SANITIZED, ClusterTest
from packages import BUILD, make_deb
from parties import WIFI_ANSWER


class Installed(ClusterTest):
    def output_of(self, *words, **options):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True,
                              timeout=PATIENCE, **options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def install(self):
        self.output_of("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        return self.folder / "prefix"

    def expect_it_solves_an_example(self, prefix):
        output = self.output_of(prefix / "bin/asymdpop", "solve", "--json",
                                prefix / "share/asymdpop/examples/wifi.yaml")
        self.assertEqual(json.loads(output)["assignment"], WIFI_ANSWER)

    def test_the_installed_program_solves_an_example(self):
        self.expect_it_solves_an_example(self.install())

    @unittest.skipIf(SANITIZED, "a sanitized build is not packaged")
    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "dpkg-dev is not installed")
    def test_the_package_names_its_libraries_and_solves_an_example(self):
        package = make_deb(self.folder)
        needs = self.output_of("dpkg-deb", "--field", package, "Depends")
        for library in ("libzmq", "libprotobuf-lite", "libsodium", "libyaml-cpp", "libc6"):
            self.assertIn(library, needs)
        self.output_of("dpkg-deb", "--extract", package, "unpacked")
        self.expect_it_solves_an_example(self.folder / "unpacked/usr")

    @unittest.skipUnless(shutil.which("groff"), "groff is not installed")
    def test_the_man_page_has_every_command_and_option_of_the_help(self):
        source = gzip.decompress((self.install() / "share/man/man1/asymdpop.1.gz").read_bytes())
        page = self.output_of("groff", "-man", "-ww", "-Tascii", "-P-cbou", input=source.decode())
        sections = {section.split()[0]: section for section in page.split("\n   asymdpop ")[1:]}
        commands = re.findall(r"^  (\w+) {2,}", self.asymdpop("--help")[0], re.MULTILINE)
        self.assertEqual(list(sections), commands)
        for command in commands:
            own_help = self.asymdpop(command, "--help")[0]
            for option in re.findall(r"^  (--[\w-]+)", own_help, re.MULTILINE):
                self.assertIn(option, sections[command])

    def test_bash_completes_commands_options_choices_and_files(self):
        script = self.install() / "share/bash-completion/completions/asymdpop"
        (self.folder / "my problem.yaml").touch()
        complete = """source "$0"; COMP_WORDS=(asymdpop "$@"); COMP_CWORD=$#
            _asymdpop asymdpop "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
            printf '%s|' "${COMPREPLY[@]}" """
        for typed, offered in {"coo": "coordinator|", "solve --seal": "--sealed|",
                               "solve --algorithm pe": "peav-dpop|",
                               "solve --json my": "my problem.yaml|",
                               "split x --out ": "prefix|", "solve --seed ": "|",
                               "generate cli": "clique|"}.items():
            words = typed.split(" ")
            self.assertEqual(self.output_of("bash", "-c", complete, script, *words), offered)

    @unittest.skipUnless(shutil.which("zsh"), "zsh is not installed")
    def test_zsh_completes_on_a_terminal(self):
        (self.folder / ".zshrc").write_text(
            f"fpath=({self.install()}/share/zsh/site-functions $fpath)\n"
            "autoload compinit; compinit -uD\n"
            "asymdpop() { print -r -- \"ran:$*:\"; exit }\n")
        typing = r"""zmodload zsh/zpty; zpty shell zsh -di
            zpty -w shell $'asymdpop sol\t--algo\tpe\t--seal\t'
            zpty -r shell line '*ran:*:*'; print -r $line"""
        screen = self.output_of("zsh", "-fc", typing,
                                env=os.environ | {"ZDOTDIR": str(self.folder), "TERM": "xterm"})
        self.assertIn("ran:solve --algorithm=peav-dpop --sealed:", screen)


if __name__ == "__main__":
    unittest.main()
