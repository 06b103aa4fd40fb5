"""The `reach` command."""

import os
import signal
import sys
from typing import NoReturn

from ._reach import command_line


def main() -> NoReturn:
    """Makes the process what a native program's is, and hands it to the command line."""
    # Python's handler only sets a flag, which nothing would read.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The next file to be opened would take the place of a standard stream that is closed.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    os._exit(command_line(["reach", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
