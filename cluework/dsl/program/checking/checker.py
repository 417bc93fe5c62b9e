"""From source text to a checked program."""

from collections.abc import Mapping

from cluework.base.budget import Budget
from cluework.base.errors import SourceError
from cluework.base.source import Source
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking.assembling import assembled
from cluework.dsl.program.checking.unit import Options, read_unit
from cluework.dsl.program.options import Reading


def read_program(source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget) -> tree.Program:
    """Reads and checks a program, or raises `SourceError`. `overrides` are the values that `-D` gives."""
    with source.reporting(), budget.stage("reading"):
        warnings = list(source.warnings)
        try:
            return _read(source, reading, overrides, budget, reads_headers=True)
        except SourceError as error:
            if not source.included:
                raise
            # A header may hold structs or pointers that the program never needs.
            source.warnings[:] = warnings
            return _without_headers(error, source, reading, overrides, budget)


def _without_headers(
    error: SourceError, source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget
) -> tree.Program:
    """The program read without its headers, if nothing in them can matter. Otherwise it raises the error."""
    first = error.errors[0]
    try:
        program = _read(source, reading, overrides, budget, reads_headers=False)
    except SourceError:
        raise error from None
    nodes = walk.everything_in([node for function in program.functions for node in function.body])
    if not program.is_straight or any(isinstance(node, tree.Unknown) for node in nodes):
        raise error  # What it calls may be defined there.
    if program.functions and any("/*@" in file.text or "//@" in file.text for _, file in source.included):
        raise error  # So may a contract.
    cause = f"{first.file}:{first.line}: {first.message}"
    source.warn(None, f"the headers were left out, since they could not be read: {cause}")
    return program


def _read(
    source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget, reads_headers: bool
) -> tree.Program:
    return assembled(read_unit(source, Options(reading, overrides, budget, reads_headers)))
