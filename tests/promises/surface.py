"""Describes what the installed cluework promises: its verdicts, JSON keys, flags and Python signatures.

To record a release, install it, copy its examples to `COMMIT/examples`, and run: python surface.py COMMIT
Files as users store them go in `examples/stored`, and `COMMIT/further.txt` has the commands that open them.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import sys
from pathlib import Path

import cluework
from cluework.cli.commands import commands, run

COMMAND_BY_SUFFIX = {".puz": "solve", ".prog": "check", ".cnf": "sat"}
# Between them, these and the examples reach every key and every exit status of a finished run.
FURTHER_RUNS = [
    "solve queens.puz --count -D n=6",
    "solve queens.puz -n 2 --stats",
    "solve zebra.puz -D n=1",
    "solve max3.prog",
    "check absolute.prog --overflow",
    *(
        f"{command} {name}.puz"
        for command in ("explain", "review")
        for name in ("fair", "clash", "argument", "knights")
    ),
    "generate queens.puz --given queen -D n=5",
    *(f"trace argument.puz --method {name}" for name in ("dp", "dpll", "watched", "cdcl", "formulas", "resolution")),
    *(f"trace five_clauses.puz --method {name}" for name in ("cdcl", "table", "tree", "combo", "compare")),
    *(f"encode argument.puz --steps --to {form}" for form in ("ground", "nnf", "cnf", "dnf", "tseitin", "dimacs")),
    "encode branches.prog --to vc",
    "examples",
    "examples zebra",
]
VERDICT_KEYS = {"status", "result", "count", "objective", "optimal", "values", "inputs", "undetermined", "solution"}
# These hold the user's own names as keys.
FREE_KEYS = {"solutions", "solution", "countermodel", "inputs", "values", "undetermined", "given", "models", "row"}
FREE_KEYS |= {"names", "seconds", "counts"}


def runs(folder):
    examples, further = folder / "examples", folder / "further.txt"
    paths = [path.relative_to(examples) for path in sorted([*examples.glob("*.*"), *examples.glob("grids/*")])]
    own = further.read_text(encoding="utf-8").splitlines() if further.exists() else []
    return [*(f"{COMMAND_BY_SUFFIX[path.suffix]} {path.as_posix()}" for path in paths), *FURTHER_RUNS, *own]


def outcome(line, examples):
    printed = io.StringIO()
    with contextlib.chdir(examples), contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        status = run([*line.split(), "--json"])
    data = json.loads(printed.getvalue())
    return {"exit": status, "verdict": verdict(data), "keys": sorted(set(keys(data)))}


def verdict(data):
    """What a later release may not change. Which of several solutions comes first, it may."""
    found = {key: data[key] for key in data if key in VERDICT_KEYS}
    if data.get("status") == "unique" and "solutions" in data:
        found["solutions"] = data["solutions"]
    if "seed" in data:
        found.pop("solution", None)
    for key in ("questions", "checks"):
        if data.get(key):
            found[key] = [verdict(part) for part in data[key]]
    if any("illegal_move" in row for row in data.get("rows") or ()):
        found["marks"] = [[row[key] for key in ("status", "moves", "hints")] for row in data["rows"]]
    return found


def keys(data, path=""):
    """Each as its path and its type: `checks.line: int`."""
    if isinstance(data, list):
        for item in data:
            yield from keys(item, path)
    elif isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}{key}: {type(value).__name__}"
            if key not in FREE_KEYS:
                yield from keys(value, f"{path}{key}.")


def flags():
    """`solve --engine`, and `solve --engine dp` for each choice. A flag without a value ends in `!`."""
    for name, command in commands.commands.items():
        for parameter in command.params:
            for spelling in parameter.opts:
                yield f"{name} {spelling}!" if getattr(parameter, "is_flag", False) else f"{name} {spelling}"
                yield from (f"{name} {spelling} {choice}" for choice in getattr(parameter.type, "choices", ()))


def signatures():
    for name in cluework.__all__:
        yield name
        thing = getattr(cluework, name)
        if inspect.isfunction(thing):
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                position = "by keyword" if parameter.kind >= parameter.KEYWORD_ONLY else f"at {place}"
                default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
                yield f"{name}({parameter.name}{default}) {position}"
    yield from (f"option {name}" for name in cluework.api.Options.__annotations__)


def attributes(value, path):
    """What a caller can reach from a result. Tuples can be unpacked, so they keep their length and order too."""
    if hasattr(value, "_fields"):
        yield f"{path} is ({', '.join(value._fields)})"
        names = value._fields
    elif dataclasses.is_dataclass(value):
        names = [name for name in dir(value) if not name.startswith("_")]
    else:
        names = []
        for item in value if isinstance(value, tuple) else ():
            yield from attributes(item, path)
    for name in names:
        yield f"{path}.{name}"
        yield from attributes(getattr(value, name), f"{path}.{name}")


def results(examples):
    calls = [("solve", "zebra.puz"), ("solve", "clash.puz"), ("solve", "argument.puz"), ("check", "midpoint.prog")]
    calls += [("explain", "fair.puz"), ("review", "manor.puz"), ("review", "argument.puz")]
    for function, name in calls:
        yield from attributes(getattr(cluework, function)(examples / name), function)
    yield from attributes(cluework.trace(examples / "five_clauses.puz", method="resolution"), "trace")
    yield from attributes(cluework.generate(examples / "queens.puz", given="queen", define={"n": 5}), "generate")
    try:
        cluework.solve("p and")
    except cluework.SourceError as error:
        yield from attributes(error.errors, "SourceError.errors")


def python_surface(examples):
    return sorted({*signatures(), *results(examples)})


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent / sys.argv[1]
    examples = folder / "examples"
    lines = [json.dumps({"run": line, **outcome(line, examples)}) for line in runs(folder)]
    for name, listed in {"runs.jsonl": lines, "flags.txt": flags(), "python.txt": python_surface(examples)}.items():
        (folder / name).write_text("".join(f"{line}\n" for line in listed), encoding="utf-8")
