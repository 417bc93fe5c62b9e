"""The flags that decide which formula a program is put as."""

from typing import NamedTuple

from cluework.dsl.program.options import Reading


class Stating(NamedTuple):
    """`goal` counts the program's checks, and `unwind` is the depth to unroll to."""

    reading: Reading = Reading()
    goal: int | None = None
    unwind: int | None = None
