"""A quick, seeded cousin of `fuzz/readers.py`: damaged examples give a result or a clear error, and nothing else."""

import os
import random
import re

import pytest
from conftest import ROOT

from cluework.dsl.puzzle import built_ins
from cluework.dsl.puzzle.vocabulary import spellings, words

SAMPLES = {
    "solve": [path.read_text(encoding="utf-8") for path in sorted((ROOT / "puzzles").glob("*.puz"))],
    "check": [path.read_text(encoding="utf-8") for path in sorted((ROOT / "puzzles").glob("*.prog"))],
    "sat": ["c note\np cnf 3 3\n1 -2 0\n2 3\n0\n-1 0\n%\n0\n"],
}
SPARE = [
    *words.RESERVED,
    *built_ins.BUILT_INS,
    *words.OPERATORS,
    *spellings.symbols(),
    *["$", "\\neg", "\\overline{", "\u0305", "𝑝", "v", "therefore", "\n---\n", "\t", "∀x"],
    *"()[]{},:;.\"'#\\\n0",
    "-1",
    "99999999999",
    "bool",
    "²",
    "٣",
]
LIMITS = ["--max-unknowns", 300, "--max-steps", 20_000, "--max-clauses", 3000, "--timeout", 0.3]


def damaged(text, rng):
    pieces = re.findall(r"\s+|\w+|\S", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        pieces[at : at + rng.choice([0, 1, 1, 1, 3])] = [rng.choice(rng.choice([pieces, pieces, SPARE, [""]]))]
    return "".join(pieces)


@pytest.mark.parametrize("command", ["solve", "check", "sat", "explain", "review", "trace"])
def test_damaged_examples(command, cli):
    rng, statuses = random.Random(command), set()
    for _ in range(int(os.environ.get("CLUEWORK_SEEDS", "100"))):
        text = damaged(rng.choice(SAMPLES.get(command, SAMPLES["solve"])), rng)
        status, out, err = cli(command, "-", *LIMITS, stdin=text)
        statuses.add(status)
        assert "error: " in err if status == 2 else out, text
        assert "Expected " not in err, text
    assert {2} < statuses <= {0, 1, 2, 3, 10, 20}
