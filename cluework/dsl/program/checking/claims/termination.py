"""Checks each recursive call against the variant of its function."""

from collections.abc import Mapping

from cluework.base.errors import Mistake
from cluework.dsl.program import tree
from cluework.dsl.program.checking.claims.contracts import ContractChecker, Variant
from cluework.dsl.program.ctypes import VOID
from cluework.dsl.program.effects import Effects, calls_in


def guard_recursion(checker: ContractChecker, variants: Mapping[tree.Function, Variant], effects: Effects) -> None:
    """Gives a guard to each call that may lead back to its caller, where both functions have a variant.

    The caller notes its own measure as it starts. The guard takes that and the call's arguments, and claims that the
    callee's measure is smaller.
    """
    for caller, (measure, check) in variants.items():
        cycle = {each for each in effects.reached_from(caller) if caller in effects.reached_from(each)}
        calls = [call for call in calls_in(caller.body) if call.function in cycle and call.function in variants]
        if any(caller in {call.function, *effects.reached_from(call.function)} for call in calls_in([measure.node])):
            checker.mistakes.append(Mistake(check.span, f"the variant of '{caller.name}' cannot call on that function"))
            continue
        if not calls:
            checker.checks = {key: each for key, each in checker.checks.items() if each is not check}
            continue
        noted = tree.Symbol("variant", measure.node.type, role="hidden")
        caller.body = (tree.Declare(noted, (measure.node,), check.span), *caller.body)
        for call in calls:
            earlier = tree.Symbol("old variant", noted.type, role="hidden")
            claim = checker.falls(Variant(variants[call.function].measure, check), earlier)
            checker.contracts.append(claim)
            parameters, body = (earlier, *call.function.parameters), (tree.Evaluate(claim, check.span),)
            guard = tree.Function("", call.span, parameters, None, tree.Label("return"), body=body, origin="helper")
            assert isinstance(call.guards, list)
            call.guards.append(
                tree.Call(guard, (tree.read_of(noted, call.span),), next(checker.numbers), call.span, VOID)
            )
        if cycle <= variants.keys() and not any(
            call.function in cycle for call in calls_in([*caller.requires, *caller.ensures])
        ):
            caller.variant = check
