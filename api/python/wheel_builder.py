"""Builds the Python package for pip (PEP 517), with the executable inside it.

That is compiled in build/, unless the environment variable ASYMDPOP_EXECUTABLE names one.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(__file__).resolve().parent / "asymdpop"
SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "agent", "api", "cli",
           "cluster", "cmake", "common", "coordinator", "deploy/packages", "docs", "examples",
           "proto", "tools"]


def project_field(pattern: str) -> str:
    match = re.search(pattern, (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"))
    assert match is not None
    return match[1]


VERSION = project_field(r"project\(asymdpop VERSION (\S+)")
SUMMARY = project_field(r'DESCRIPTION "(.*?)"')
METADATA = (f"Metadata-Version: 2.2\nName: asymdpop\nVersion: {VERSION}\nSummary: {SUMMARY}\n"
            "License: MIT\nRequires-Python: >=3.10\n")
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
INFO = f"asymdpop-{VERSION}.dist-info"


def compile_executable() -> Path:
    if named := os.environ.get("ASYMDPOP_EXECUTABLE"):
        # pip's own command, for one, would start itself for ever.
        if not os.path.isfile(named) or not Path(named).read_bytes().startswith(b"\x7fELF"):
            raise SystemExit(f"ASYMDPOP_EXECUTABLE is {named}, which is no compiled program; name "
                             "the solver itself, such as build/asymdpop, or unset it")
        return Path(named)
    build = ROOT / "build"
    generator = ["-GNinja"] if shutil.which("ninja") and not build.exists() else []
    try:
        subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *generator], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "asymdpop", "--parallel",
                        str(len(os.sched_getaffinity(0)))], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        packages = (ROOT / "deploy/packages/build.txt").read_text(encoding="utf-8").splitlines()
        raise SystemExit(f"the solver could not be compiled: {error}\nOn Debian, install what it "
                         f"needs with: sudo apt-get satisfy '{', '.join(packages)}'") from None
    return build / "asymdpop"


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def metadata_files() -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: asymdpop\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    return {f"{INFO}/LICENSE": (ROOT / "LICENSE").read_bytes(),
            f"{INFO}/METADATA": METADATA.encode(),
            f"{INFO}/WHEEL": wheel.encode(),
            f"{INFO}/entry_points.txt": b"[console_scripts]\nasymdpop = asymdpop.__main__:main\n"}


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    """Without this, pip would compile the solver just to learn the package's name."""
    (Path(metadata_directory) / INFO).mkdir(parents=True, exist_ok=True)
    for name, content in metadata_files().items():
        (Path(metadata_directory) / name).write_bytes(content)
    return INFO


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    executable = "asymdpop/bin/asymdpop"
    files = {f"asymdpop/{path.name}": path.read_bytes()
             for path in sorted(PACKAGE.iterdir()) if path.is_file()}
    files[executable] = compile_executable().read_bytes()
    files |= metadata_files()
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{INFO}/RECORD"] = f"{record}{INFO}/RECORD,,\n".encode()

    wheel = Path(wheel_directory) / f"asymdpop-{VERSION}-{TAG}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == executable else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    def without_strays(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if entry.name.endswith(("__pycache__", ".key")) else entry

    stem = f"asymdpop-{VERSION}"
    with tarfile.open(Path(sdist_directory) / f"{stem}.tar.gz", "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{stem}/{source}", filter=without_strays)
        information = tarfile.TarInfo(f"{stem}/PKG-INFO")
        information.size = len(METADATA.encode())
        archive.addfile(information, io.BytesIO(METADATA.encode()))
    return f"{stem}.tar.gz"
