"""Counts the models of a DIMACS file from `cluework encode`, as they differ on the variables that it names."""

import re
import signal
import sys
from pathlib import Path

import pyganak

signal.alarm(int(sys.argv[2]))  # Ganak takes no time limit, so the signal ends the process.
text = Path(sys.argv[1]).read_text(encoding="utf-8")
counter = pyganak.Counter()
for line in text.splitlines():
    if not line.startswith(("c", "p")):
        counter.add_clause([int(word) for word in line.split()[:-1]])
counter.set_sampling_set([int(number) for number in re.findall(r"^c (\d+) ", text, re.MULTILINE)])
print(counter.count())
