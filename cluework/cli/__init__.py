"""The `cluework` command."""

import gc
import sys
from typing import NoReturn


def main() -> NoReturn:
    # The work makes millions of small objects and few cycles, so frequent collection only costs time.
    gc.set_threshold(1_000_000, 100, 1000)
    sys.set_int_max_str_digits(0)
    try:
        from cluework.cli.commands import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    gc.freeze()
    sys.exit(status)
