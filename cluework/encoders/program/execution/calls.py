"""The steps of a call, which all rules share: passing the arguments, copying old values, running the body.

`Calls` holds the inlined calls that are open. It asks the form to execute bodies and claims, and the form's `Memory`
and `Jumps` to keep each call's variables and labels apart.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from cluework.dsl.program import tree
from cluework.encoders.program.execution.memory import Argument, Reference
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.terms.terms import Term


class Calls:
    def __init__(self, form: SingleAssignment) -> None:
        self.form, self.memory = form, form.memory
        self._open: dict[tree.Function, list[tuple[Term, int]]] = {}
        """For each: the path at its start, and how many of the calls down to it a run might not have made."""

    def nesting(self, function: tree.Function) -> int:
        """How many inlined calls of this function are open."""
        return len(self._open.get(function, ()))

    def unknown_nesting(self, function: tree.Function) -> int:
        """Of the open calls of this function and a new one, how many a run might not have made."""
        if not self._open.get(function):
            return 1
        path, unknown = self._open[function][-1]
        return unknown if path is self.memory.state.path and function not in self.form.bounds.counted else unknown + 1

    def is_worth_inlining(self, function: tree.Function) -> bool:
        """Whether a proof should inline it: a first call, and a few more that each of its runs is sure to make."""
        return self.unknown_nesting(function) == 1 and self.nesting(function) < self.form.bounds.known

    def inline(self, node: tree.Call, arguments: Sequence[Argument], run_body: Callable[[tree.Function], None]) -> Term:
        """Writes the call out, and gives its result. `run_body` is the one below, or that with a proof's claims."""
        form, function = self.form, node.function
        form.spend()
        entry = self.memory.state.path, self.unknown_nesting(function)
        self._open.setdefault(function, []).append(entry)
        with self.activation(node, arguments):
            form.execute(node.setup or ())
            if self.memory.is_dead:
                self._open[function].pop()
                return self.result_of(node)
            self.memory.remember(function.olds)
            if node.is_entry:
                for claim in function.requires:
                    form.execute([tree.Evaluate(tree.Assume(claim.condition, claim.check.span), claim.check.span)])
            else:
                form.claim(function.requires)
            run_body(function)
            self._open[function].pop()
            return self.result_of(node)

    @contextmanager
    def activation(self, node: tree.Call, arguments: Sequence[Argument]) -> Iterator[None]:
        """Inside it the call is open, and the parameters have these values."""
        function, memory = node.function, self.memory
        last_exit = function.exit if node.is_entry and not function.ensures else None
        with memory.in_call(node.number), self.form.jumps.in_call(last_exit):
            for parameter, argument in zip(function.parameters, arguments, strict=False):
                if isinstance(argument, Reference):
                    memory.references[parameter] = argument
                else:
                    memory.declare(parameter, [argument])
            yield

    def run_body(self, function: tree.Function) -> None:
        """Executes the body of the open call, gathers the runs that return, and asserts what it ensures."""
        form, start = self.form, self.form.jumps.start()
        if function.result:
            self.memory.declare(function.result, None)
        form.execute(function.body)
        form.jumps.land(function.exit, start)
        form.claim(function.ensures)

    def result_of(self, node: tree.Call) -> Term:
        """What the open call returns, or 0 if nothing will use that."""
        result = node.function.result
        if result is None or node.is_entry or self.memory.is_dead:
            return self.form.terms.constant(0, node.type)
        return self.memory.read(self.memory.slot(result))
