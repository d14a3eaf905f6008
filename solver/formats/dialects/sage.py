"""Sage, with polynomial rings or with symbolic variables."""

import re

from solver.formats.assembly import Draft
from solver.formats.evaluation import Evaluator, Value
from solver.formats.grammar import parse
from solver.formats.names import PI, why_not_characteristic, why_not_rational, why_not_real
from solver.formats.programs import builtins, python
from solver.formats.programs.builtins import named
from solver.formats.programs.interpreter import Interpreter, Language
from solver.formats.programs.values import Basis, Call, Ring
from solver.formats.source import Source
from solver.formats.tokens import Node, Syntax, tokenize
from solver.formats.typed.system import variable_list

_FIELDS = ("QQ", "ZZ", "RR", "CC", "QQbar", "AA", "RDF", "CDF")
_OTHER_FIELD = "Only polynomial rings over the rationals, without parameters, are supported."
_ARITHMETIC = Syntax(juxtaposition="error")
_PRINTED_IDEAL = re.compile(r"\s*+Ideal (\(.*\)) of Multivariate Polynomial Ring in ([\w, ]+?) over (.{1,300}+)\s*+")
_PRINTED_FIELD = re.compile(
    r"(?:Rational Field|Integer Ring|Algebraic (?:Real )?Field"
    r"|(?:Real|Complex) (?:Double Field|Field with \d+ bits.*)) *"
)


def _polynomial_ring(program: Interpreter, call: Call) -> Value:
    """`PolynomialRing(QQ, "x,y")`, `PolynomialRing(QQ, 3, "x")` or `QQ["x,y"]`."""
    at = call.name.at
    if not call.arguments or program.value(call.arguments[0]) != Ring():
        raise program.source.error(at, _OTHER_FIELD)
    counts = [node for node in call.arguments[1:] if not _holds_names(program, node)]
    listings = (
        [call.options["names"]] if "names" in call.options else [n for n in call.arguments[1:] if n not in counts]
    )
    if len(counts) == 1 and len(listings) == 1 and listings[0].text.strip("\"'").isidentifier():
        count = program.integer(counts[0], "The number of variables")
        program.source.check("variables", count, at)
        stem = listings[0].text.strip("\"'")
        if count != 1:
            spelled = list(stem) if len(stem) == count else [f"{stem}{n}" for n in range(count)]
            listings = [Node("string", ",".join(spelled), listings[0].at)]
    names = python.names_in(program, listings)
    if len(counts) == 1 and len(names) == 1 and program.integer(counts[0], "The number of variables") != 1:
        names = []
    if len(counts) > 1 or not names:
        raise program.source.error(at, "The variables of this ring cannot be read. Write R.<x, y> = QQ[].")
    return program.use_ring(names)


def _holds_names(program: Interpreter, node: Node) -> bool:
    return isinstance(program.value(node), str | list)


def _ring_and_generators(program: Interpreter, call: Call) -> Value:
    value = builtins.same(program, call)
    return [value, _generators_of(program, value, call.name.at)]


def _generators(program: Interpreter, call: Call) -> Value:
    return _generators_of(program, builtins.same(program, call), call.name.at)


def _generators_of(program: Interpreter, value: Value, at: int) -> Value:
    if isinstance(value, Basis):
        return value
    if isinstance(value, Ring):
        return [program.algebra.variable(name.text, name.at) for name in value.variables]
    return list(program.flatten(value, at))


def _gradient(program: Interpreter, call: Call) -> Value:
    if not program.goal.ring:
        raise program.source.error(call.name.at, "A gradient is only read in a polynomial ring. Use diff.")
    entries = builtins.ring_gradient(program, call)
    return list(entries) if call.name.text == "gradient" else entries


def _finite_field(program: Interpreter, call: Call) -> Value:
    raise program.source.error(call.name.at, why_not_characteristic(call.arguments[0].text if call.arguments else ""))


SAGE = Language(
    python.SYNTAX,
    functions=python.FUNCTIONS
    | named(builtins.ideal, "ideal Ideal")
    | named(_gradient, "gradient jacobian_ideal")
    | named(_finite_field, "GF FiniteField Zmod Integers IntegerModRing")
    | named(lambda program, call: Ring(), "RationalField RealField ComplexField")
    | {"PolynomialRing": _polynomial_ring, "gens": _generators, "objgens": _ring_and_generators},
    solvers={"solve": builtins.solve, "groebner_basis": builtins.basis_in_ring}
    | named(builtins.solve_in_ring, "variety triangular_decomposition roots"),
    harmless=python.HARMLESS | {"inject_variables", "primary_decomposition"},
    constants=PI | {"I": why_not_real("I"), "i": why_not_real("i"), "e": why_not_rational("e")},
    first_index=0,
)


def _printed_ideal(source: Source, ideal: re.Match[str]) -> Draft:
    if not _PRINTED_FIELD.fullmatch(ideal[3]):
        finite = re.match(r"(?:Finite Field .*?of size|Ring of integers modulo) (\d+)", ideal[3])
        raise source.error(ideal.start(3), why_not_characteristic(finite[1]) if finite else _OTHER_FIELD)
    evaluator, tree = Evaluator(source), parse(tokenize(source, _ARITHMETIC, *ideal.span(1)), source, _ARITHMETIC)
    return Draft(evaluator, [(evaluator.value(tree), tree.at)], variable_list(source, *ideal.span(2)))


def read(source: Source) -> Draft:
    if ideal := _PRINTED_IDEAL.fullmatch(source.text):
        return _printed_ideal(source, ideal)
    return python.read_python(source, SAGE, dict.fromkeys(_FIELDS, Ring()))
