"""A network and mounts of a test's own, in which it can stand in for the system's files."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

INSIDE = "ASYMDPOP_TEST_SANDBOX"


def enter_sandbox():
    """Starts this script again where only loopback exists. Exits as skipped if it cannot."""
    if os.environ.get(INSIDE):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        return
    unshare = ["unshare", "--mount", "--net"]
    if not (shutil.which("ip") and shutil.which("unshare")
            and subprocess.run([*unshare, "true"], capture_output=True).returncode == 0):
        print("Skipped: namespaces need root, ip and unshare.")
        sys.exit(77)
    os.execvpe("unshare", [*unshare, sys.executable, "-B", *sys.argv], os.environ | {INSIDE: "1"})


def mount_over(test, source, target):
    """Puts `source` in the place of `target` until the test ends."""
    assert os.environ.get(INSIDE), "outside the sandbox this would change the machine"
    subprocess.run(["mount", "--bind", source, target], check=True)
    test.addCleanup(subprocess.run, ["umount", "--lazy", target], check=True)


def replace_file(test, target, text):
    """Returns the file that stands in for `target`, which the test may go on to change."""
    source = Path(tempfile.mkdtemp(dir=test.folder)) / "file"
    source.write_text(text)
    mount_over(test, source, target)
    return source
