"""A long text is refused from its abridged form only for what the whole would be refused for."""

import random
from dataclasses import replace

import pytest

from benchmarks.reading import PROGRAMS, TEXTS, polynomials, program
from solver.formats import InputError, Limits, abridging, read
from solver.formats.abridging import refuse_early
from solver.formats.source import PastLimitError, Source

LONG = polynomials(60_000)
TINY = [f"x - {n}*y" for n in range(5000)]
DEFINITIONS = [(f"t{n}", f"x*y + {n}") for n in range(8000)]


@pytest.fixture
def nothing_costly(monkeypatch):
    """A name such as t7000 could be a short monomial, and would be kept."""
    monkeypatch.setattr(abridging, "_COSTLY_CHARACTERS", 0)


def early_refusal(text, dialect, limits=None):
    try:
        refuse_early(Source(text, limits or Limits()), dialect)
    except PastLimitError as error:
        return error
    return None


@pytest.mark.parametrize("dialect", TEXTS)
@pytest.mark.parametrize("body", [LONG, TINY], ids=["long", "tiny"])
def test_an_offence_at_the_end_is_found_early_and_in_its_place(dialect, body):
    text = TEXTS[dialect]([*body, "x + (a + b + c + d + u + v)^6000"])
    error = early_refusal(text, dialect)
    assert "MODSOLVE_MAX_TERMS" in error.message
    assert text.split("\n")[error.line - 1][error.column - 1 :].startswith("6000")


@pytest.mark.parametrize(
    ("offence", "setting"),
    [
        ("x^30000", "EXPONENT"),
        ("x³⁰⁰⁰⁰", "EXPONENT"),
        ("x^9^9", "EXPONENT"),
        ("1e-200000*x", "DIGITS"),
        ("9" * 100_001, "DIGITS"),
        ("(a + b + c + d + u + v)^60", "TERMS"),
        (" + ".join(f"z{n}" for n in range(300)), "VARIABLES"),
        ("x" + "^2" * 200, "NESTING"),
        ("x" + "*x" * 30_000, "EXPONENT"),
    ],
    ids=range(9),
)
def test_an_offence_in_the_middle_of_a_sum_is_not_cut(offence, setting):
    half = " + ".join(LONG)
    assert f"MODSOLVE_MAX_{setting}" in early_refusal(f"{half} + {offence} + {half}", "plain").message


def test_what_cancels_is_not_priced_as_if_it_did_not():
    f = " + ".join(LONG)
    text = f"f := {f}:\ng := {f} - x:\nsolve((f - g)^1000);"
    assert read(text).system.equations == ({(1000,): 1},)


def test_an_entry_of_a_list_that_was_cut_is_not_taken_for_another():
    entries = ["x - 1"] * 10_000 + ["a + b + c + d + u + v + x"] * 20
    [equation] = read(f"F := [{', '.join(entries)}]:\nsolve(F[20]^100);").system.equations
    assert len(equation) == 101


@pytest.mark.parametrize("dialect", PROGRAMS)
@pytest.mark.usefixtures("nothing_costly")
def test_an_offence_after_many_definitions_is_found_early_and_in_its_place(dialect):
    text = program(dialect, DEFINITIONS, "t5 + t7000*t7001 + x^30000")
    error = early_refusal(text, dialect)
    assert "MODSOLVE_MAX_EXPONENT" in error.message
    assert text.split("\n")[error.line - 1][error.column - 1 :].startswith("30000")


@pytest.mark.parametrize("dialect", PROGRAMS)
@pytest.mark.usefixtures("nothing_costly")
def test_what_a_cut_statement_defines_is_neither_a_variable_nor_its_old_value(dialect):
    definitions = [("f", "a + b + c + d + u + v"), *DEFINITIONS[:6000], ("f", "x"), *DEFINITIONS[6000:]]
    text = program(dialect, definitions, "f^1000 + " + " + ".join(f"t{n}" for n in range(7000, 7300)))
    assert len(read(text).system.equations[0]) == 3


@pytest.mark.usefixtures("nothing_costly")
def test_an_equation_in_maple_is_no_definition():
    equations = ", ".join(f"t{n} = 1" for n in range(7000, 7300))
    assert read(program("Maple", DEFINITIONS, f"{{{equations}}}")).system.variables == ("x", "y")


@pytest.mark.parametrize("dialect", ["Mathematica", "Maple"])
@pytest.mark.usefixtures("nothing_costly")
def test_a_cut_statement_may_change_an_earlier_definition(dialect):
    definitions = [("f", "x + a*(b + c + d + u + v)"), *DEFINITIONS[:6000], ("a", "0"), *DEFINITIONS[6000:]]
    assert read(program(dialect, definitions, "f^1000")).system.equations == ({(1000,): 1},)


@pytest.mark.usefixtures("nothing_costly")
def test_what_only_a_cut_statement_uses_is_not_taken_for_the_system():
    used_up = [(f"t{n}", f"t{n - 1} + x") for n in range(1, 8000)]
    text = "".join(f"{name} := {value}:\n" for name, value in [("t0", "y"), *used_up])
    text = f"ff := (x + y + 1)^4:\ngg := (x + y + 1)^4 + x:\n{text}".replace("t6000 := ", "t6000 := ff - gg + ")
    assert len(read(text, replace(Limits(), terms=20)).system.equations) == 1


def test_labels_do_not_become_variables():
    text = "\n".join(f"p{n} = x + y - {n}" for n in range(4000))
    assert read(text).system.variables == ("x", "y")


def test_definitions_do_not_become_variables():
    definitions = "".join(f"p{n} = x + y - {n}\n" for n in range(4000))
    assert read(f"{definitions}[{', '.join(f'p{n}' for n in range(4000))}]").system.variables == ("x", "y")


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("plain", "1) x = 2*y # first\n\n" * 10_000 + "x^30000"),
        ("plain", "(x + 1)" * 100_000),
        ("plain", "(((((y + 1)*x + 2)*x + 3)*x + 4)*x + 5)*x\n" * 5000 + "x^30000"),
        ("LaTeX", "$x = 2y$\n" * 20_000 + "$x^{30000}$"),
        ("Mathematica", "Solve[" + "x == 2 y && " * 20_000 + "x^30000 == 0]"),
    ],
    ids=range(5),
)
def test_other_layouts_are_abridged(dialect, text):
    assert "limit" in early_refusal(text, dialect).message


def test_a_comment_has_no_limits():
    assert len(read("\n".join([*LONG, "# x^30000 + " + "(" * 200])).system.equations) == len(LONG)


@pytest.mark.parametrize("dialect", TEXTS)
def test_nothing_is_refused_early_that_the_whole_reading_accepts(dialect, monkeypatch):
    rng = random.Random(dialect)
    terms = ["x", "y", "3*x^2*y", "1/2*a", "(x - y)*(x + 2)", "2e-3", "x*x", "7"] * 30
    terms += ["(x + y + 1)^4", "x^12", "b", "c*d", "(x + a + 1 + y + 2 - a - y + 3 - x + 1)^9", "123456^3"]
    monkeypatch.setattr(abridging, "_SHORTEST_CUT", 0)
    monkeypatch.setattr(abridging, "_LONG_TEXT", 0)
    refused = 0
    for _ in range(15):
        size, count = rng.choice([(60, 2), (2, 60)])
        text = TEXTS[dialect]([" - ".join(rng.choices(terms, k=size)) for _ in range(count)])
        limits = replace(
            Limits(), **dict([rng.choice([("exponent", 10), ("terms", 14), ("digits", 9), ("steps", 99)])])
        )
        if early_refusal(text, dialect, limits):
            refused += 1
            with monkeypatch.context() as patch, pytest.raises(InputError, match="limit"):
                patch.setattr(abridging, "_LONG_TEXT", len(text))
                read(text, limits)
    assert refused
