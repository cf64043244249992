"""Small C libraries that are loaded into a party, to watch or disturb its calls."""

import os
import subprocess
from pathlib import Path


def environment_with(test, name):
    """An environment that preloads NAME.c of this folder."""
    shim = test.folder / f"{name}.so"
    source = Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", shim, source], check=True)
    return os.environ | {"LD_PRELOAD": str(shim)}
