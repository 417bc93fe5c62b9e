"""The `cluework` command. Start with `commands.py`, which picks a command and turns a failure into an exit status.

`session.py` reads the flags that all commands share, and `output.py` writes results. `progress.py` shows a long run at
work, and `magic.py` serves notebooks. Each other file has the commands of one audience.
"""

import atexit
import gc
import os
import sys
from typing import NoReturn


def main() -> NoReturn:
    """Runs the command in `sys.argv`, and ends the process with its exit status."""
    # The work makes millions of small objects and few cycles, so frequent collection only costs time.
    gc.set_threshold(1_000_000, 100, 1000)
    sys.set_int_max_str_digits(0)
    try:
        from cluework.cli.commands import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    except (OSError, ValueError, AttributeError):
        sys.exit(status)
    # Everything is written and closed by now. Taking the interpreter apart would only cost time.
    atexit._run_exitfuncs()
    os._exit(status)
