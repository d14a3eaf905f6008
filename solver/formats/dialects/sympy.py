"""Python with SymPy."""

from solver.formats.assembly import Draft
from solver.formats.evaluation import Value
from solver.formats.names import PI, why_not_rational, why_not_real
from solver.formats.programs import builtins, python
from solver.formats.programs.interpreter import Interpreter, Language
from solver.formats.programs.values import Call
from solver.formats.source import Source


def _indexed_base(program: Interpreter, call: Call) -> Value:
    """The stem as a string, which an index turns into a variable."""
    stem = builtins.same(program, call)
    if not isinstance(stem, str) or not stem.isidentifier():
        raise program.source.error(call.name.at, "Expected a name in quotes.")
    return stem


def _solve_from_guess(program: Interpreter, call: Call) -> Value:
    """`nsolve(system, variables, guess)`."""
    builtins.starting_point_notice(program, call)
    return builtins.solve(program, Call(call.name, call.arguments[:-1][:2], call.options))


SYMPY = Language(
    python.SYNTAX,
    functions=python.FUNCTIONS | {"IndexedBase": _indexed_base},
    solvers=builtins.named(
        builtins.solve,
        "solve nonlinsolve linsolve solveset solve_poly_system solve_triangulated roots nroots real_roots all_roots",
    )
    | {"nsolve": _solve_from_guess, "groebner": builtins.basis, "GroebnerBasis": builtins.basis},
    harmless=python.HARMLESS,
    constants=PI | {"I": why_not_real("I")} | {name: why_not_rational(name) for name in ("E", "oo", "GoldenRatio")},
    first_index=0,
)


def read(source: Source) -> Draft:
    return python.read_python(source, SYMPY, {})
