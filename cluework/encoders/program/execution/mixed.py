"""The rules that take a loop by the invariants that the user gave it, and unroll all else.

`Mixed` holds a `Hoare` and an `Unrolling` for the same form, and only chooses between them.
"""

from collections.abc import Sequence

from cluework.dsl.program import tree
from cluework.encoders.program.execution.hoare import Hoare
from cluework.encoders.program.execution.memory import Argument
from cluework.encoders.program.execution.shortcuts import Runner
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.execution.unrolling import Unrolling
from cluework.encoders.program.terms.terms import Term


class Mixed:
    """Rules by which each loop with invariants goes by those; or only the `subject`, outside its own claims."""

    def __init__(self, form: SingleAssignment, runner: Runner | None, subject: tree.Loop | None = None) -> None:
        self.form, self.subject = form, subject
        self.hoare, self.unrolling = Hoare(form, None, {}, 0), Unrolling(form, runner)

    def loop(self, loop: tree.Loop) -> None:
        """Takes the loop by Hoare's rule, or unrolls it."""
        runs = self.form.runs
        is_the_subject = loop is self.subject and runs.checking == "check" and not runs.phase
        if loop.invariants and (self.subject is None or is_the_subject):
            self.hoare.loop(loop)
        else:
            self.unrolling.loop(loop)

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        """Unrolls the call."""
        return self.unrolling.call(node, arguments)
