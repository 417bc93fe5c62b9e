"""Runs cluework beside its peers and checks every answer. Needs `pip install '.[benchmarks]'`, on Linux or macOS."""

import argparse
import json
import random
import re
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from classic_problems import run_classics
from counts import COUNTS
from grids import grids
from measure import Entrant, header, race, row, run_once, versus
from programs import programs

from puzzles import Answer, Workload, colouring, workloads

HERE = Path(__file__).parent
PATIENCE = 20


class Bench:
    def __init__(self, folder: Path, seed: int, runs: int, only: str) -> None:
        self.folder, self.seed, self.runs, self.only = folder, seed, runs, only

    def file(self, suffix: str, text: str) -> str:
        path = self.folder / f"{len(list(self.folder.iterdir()))}.{suffix}"
        path.write_text(text, encoding="utf-8")
        return str(path)

    def peer(self, name: str, data: Any) -> list[str]:
        return [str(HERE / "peers" / f"with_{name}.py"), self.file("json", json.dumps(data))]

    def ours(self, work: Workload, *flags: str) -> Entrant:
        arguments = ["solve", self.file("puz", work.puz), "--json", "--count" if work.counts else "--quick", *flags]
        return cluework(arguments, partial(judge, work, our_answer))

    def puzzles(self) -> None:
        contests = []
        for work in (work for work in workloads(self.seed) if self.only in work.name):
            clingo = ["-m", "clingo", self.file("lp", work.asp), *(["0", "--quiet"] if work.counts else [])]
            cpmpy = self.peer("cpmpy", [*work.model, work.counts])
            peers = Entrant(clingo, partial(judge, work, clingo_answer)), Entrant(cpmpy, partial(judge, work, None))
            contests.append((work.name, [self.ours(work), *peers]))
        versus(["clingo", "CPMpy"], contests, self.runs)

    def classics(self) -> None:
        run_classics(self.only, self.runs)

    def grids(self) -> None:
        header("Grid", "Clauses", "Seconds", "Peak MB")
        for name, text, is_right in (grid for grid in grids(self.seed) if self.only in grid[0]):
            arguments = ["solve", self.file("puz", text), "--json", "--stats"]
            check = partial(lambda is_right, out: is_right(json.loads(out)["solutions"][0]), is_right)
            (timing,) = race([cluework(arguments, check)], self.runs)
            row(
                name,
                f"{json.loads(timing.output)['stats']['counts']['clauses']:,}",
                timing.seconds,
                round(timing.megabytes),
            )

    def counting(self) -> None:
        header("Seconds", "cluework", "Ganak", "÷ Ganak")
        ratios = []
        for name, text, count in (each for each in COUNTS if self.only in each[0]):
            path, is_right = self.file("puz", text), partial(lambda count, out: our_answer(out, True) == count, count)
            (ours,) = race([cluework(["solve", path, "--count", "--json"], is_right)], self.runs)
            clauses = self.file("cnf", run_once(cluework(["encode", path, "--to", "dimacs"], bool)).output)
            ganak = Entrant(
                [str(HERE / "peers/with_ganak.py"), clauses, str(PATIENCE)], ("", f"{count}\n").__contains__
            )
            if (theirs := run_once(ganak)).output:
                ratios.append(ours.seconds / theirs.seconds)
            row(name, ours.seconds, *([theirs.seconds, ratios[-1]] if theirs.output else [f"over {PATIENCE}", ""]))
        row("Geometric mean, where both finish", "", "", statistics.geometric_mean(ratios) if ratios else "")

    def startup(self) -> None:
        zebra = cluework(["solve", str(HERE.parent / "puzzles/zebra.puz")], lambda text: "with japanese" in text)
        baseline = Entrant(["-c", "import pyparsing"], lambda text: not text)
        versus(["import pyparsing"], [("The zebra", [zebra, baseline])], 4 * self.runs + 1)

    def programs(self) -> None:
        contests = []
        for name, text, model in (program for program in programs(self.seed) if self.only in program.name):
            ours = cluework(["check", self.file("prog", text), "--json"], lambda out: '"status": "safe"' in out)
            contests.append((name, [ours, Entrant(self.peer("z3", model), "safe\n".__eq__)]))
        versus(["Z3"], contests, self.runs)

    def dp(self) -> None:
        rng, contests = random.Random(self.seed), []
        for n in (100, 110, 120, 130, 140, 150):
            clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, n + 1), 3)] for _ in range(round(4.26 * n))]
            path = self.file("cnf", f"p cnf {n} {len(clauses)}\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses))
            verdict = run_once(cluework(["sat", path, "--engine", "cadical"], bool)).output.partition("\n")[0]
            agrees = partial(lambda verdict, text: text.startswith(verdict), verdict)
            sympy = Entrant([str(HERE / "peers/with_sympy.py"), path], agrees)
            name = f"3-SAT, {n} variables, {verdict[2:].lower()}"
            contests.append((name, [cluework(["sat", path, "--engine", "dp"], agrees), sympy]))
        versus(["sympy"], contests, self.runs)

    def scaling(self) -> None:
        header("6-colouring", "Clauses", "Reading to encoding, s", "Whole, s", "Peak MB")
        sizes = (2200, 22_000)
        entrants = [self.ours(colouring("", n, 5 * n, 6, random.Random(self.seed)), "--stats") for n in sizes]
        for nodes, timing in zip(sizes, race(entrants, self.runs), strict=True):
            stats = json.loads(timing.output)["stats"]
            seconds = sum(stats["seconds"][stage] for stage in ("reading", "grounding", "encoding"))
            row(f"{nodes:,} nodes", f"{stats['counts']['clauses']:,}", seconds, timing.seconds, round(timing.megabytes))

    def authoring(self) -> None:
        header("`explain`", "Moves", "Words", "Moves with over 3 clues", "Seconds", "With `--json`")
        for name in ("zebra", "newspaper", "sudoku"):
            row(f"`{name}.puz`", *self.story(str(HERE.parent / f"puzzles/{name}.puz")))
        theme, stories = str(HERE / "stories/theme.puz"), []
        for seed in range(self.seed, self.seed + 9):
            made = run_once(cluework(["generate", theme, "--clues", "--seed", str(seed)], bool)).output
            stories.append(self.story(self.file("puz", made), runs=1))
        row("Nine minimal 6 by 6 logic grids, median", *map(statistics.median, zip(*stories, strict=True)))
        for name in ("slitherlink", "akari", "nurikabe"):
            row(f"{name.capitalize()} 10 by 10", *self.story(str(HERE / f"stories/{name}.puz")))
        header("`generate`", "Seconds")
        for arguments in ("street", "street --difficulty hard", "sudoku", "slitherlink --difficulty moderate"):
            (timing,) = race([cluework(["generate", *arguments.split()], lambda text: "Generated" in text)], self.runs)
            row(f"`{arguments}`", timing.seconds)

    def story(self, path: str, runs: int | None = None) -> tuple[int, int, int, float, float]:
        entrants = [cluework(["explain", path, *flags], lambda text: "unique" in text) for flags in ([], ["--json"])]
        text, data = race(entrants, runs or self.runs)
        moves = json.loads(data.output)["story"]
        words, many = sum(len(move["text"].split()) for move in moves), sum(len(move["clues"]) > 3 for move in moves)
        return len(moves), words, many, text.seconds, data.seconds


def cluework(arguments: list[str], is_right: Callable[[str], bool]) -> Entrant:
    return Entrant(["-m", "cluework", *arguments], is_right)


def judge(work: Workload, read: Callable[[str, bool], Answer] | None, text: str) -> bool:
    return work.is_right(read(text, work.counts) if read else json.loads(text))


def our_answer(text: str, counts: bool) -> Answer:
    result = json.loads(text)
    return (
        int(result["count"]) if counts else None if result["status"] == "none" else [*result["solutions"][0].values()]
    )


def clingo_answer(text: str, counts: bool) -> Answer:
    if counts:
        return int(re.findall(r"Models +: (\d+)\n", text)[0])
    atoms = sorted([*map(int, arguments.split(","))] for arguments in re.findall(r"\bx\((.*?)\)", text))
    return None if "UNSATISFIABLE" in text else [atom[-1] for atom in atoms]


GROUPS = ("puzzles", "classics", "grids", "counting", "startup", "programs", "dp", "scaling", "authoring")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--group", action="append", choices=GROUPS, help="by default, all")
    parser.add_argument("--only", default="", metavar="TEXT", help="the puzzles and programs whose name holds this")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.seed, options.runs, options.only)
        for group in options.group or GROUPS:
            getattr(bench, group)()


if __name__ == "__main__":
    main()
