"""Reads a DRAT proof, in text or in binary."""

from collections.abc import Iterator
from typing import IO

from cluework.solver.engine import ProofStep

_CHUNK = 1 << 20


def read_drat(file: IO[bytes]) -> Iterator[ProofStep]:
    """The steps of the file, in either form: python-sat asks CaDiCaL for text, and so far gets binary."""
    file.seek(0)
    start = file.read(_CHUNK)
    file.seek(0)
    # A deletion starts with 'd' in both forms, but only a binary one ends in a zero byte.
    if start.startswith(b"a") or b"\0" in start:
        return _binary_steps(file)
    return _text_steps(file)


def _text_steps(file: IO[bytes]) -> Iterator[ProofStep]:
    """`1 -2 0` adds a clause, `d 1 -2 0` deletes one, and `c` starts a comment."""
    for line in file:
        words = line.split()
        if not words or words[0].startswith(b"c"):
            continue
        deleted = words[0] == b"d"
        literals = words[1:-1] if deleted else words[:-1]
        yield ProofStep([int(literal) for literal in literals], deleted)


def _binary_steps(file: IO[bytes]) -> Iterator[ProofStep]:
    """Each step is 'a' or 'd', then literals as 2 * variable + sign in groups of 7 bits, then a zero byte."""
    rest = b""
    while chunk := file.read(_CHUNK):
        *steps, rest = (rest + chunk).split(b"\0")
        for step in steps:
            clause, number, shift = [], 0, 0
            for byte in step[1:]:
                number |= (byte & 0x7F) << shift
                shift += 7
                if byte < 0x80:
                    clause.append(-(number >> 1) if number & 1 else number >> 1)
                    number = shift = 0
            yield ProofStep(clause, deleted=step[:1] == b"d")
