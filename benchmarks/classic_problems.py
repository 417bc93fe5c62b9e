"""The problems in `classics/`, each written as a user of cluework, CPMpy and clingo would write it.

The first line of a `.puz` says what is asked and has the right answer.
"""

import json
import re
import statistics
from functools import partial
from pathlib import Path

from measure import Entrant, header, race, row

FOLDER = Path(__file__).parent / "classics"
PATIENCE = 20
WITHOUT_THE_EXTRA = "import sys; sys.modules['ortools'] = None; from cluework.cli import main; main()"
ASKED = {"sat": "one solution", "count": "count", "opt": "optimum", "plan": "shortest plan"}


def ours_is_right(mode: str, wanted: str, text: str) -> bool:
    result = json.loads(text)
    if mode == "sat":
        return bool(result["solutions"]) == (wanted == "sat")
    if mode == "plan":
        return [*result["defined"].values()] == [int(wanted)]
    return result["count" if mode == "count" else "objective"] == int(wanted) and result["stopped"] is None


def clingo_is_right(mode: str, wanted: str, text: str) -> bool:
    if mode == "sat":
        return ("UNSATISFIABLE" not in text) == (wanted == "sat") and "SATISFIABLE" in text
    # clingo maximises by minimising the negative.
    return re.search(rf"^{'Models' if mode == 'count' else 'Optimization'} *: -?{wanted}$", text, re.M) is not None


def entrants(path: Path) -> tuple[str, dict[str, Entrant]]:
    found = re.search(r"mode: (\w+) \| expect: (\S+) \| flags: ?(.*)", path.read_text(encoding="utf-8"))
    assert found, path
    mode, wanted, flags = found.groups()
    arguments = ["solve", str(path), "--json", "--count" if mode == "count" else "--quick", *flags.split()]
    is_right = partial(ours_is_right, mode, wanted)
    all_of_them = {
        "with": Entrant(["-m", "cluework", *arguments], is_right, PATIENCE),
        "without": Entrant(["-c", WITHOUT_THE_EXTRA, *arguments], is_right, PATIENCE),
        "CPMpy": Entrant(["-P", str(path.with_suffix(".py"))], lambda text: f"ANSWER {wanted}\n" in text, PATIENCE),
    }
    if path.with_suffix(".lp").exists():
        clingo = ["-m", "clingo", str(path.with_suffix(".lp")), "-q", *(["0"] if mode == "count" else [])]
        all_of_them["clingo"] = Entrant(clingo, partial(clingo_is_right, mode, wanted), PATIENCE)
    return mode, all_of_them


def shifted_mean(seconds: list[float]) -> float:
    """The geometric mean with a second added to each, as is usual for solvers, so that start-up does not decide it."""
    return statistics.geometric_mean(each + 1 for each in seconds) - 1


def run_classics(only: str, runs: int) -> None:
    header("Seconds", "Asked", "cluework", "Without the extra", "CPMpy", "clingo")
    times: list[dict[str, float]] = []
    for path in (path for path in sorted(FOLDER.glob("*.puz")) if only in path.stem):
        mode, contest = entrants(path)
        times.append({name: each.seconds for name, each in zip(contest, race([*contest.values()], runs), strict=True)})
        cells = [f"over {PATIENCE}" if seconds >= PATIENCE else seconds for seconds in times[-1].values()]
        row(f"`{path.stem}`", ASKED[mode], *cells, *[""] * (4 - len(cells)))
    for peer in ("CPMpy", "clingo"):
        if both := [each for each in times if peer in each]:
            ours, bare, theirs = (shifted_mean([each[name] for each in both]) for name in ("with", "without", peer))
            row(f"Mean ÷ {peer}'s", "", ours / theirs, bare / theirs, "", "")
