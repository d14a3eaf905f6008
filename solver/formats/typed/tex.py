"""A TeX formula as the tokens that one would type."""

import re
import string
from collections.abc import Iterator, Sequence

from solver.formats.names import (
    FUNCTIONS,
    GREEK,
    GREEK_NAMES,
    canonical,
    is_name,
    why_not_characteristic,
    why_not_polynomial,
    why_not_rational,
    why_not_real,
)
from solver.formats.source import Source, quoted
from solver.formats.tokens import (
    CLOSING,
    FRACTIONS,
    LETTER,
    RELATIONS,
    SUPERSCRIPTS,
    Node,
    has_relation,
    leaves,
    nest,
    small_print,
)

_PIECE = re.compile(
    r"\\(?:begin|end)\s*+\{[A-Za-z*]+\}|\\\\\*?(?:\[[-\d. ]++[a-z]{2}\])?|\\not\s*+=|\\[A-Za-z]+\*?|\\(?s:.)"
    rf"|[0-9]+(?:\.[0-9]+)?|\.[0-9]+|[{SUPERSCRIPTS}]+|[₀-₉]+|{LETTER}+|[:!<>]=|\.\.\.|\n|\S"
)


def _table(spellings: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, all_of in spellings.items() for spelling in all_of.split()}


_SYMBOLS = _table(
    {
        "*": r"\cdot \times \ast \cdotp",
        "/": r"\div",
        "!=": r"\neq \ne \not= ≠",
        "<=": r"\le \leq \leqslant \leqq ≤",
        ">=": r"\ge \geq \geqslant \geqq ≥",
        "<": r"\lt",
        ">": r"\gt",
        ":=": r"\coloneqq",
        ":": r"\colon",
        "&&": r"\land \wedge",
        "||": r"\lor \vee",
        "{": r"\{ \lbrace",
        "}": r"\} \rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "⟨": r"\langle",
        "⟩": r"\rangle",
        "|": r"\vert \lvert \rvert \|",
        "...": r"\dots \ldots \cdots \vdots \dotsb \dotsc …",
        "±": r"\pm \mp",
        "≈": r"\approx",
        "≡": r"\equiv",
        "gap": r"\quad \qquad",
        "newline": r"\cr \newline",
    }
)
_ORDINARY = dict.fromkeys(string.ascii_letters, "name") | {sign: sign for sign in "+-=()"}
_SILENT = re.compile(
    r"\\(?:[,;:! \n()\[\]]|[bB]igg?[lrm]?|(?:display|text|script)style"
    r"|nonumber|notag|allowbreak|hfill|enspace|thinspace)|[$~]"
)
_DROPPED_WITH_ARGUMENT = re.compile(r"\\(?:tag|label|[hv]?phantom|[hv]space|color)\*?")
_FRACTION = re.compile(r"\\(?:[dtcs]|nice)?frac")
_ACCENT = re.compile(r"\\(?:wide)?(hat|tilde)")
"""These only make a new name. A bar may mean a conjugate, and a dot a derivative."""
_FONT = re.compile(r"\\(?:math(?:rm|it|bf|sf|tt|normal)|boldsymbol|bm|operatorname)")
_TEXT = re.compile(r"\\(?:text(?:rm|it|bf|normal)?|mbox|hbox|(?:short)?intertext)")
_ROWS = re.compile(
    r"(?:equation|align|aligned|flalign|gather|gathered|multline|multlined|split|eqnarray|displaymath|math|dmath|"
    r"subequations|(?P<columns>array|alignat|alignedat|IEEEeqnarray|numcases)|(?P<list>[dr]?cases|[pbB]?matrix))\*?"
)
_CONNECTIVE = re.compile(r"(?:and|where|with|such that|subject to|s\.t\.|[,;.\s])*+")
_OPERAND_ENDS = frozenset({"name", "number", *CLOSING.values()})
_OPERAND_STARTS = frozenset({"name", "number", *CLOSING})
_ENCLOSE_ROWS = RELATIONS | {"newline"}
_SOFT = ("&", "gap", "space", "wrap")


def formula(source: Source, text: str, start: int, end: int) -> list[Node]:
    pieces = (
        Node(match[0] if match[0] in ("{", "}") else "tex", match[0], match.start())
        for match in _PIECE.finditer(text, start, end)
    )
    translator = _Translator(source, text)
    translator.translate(nest(pieces, source))
    # In a bare list of formulas, one a line, the lines are all that separates them.
    bare = not re.match(r"\s*+(?:\$|\\[\[(]|\\begin)", text[start:end]) and "\\\\" not in text[start:end]
    rows: list[list[Node]] = [[]]
    for token in translator.tokens:
        if token.kind == "newline" or (bare and token.kind == "wrap"):
            rows.append([])
        else:
            rows[-1].append(token)
    joined = rows[:1]
    for row in rows[1:]:
        if _continues(row) and has_relation(joined[-1]):
            joined[-1] += row
        else:
            joined.append(row)
    return [token for row in joined for token in _row(row, source)]


def _continues(row: Sequence[Node]) -> bool:
    """Whether the row is set in from the margin, starts with a sign, and is no equation itself."""
    kinds = [token.kind for token in row if token.kind != "wrap"]
    first = next((kind for kind in kinds if kind not in _SOFT), "")
    return first in ("+", "-") and kinds[0] != first and not RELATIONS.intersection(kinds)


def _row(row: list[Node], source: Source) -> Iterator[Node]:
    """Alignment marks, wide spaces and line ends of the source only count where they part two equations."""
    while row and row[-1].kind in _SOFT:
        row.pop()
    if [token.kind for token in row[-3:]] == ["(", "number", ")"] and len(row) > 4 and row[-4].kind in _SOFT:
        source.notice(row[-3].at, "Numbers in parentheses after equations were read as numbering, and left out.")
        del row[-4:]
    last_relation = max((token.at for token in row if token.kind in RELATIONS), default=-1)
    before, related, marks = None, False, set()
    for token in row:
        if token.kind in _SOFT:
            marks.add(token.kind)
            continue
        if marks and before and before.kind in _OPERAND_ENDS:
            wide, starts = bool(marks & {"&", "gap"}), token.kind in _OPERAND_STARTS
            between_equations = related and token.at <= last_relation and (starts or (wide and token.kind == "-"))
            # In a table, a coefficient may have a column of its own.
            set_apart = starts and wide and (related or "gap" in marks or before.kind != "number")
            if between_equations or set_apart:
                if not between_equations:
                    source.notice(token.at, "A wide gap or & was read as the start of a new equation.")
                yield Node(";", ";", token.at)
                related = False
        related = token.kind in RELATIONS or (related and token.kind not in (",", ";"))
        before, marks = token, set()
        yield token
    if before:
        yield Node("newline", "", before.at)


class _Translator:
    def __init__(self, source: Source, text: str) -> None:
        self.source, self.text = source, text
        self.tokens: list[Node] = []
        self.fences: list[int] = []
        """For each open \\left, the place of its bracket among the tokens."""
        self.environments: list[str] = []
        self.variants: dict[str, str] = {}
        self.base: int | None = None
        """The place of the name that a subscript would belong to."""

    def emit(self, kind: str, at: int, text: str | None = None) -> None:
        self.base = len(self.tokens) if kind == "name" else None
        self.tokens.append(Node(kind, kind if text is None else text, at))

    def inside(self, environment: str) -> bool:
        return bool(self.environments) and environment in self.environments[-1]

    def translate(self, pieces: Sequence[Node]) -> None:
        pending = [piece for piece in reversed(pieces) if piece.kind != "end"]
        while pending:
            piece = pending.pop()
            if piece.parts:
                self.group(piece)
            elif piece.text in _ORDINARY:
                self.emit(_ORDINARY[piece.text], piece.at, piece.text)
            elif piece.text == "^":
                self.superscript(piece, self.argument(piece, pending))
            elif piece.text == "_":
                self.subscript(piece, self.contents(self.argument(piece, pending)))
            elif piece.text in ("\\;", "\\ "):
                self.emit("space", piece.at)
            elif _SILENT.fullmatch(piece.text):
                continue
            elif piece.text[0] == "\\" and "".join(piece.text.split()) not in _SYMBOLS:
                self.command(piece, pending)
            else:
                self.character(piece)

    def character(self, piece: Node) -> None:
        text, at = piece.text, piece.at
        if text[0] in "₀₁₂₃₄₅₆₇₈₉":
            self.subscript(piece, canonical(text).lstrip("_"))
        elif text == "&" and self.inside("matrix") and self.environments[-1] != "matrix":
            raise self.source.error(at, "A matrix with several columns is not supported. Write out each equation.")
        elif re.match(f"[{SUPERSCRIPTS}{FRACTIONS}]", text):
            self.tokens += small_print(text, at)
        elif re.match(r"\.?[0-9]", text):
            self.emit("number", at, text)
        elif text[0].isalpha():
            if text.lower() in FUNCTIONS:
                raise self.source.error(at, why_not_polynomial(text))
            if len(text) > 2:
                self.source.notice(at, f"{quoted(text)} was read as a product of single letters.", "product")
            for offset, letter in enumerate(text):
                self.emit("name", at + offset, GREEK_NAMES.get(letter, letter))
        else:
            self.emit("wrap" if text == "\n" else _SYMBOLS.get("".join(text.split()), text), at, text)

    def group(self, piece: Node) -> None:
        """Braces are parentheses, unless they hold one name, whole equations, or nothing that is an expression."""
        if bar := next((place for place, part in enumerate(piece.parts) if part.text == "\\over"), 0):
            over = piece.parts[bar]
            top, bottom = (*piece.parts[:bar], over._replace(kind="end")), piece.parts[bar + 1 :]
            self.fraction(piece.at, piece._replace(parts=top), Node("{", "{", over.at, bottom))
            return
        start = len(self.tokens)
        self.emit("(", piece.at, "{")
        self.translate(piece.parts)
        inside = [token.kind for token in self.tokens[start + 1 :] if token.kind not in _SOFT]
        if inside == [","]:
            raise self.source.error(
                piece.at, "This is a decimal comma or a thousands separator. Write a plain decimal."
            )
        if inside == ["name"] or not _OPERAND_STARTS.intersection(inside) or _ENCLOSE_ROWS.intersection(inside):
            del self.tokens[start]
            self.base = len(self.tokens) - 1 if self.tokens and self.tokens[-1].kind == "name" else None
            return
        if inside[0] in ("+", "-") and start and self.tokens[start - 1].kind in _OPERAND_ENDS:
            raise self.source.error(piece.at, "These braces print as nothing. Write parentheses, or remove them.")
        if ("+" in inside or "-" in inside[1:]) and inside[0] not in CLOSING:
            self.source.notice(piece.at, "Braces around a sum print as nothing, but were read as parentheses.")
        self.emit(")", piece.parts[-1].at)

    def enclosed(self, argument: Node) -> None:
        self.emit("(", argument.at, "{")
        self.translate(argument.parts or [argument])
        self.emit(")", argument.at)

    def fraction(self, at: int, top: Node, bottom: Node) -> None:
        self.emit("(", at, "fraction")
        self.enclosed(top)
        self.emit("/", at)
        self.enclosed(bottom)
        self.emit(")", at)

    def accented(self, command: Node, argument: Node, accent: str) -> None:
        start = len(self.tokens)
        self.translate(argument.parts or [argument])
        if [token.kind for token in self.tokens[start:]] != ["name"]:
            raise self.source.error(command.at, f"{quoted(command.text)} must stand over a single variable.")
        stem, mark, index = self.tokens.pop().text.partition("_")
        self.emit("name", command.at, f"{stem}_{accent}{mark}{index}")

    def braced(self, command: Node, pending: list[Node]) -> Node:
        if not (argument := self.argument(command, pending)).parts:
            raise self.source.error(argument.at, f"Expected braces after {quoted(command.text)}, and no options.")
        return argument

    def argument(self, command: Node, pending: list[Node]) -> Node:
        """A group, a command or one character: \\frac12 has two."""
        while pending and pending[-1].text == "\n":
            pending.pop()
        if not pending:
            raise self.source.error(command.at, f"Something is missing after {quoted(command.text)}.")
        piece = pending.pop()
        if _FONT.fullmatch(piece.text) or _TEXT.fullmatch(piece.text):
            styled = self.argument(command._replace(text="_"), pending)
            return (
                styled if command.text == "_" else Node("{", "{", piece.at, (piece, styled, Node("end", "}", piece.at)))
            )
        if len(piece.text) > 1 and piece.text[0] != "\\":
            pending.append(Node("tex", piece.text[1:], piece.at + 1))
            return piece._replace(text=piece.text[0])
        return piece

    def contents(self, argument: Node) -> str:
        """The letters of an argument, without fonts and braces."""
        texts = (piece.text for piece in leaves([argument]) if piece.kind == "tex")
        return "".join(
            t for t in texts if not (_FONT.fullmatch(t) or _TEXT.fullmatch(t) or _SILENT.fullmatch(t) or t == "\n")
        )

    def superscript(self, caret: Node, argument: Node) -> None:
        base, inside = self.base, argument.parts[:-1] or (argument,)
        self.emit("^", caret.at)
        if len(inside) == 1 and inside[0].text.isascii() and inside[0].text.isdigit():
            self.emit("number", inside[0].at, inside[0].text)
        elif re.fullmatch(r"\(\d+\)", self.contents(argument)):
            raise self.source.error(caret.at, "A superscript in parentheses could be an index or a derivative.")
        else:
            self.enclosed(argument)
        self.base = base

    def subscript(self, mark: Node, index: str) -> None:
        stem = "" if self.base is None else self.tokens[self.base].text
        name = f"{stem}_{index}".replace(",", "_").replace("\\", "")
        if self.base is None or not index or not is_name(name):
            raise self.source.error(mark.at, "A subscript must follow a name, and hold only letters and digits.")
        self.tokens[self.base] = self.tokens[self.base]._replace(text=name)
        self.base = None

    def command(self, piece: Node, pending: list[Node]) -> None:
        text, at, name = piece.text, piece.at, piece.text[1:]
        if text.startswith("\\\\"):
            self.emit("," if self.inside("matrix") else "wrap" if self.inside("multline") else "newline", at)
        elif name.removeprefix("var") in GREEK:
            if name in ("Delta", "delta") and pending and pending[-1].text[:1].isalpha():
                self.source.notice(at, f"{quoted(text)} was read as a variable, times what follows it.")
            self.emit("name", at, name if name == "varpi" else self.greek(name))
        elif name == "ell":
            self.emit("name", at, name)
        elif text.endswith("}"):
            self.environment(piece, pending)
        elif name in ("left", "right"):
            self.fence(piece, self.argument(piece, pending))
        elif _FRACTION.fullmatch(text):
            self.fraction(at, self.argument(piece, pending), self.argument(piece, pending))
        elif accent := _ACCENT.fullmatch(text):
            self.accented(piece, self.argument(piece, pending), accent[1])
        elif name == "systeme":
            self.emit("{", at)
            self.translate(self.braced(piece, pending).parts)
            self.emit("}", at)
        elif _DROPPED_WITH_ARGUMENT.fullmatch(text):
            self.argument(piece, pending)
        elif _FONT.fullmatch(text) or _TEXT.fullmatch(text):
            self.words(piece, self.argument(piece, pending), pending)
        elif name in ("pmod", "bmod", "mod"):
            raise self.source.error(at, why_not_characteristic(self.contents(self.argument(piece, pending))))
        elif name in FUNCTIONS:
            raise self.source.error(at, why_not_polynomial(name))
        else:
            raise self.source.error(at, f"The command {quoted(text)} cannot be part of a polynomial system.")

    def greek(self, name: str) -> str:
        """\\varphi is phi, unless the text has \\phi as well."""
        plain = name.removeprefix("var")
        if name not in self.variants:
            self.variants[name] = name if f"\\{plain}" in self.text else plain
        return self.variants[name]

    def words(self, command: Node, argument: Node, pending: Sequence[Node]) -> None:
        phrase = self.text[argument.at + 1 : argument.parts[-1].at].strip() if argument.parts else argument.text
        word = self.contents(argument).replace("\\", "")
        after = next((piece.text for piece in reversed(pending) if piece.text != "\n"), "\\\\")
        set_apart = (
            bool(self.tokens)
            and self.tokens[-1].kind in ("&", "gap")
            and after.startswith(("\\\\", "\\end", "\\]", "$", "\\tag", "\\label"))
        )
        if word.lower() in FUNCTIONS:
            raise self.source.error(command.at, why_not_polynomial(word))
        if command.text == "\\mathrm" and word in ("i", "e"):
            raise self.source.error(command.at, why_not_real("i") if word == "i" else why_not_rational("e"))
        if _CONNECTIVE.fullmatch(phrase):
            self.emit(";" if phrase else "wrap", command.at)
        elif re.search(r"\b(?:or|if|mod|for|otherwise)\b|[=<>$]", phrase):
            raise self.source.error(command.at, f"The words {quoted(phrase)} could change the system. Remove them.")
        elif _TEXT.fullmatch(command.text) and ("intertext" in command.text or (set_apart and self.ends_operand())):
            self.source.notice(command.at, f"The remark {quoted(phrase)} was left out.", "remark")
        elif word.isascii() and word.isdigit():
            self.emit("number", command.at, word)
        elif is_name(word) and " " not in phrase:
            self.emit("name", command.at, word)
        else:
            raise self.source.error(
                command.at, f"The words {quoted(phrase)} are not part of a polynomial. Remove them."
            )

    def ends_operand(self) -> bool:
        last = next((token.kind for token in reversed(self.tokens) if token.kind not in _SOFT), "")
        return last in _OPERAND_ENDS or last in (",", ".", ";")

    def fence(self, command: Node, delimiter: Node) -> None:
        """A \\left. or \\right. takes the bracket of its partner."""
        kind = _SYMBOLS.get(delimiter.text, {"<": "⟨", ">": "⟩"}.get(delimiter.text, delimiter.text))
        if command.text == "\\left":
            self.fences.append(len(self.tokens))
            self.emit("{" if kind == "." else kind, delimiter.at)
        elif not self.fences:
            raise self.source.error(command.at, "This \\right has no \\left.")
        else:
            opener = self.tokens[min(self.fences.pop(), len(self.tokens) - 1)].kind
            self.emit(CLOSING.get(opener, kind) if kind == "." or opener == "{" else kind, delimiter.at)

    def environment(self, piece: Node, pending: list[Node]) -> None:
        name = piece.text[piece.text.find("{") + 1 : -1]
        known = _ROWS.fullmatch(name)
        if not known:
            raise self.source.error(piece.at, f"The environment {quoted(name)} cannot be part of a polynomial system.")
        begins = piece.text.startswith("\\begin")
        if begins:
            self.environments.append(name)
            if len(pending) > 2 and pending[-1].text == "[" and pending[-2].text in "tbc" and pending[-3].text == "]":
                del pending[-3:]
            if known["columns"]:
                self.argument(piece, pending)
        elif not self.environments or self.environments.pop() != name:
            raise self.source.error(piece.at, f"This ends {quoted(name)}, which was not begun.")
        if known["list"]:
            self.emit("{" if begins else "}", piece.at)
        elif not begins:
            self.emit("gap", piece.at)
