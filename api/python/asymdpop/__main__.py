"""`python -m asymdpop`, and the `asymdpop` command that pip installs, become the executable."""

import os
import signal
import sys

from ._errors import Error
from ._executable import find_executable


def main() -> None:
    try:
        executable = find_executable()
    except Error as error:
        sys.exit(f"error: {error}")
    # If that named this very command, its second start takes the package's own executable.
    os.environ.pop("ASYMDPOP_EXECUTABLE", None)
    # Python ignores these, and the executable would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(executable, [executable, *sys.argv[1:]])


if __name__ == "__main__":
    main()
