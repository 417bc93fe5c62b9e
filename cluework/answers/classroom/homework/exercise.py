"""Random problems of blackboard size, picked for showing as many of a method's rules as can be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import NamedTuple

from cluework.answers.classroom import choices, trace
from cluework.answers.classroom.lesson import is_vacuous, read_lesson
from cluework.answers.classroom.practice import MOST_ATOMS_IN_A_TABLE
from cluework.answers.job import Job
from cluework.answers.programs.stating import Stating
from cluework.answers.result import Result
from cluework.base.errors import Mistake
from cluework.base.phrase import math
from cluework.base.text import plural
from cluework.encoders.clausal import with_clauses
from cluework.logic.formula import AND, IFF, IMPLIES, OR, Atom, Compound, Formula, Not, holds, joined, show
from cluework.logic.problem import TooBigToShow
from cluework.reports.document import Block, Document, Heading, Lines, Slides, Table, Text
from cluework.solver.methods.catalogue import METHODS
from cluework.solver.methods.running import run_method
from cluework.solver.methods.step import Settings
from cluework.solver.methods.table import columns

_NAMES = "PQRABCDE"
_CANDIDATES, _MORE_FOR_EACH, _ROUNDS = 60, 8, 60


class Setting(NamedTuple):
    method: str
    result: str | None = None
    atoms: int | None = None
    seed: int = 1
    n: int = 1


class Exercise(NamedTuple):
    puzzle: str
    result: str
    steps: int


@dataclass(frozen=True, kw_only=True)
class ExerciseResult(Result):
    method: str
    seed: int
    exercises: tuple[Exercise, ...]


class _Candidate(NamedTuple):
    lines: Sequence[str]
    length: int
    rules: int


def exercises(job: Job, setting: Setting) -> ExerciseResult:
    """`setting.n` problems of about equal length, and a sheet with their key. A seed always gives the same ones."""
    method, random = METHODS[setting.method], Random(f"{setting.seed}")
    result = setting.result or "unsatisfiable"
    if not setting.result and setting.method != "resolution":
        result = random.choice(["satisfiable", "unsatisfiable"])
    atoms = setting.atoms or (4 if method.on_clauses else 3)
    if setting.method == "table" and atoms > MOST_ATOMS_IN_A_TABLE:
        message = f"a truth table of {2**atoms} rows is too long for an exercise"
        raise job.source.error([Mistake(None, message, f"The most is --atoms {MOST_ATOMS_IN_A_TABLE}.")])
    found: list[_Candidate] = []
    seen: set[frozenset[str]] = set()
    wanted = _CANDIDATES + _MORE_FOR_EACH * setting.n
    for _ in range(wanted * _ROUNDS):
        lines, formulas = _clauses(random, atoms) if method.on_clauses else _argument(random, atoms)
        if len(found) == wanted:
            break
        if frozenset(lines) in seen or _is_satisfiable(formulas, atoms) != (result == "satisfiable"):
            continue
        seen.add(frozenset(lines))
        if candidate := _tried(lines, setting.method, atoms, job):
            found.append(candidate)
    if len(found) < setting.n:
        message = f"only {plural(len(found), f'{result} exercise')} with {atoms} atoms could be found"
        raise job.source.error([Mistake(None, message, "Try another number of atoms.")])
    chosen = _alike(found, setting.n, 4 * atoms)
    texts = [_text(setting.method, each.lines) for each in chosen]
    made = tuple(Exercise(text, result, each.length) for text, each in zip(texts, chosen, strict=True))
    return ExerciseResult(
        method=setting.method, seed=setting.seed, exercises=made, _report=lambda _: _sheet(texts, setting, job)
    )


def _text(method: str, lines: Sequence[str]) -> str:
    """An exercise as a puzzle file, with its task in a comment on the first line."""
    question = "Does the conclusion follow?" if lines[-1].startswith("∴") else "Are these clauses satisfiable?"
    return "".join(f"{line}\n" for line in [f"# {question} Method: {METHODS[method].title}.", *lines])


def _is_satisfiable(formulas: Sequence[Formula], atoms: int) -> bool:
    rows = product(*[(number, -number) for number in range(1, atoms + 1)])
    return any(all(holds(formula, row) for formula in formulas) for row in rows)


def _atom(number: int) -> Atom:
    return Atom(number + 1, _NAMES[number])


def _clauses(random: Random, atoms: int) -> tuple[list[str], list[Formula]]:
    """Random clauses, as lines and as formulas. A unit or two starts the simple rules off; the rest force a split."""
    clauses: dict[str, Formula] = {}
    for _ in range(random.randint(atoms + 1, 2 * atoms + 2)):
        numbers = sorted(random.sample(range(atoms), min(atoms, random.choices([1, 2, 3], [1, 12, 5])[0])))
        literals: list[Formula] = [Not(atom) if random.random() < 0.5 else atom for atom in map(_atom, numbers)]
        clauses["{" + ", ".join(map(show, literals)) + "}"] = joined(OR, literals)
    return list(clauses), list(clauses.values())


def _argument(random: Random, atoms: int) -> tuple[list[str], list[Formula]]:
    """A random argument, as lines and as formulas. Among the formulas, the goal is negated."""

    def formula(size: int, unused: list[int]) -> Formula:
        if size == 1:
            made: Formula = _atom(unused.pop())
        else:
            left, connective = random.randint(1, size - 1), random.choices([AND, OR, IMPLIES, IFF], [3, 3, 5, 1])[0]
            made = Compound(connective, (formula(left, unused), formula(size - left, unused)))
        return Not(made) if random.random() < 0.22 else made

    sizes = [random.randint(2, min(3, atoms)) for _ in range(max(2, atoms - 1))] + [random.randint(1, 2)]
    *premises, goal = [formula(size, random.sample(range(atoms), size)) for size in sizes]
    return [*dict.fromkeys(map(show, premises)), f"∴ {show(goal)}"], [*premises, Not(goal)]


def _tried(lines: Sequence[str], name: str, atoms: int, job: Job) -> _Candidate | None:
    """How the method fares on the lines, read back as `trace` would. None if they make no good exercise."""
    problem = read_lesson(job._replace(source=job.source.rewritten("\n".join(lines))), Stating()).problem
    is_trivial = problem.goal is not None and any(problem.goal == formula for _, formula in problem.premises)
    if len(problem.atoms) < atoms or is_trivial or is_vacuous(problem, job.budget):
        return None
    if METHODS[name].on_clauses:
        problem, _ = with_clauses(problem)
    try:
        steps = run_method(name, problem, Settings(), job.budget)
    except TooBigToShow:
        return None
    if name == "table":
        parts = columns(problem)
        connectives = {part.connective for part in parts if isinstance(part, Not | Compound)}
        return _Candidate(lines, len(parts), len(connectives))
    return _Candidate(lines, len(steps), len({step.rule for step in steps}))


def _alike(candidates: Sequence[_Candidate], count: int, ideal: int) -> list[_Candidate]:
    """So many candidates of about one length, which is near the ideal, that show many rules."""

    def around(length: int) -> list[_Candidate]:
        return sorted(candidates, key=lambda each: (max(1, abs(each.length - length)), -each.rules))[:count]

    def merit(chosen: Sequence[_Candidate]) -> float:
        lengths = [each.length for each in chosen]
        shown = sum(each.rules - abs(each.length - ideal) / 4 for each in chosen) / count
        return shown - 2 * max(0, max(lengths) - min(lengths) - 2)

    return max(map(around, sorted({each.length for each in candidates})), key=merit)


def _sheet(texts: Sequence[str], setting: Setting, job: Job) -> Document:
    blocks: list[Block] = []
    key: list[Block] = []
    for number, text in enumerate(texts, 1):
        (task, *lines), title = text.splitlines(), f"Variant {number}" if len(texts) > 1 else "Exercise"
        shown = [", ".join(lines)] if lines[0].startswith("{") else lines
        blocks += [Heading(title), Text(task.removeprefix("# ")), Lines([*map(math, shown)])]
        solved = trace.trace(job._replace(source=job.source.rewritten(text)), choices.TraceRequest(setting.method))
        key += [Heading(f"Key: {title.lower()}", starts_a_page=True), *_on_one_page(solved._document()[1:])]
    return [*blocks, *key]


def _on_one_page(document: Document) -> Iterator[Block]:
    """The document with its steps as a list, since slides would take over the page."""
    for block in document:
        if isinstance(block, Slides):
            yield Table(None, [[Text(f"Step {n}", "muted"), each.text] for n, each in enumerate(block.slides, 1)])
            if block.beside:
                yield block.beside
        else:
            yield block
