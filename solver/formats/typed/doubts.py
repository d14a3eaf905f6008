"""Typed text that has a second meaning: refused where neither is likelier, and otherwise read with a notice."""

import re

from solver.formats.source import Source

_WIDE_GAP = re.compile(r"(?<=[\w)])(?:\t|   )[ \t]*+(?=[\w(])(?!and\b)")
_REMARK = re.compile(r"(?<=[\w)]) ++(\([^\W\d_]{4,}+(?: [^\W\d_]++)*+\))[ ,.;]*+$", re.MULTILINE)
_REPEATING = re.compile(r"\.[0-9]*+(\([0-9]++\))")
_GUESSES = {
    r"\+-|-\+": "Two signs in a row were read as a minus, not as ±. For ±, write a variable s, and add s^2 = 1.",
    r"\.[0-9]*+[dD][-+]?[0-9]": "The d after this number was read as a variable. For a power of ten, write e.",
    r"d(?<!\wd)[A-Za-z]\w{0,3} ?/ ?dt\b": "This was read as a quotient, not as a derivative. For equilibria, write 0.",
}
_TIMES_TEN = re.compile(r"x(?<=[0-9]x)10\^")
_DASHED_LINES = re.compile(r"(?:\s*+- [^\n]*+){2,}+\s*+")


def check(source: Source, text: str) -> None:
    """`text` has no comments and no numbering."""
    for gap in _WIDE_GAP.finditer(text):
        if not text.endswith(" and", 0, gap.start()):
            raise source.error(gap.end(), "A wide gap could part two equations, or be a product. Write a comma or *.")
    if remark := _REMARK.search(text):
        raise source.error(remark.start(1), "This could be a remark or a factor. Start a remark with #, or write *.")
    if digits := _REPEATING.search(text):
        raise source.error(digits.start(1), "These could be repeating digits or a factor. Write a fraction, or *.")
    for pattern, message in _GUESSES.items():
        if found := re.search(pattern, text):
            source.notice(found.start(), message)
    if (times := _TIMES_TEN.search(text)) and "x9" not in text:
        source.notice(times.start(), "'x10' was read as a variable. For a power of ten, write *10^.")
    if _DASHED_LINES.fullmatch(text):
        source.notice(text.index("-"), "The '-' that starts each line was read as a minus sign, not as a bullet.")
