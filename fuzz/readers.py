"""Fuzzes one reader with atheris. Any exception other than `SourceError` is a fault.

    pip install atheris
    python fuzz/readers.py puzzle|program|dimacs CORPUS_FOLDER -max_total_time=600

Put a shrunk failure (`-minimize_crash=1`) in `tests/dsl/test_fuzz.py`.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["cluework"]):
    from cluework.answers.dimacs.sat import sat
    from cluework.answers.job import Job
    from cluework.answers.programs.check import check
    from cluework.answers.puzzles.solve.solve import solve
    from cluework.answers.puzzles.solve.wanted import Wanted
    from cluework.base.budget import Budget
    from cluework.base.errors import SourceError
    from cluework.base.limits import Limits
    from cluework.base.source import decode
    from cluework.dsl.program.options import Reading

COMMANDS = {
    "puzzle": lambda job: solve(job, Wanted()),
    "program": lambda job: check(job, Reading(overflow=True), 2),
    "dimacs": sat,
}
# Small limits keep the fuzzer in the readers and the encoders, and out of the search.
LIMITS = Limits(max_unknowns=300, max_steps=20_000, max_clauses=3000)


def seed_corpus(language: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    if language == "dimacs":
        (folder / "seed").write_bytes(b"c note\np cnf 3 3\n1 -2 0\n2 3\n0\n-1 0\n%\n0\n")
    pattern = {"puzzle": "*.puz", "program": "*.prog"}.get(language, "*.cnf")
    for example in (Path(__file__).parent.parent / "puzzles").rglob(pattern):
        (folder / f"{example.parent.name}-{example.name}").write_bytes(example.read_bytes())


def main() -> None:
    language = sys.argv.pop(1)
    seed_corpus(language, Path(sys.argv[1]))

    def try_input(data: bytes) -> None:
        try:
            str(COMMANDS[language](Job(decode(data, "input"), Budget(0.2, LIMITS), "dp", {})))
        except SourceError as error:
            str(error)

    atheris.Setup(sys.argv, try_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
