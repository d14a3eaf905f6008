"""What a dialect has found in the text, and the System that it makes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from solver.engine.polynomials import to_text
from solver.engine.system import System
from solver.formats.evaluation import Evaluator, Relation, Value
from solver.formats.expansion import Terms, unpacked
from solver.formats.names import PI, appearance, natural_key
from solver.formats.source import OrderError, Source, quoted
from solver.formats.tokens import Node

_FAMOUS = dict.fromkeys("iIj", "the imaginary unit") | dict.fromkeys("eE", "Euler's number")


@dataclass(frozen=True)
class Draft:
    evaluator: Evaluator
    statements: Sequence[tuple[Value, int]]
    """Polynomials, relations and lists of them, each with its place."""
    declared: Sequence[Node] = ()
    """The variables in their order, if the text gives them."""
    used: Sequence[str] | None = None
    """The variables that the statements mention, if that is not all that the text does."""
    constants: Mapping[str, str] = field(default_factory=lambda: PI)
    """Names that are no variables unless they are declared, each with its refusal."""
    undeclared: str = "is not among the declared variables. Add it to them, or correct it."


def assemble(draft: Draft, order: Sequence[str] | None) -> System:
    source, algebra = draft.evaluator.source, draft.evaluator.algebra
    equations, divisors = _equations_and_conditions(draft)
    variables = _variables(draft)
    if not equations:
        raise source.error(draft.statements[0][1] if draft.statements else 0, "There are no equations in the input.")
    if not variables:
        raise source.error(draft.statements[0][1], "There are no variables in the input, so there is nothing to solve.")
    if order:
        variables = _reordered(variables, order)
    index = {name: place for place, name in enumerate(algebra.first_use)}
    indices = [index[name] for name in variables]
    system = System(
        tuple(variables),
        tuple(unpacked(terms, indices, len(index)) for terms in equations),
        tuple(unpacked(algebra.divisors[divisor], indices, len(index)) for divisor in divisors),
        algebra.has_decimals,
    )
    for divisor, condition in zip(divisors, system.nonzero, strict=True):
        shown = quoted(to_text(condition, variables)) if len(condition) < 20 else "this polynomial"
        source.notice(algebra.divisor_places[divisor], f"Solutions where {shown} is zero are left out.", "nonzero")
    return system


def check_limits(draft: Draft) -> None:
    """The refusals of `assemble` for a limit, without building the system."""
    _equations_and_conditions(draft)
    _variables(draft)


def _equations_and_conditions(draft: Draft) -> tuple[list[Terms], list[int]]:
    evaluator, algebra = draft.evaluator, draft.evaluator.algebra
    equations: list[Terms] = []
    divisors: set[int] = set()
    count = 0
    for statement, at in draft.statements:
        for entry in evaluator.flatten(statement, at):
            if isinstance(entry, Relation):
                value = algebra.difference(entry.left, entry.right, at)
            else:
                value = evaluator.as_scalar(entry, at)
            if not isinstance(entry, Relation) or entry.equal:
                equations.append(value.terms)
                if not value.terms and isinstance(entry, Relation) and entry.left.terms:
                    evaluator.source.notice(at, "The two sides of an equation here are the same, so it says nothing.")
            elif value.terms:
                value = algebra.inverse(value, at)
            else:
                raise evaluator.source.error(at, "The two sides of this != are the same, so it can never hold.")
            divisors |= value.nonzero
            count += len(value.terms) or 1
            evaluator.source.check("terms", count, at)
    return equations, sorted(divisors)


def _variables(draft: Draft) -> list[str]:
    source, algebra = draft.evaluator.source, draft.evaluator.algebra
    used = list(algebra.first_use) if draft.used is None else draft.used
    declared: dict[str, int] = {}
    for token in draft.declared:
        if token.text in declared:
            raise source.error(token.at, f"The variable {quoted(token.text)} is declared twice.")
        declared[token.text] = token.at
        algebra.variable(token.text, token.at)
    for name in used:
        at = algebra.first_use[name]
        if name in declared:
            continue
        if name in draft.constants:
            raise source.error(at, draft.constants[name])
        if declared:
            raise source.error(at, f"{quoted(name)} {draft.undeclared}")
        if name in _FAMOUS:
            source.notice(at, f"'{name}' was read as a variable, not as {_FAMOUS[name]}.")
    if not declared:
        _notice_lookalikes(source, {name: algebra.first_use[name] for name in used})
    return list(declared) or sorted(used, key=natural_key)


def _notice_lookalikes(source: Source, places: Mapping[str, int]) -> None:
    seen: dict[str, str] = {}
    for name, at in places.items():
        if (other := seen.setdefault(appearance(name), name)) != name:
            source.notice(at, f"{quoted(other)} and {quoted(name)} were read as two different variables.", "alike")
        if name[1:] in ("2", "3") and name[0] in places and not {f"{name[0]}0", f"{name[0]}1"} & places.keys():
            message = f"'{name}' was read as a variable. For a power, write {name[0]}^{name[1]}."
            source.notice(at, message, "power")


def _reordered(variables: Sequence[str], order: Sequence[str]) -> list[str]:
    if sorted(order) != sorted(variables):
        given, found = quoted(", ".join(order)), ", ".join(variables)
        raise OrderError(f"The order {given} must name each variable once. The variables are {found}.")
    return list(order)
