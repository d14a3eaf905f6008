"""Names in front of equations: `f1 = ...`, `eq2: ...`, `f(x, y) = ...`."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from solver.formats.source import Source, quoted
from solver.formats.tokens import RELATIONS, Node, has_relation, kinds, leaves

CLEARLY_A_LABEL = re.compile(r"(?:[fgFG]_?\d+|(?i:eq|eqn|equ|equation|poly|pol)_?\d*)")
_COORDINATE = re.compile(r"[t-zT-Z][\d_]*")


@dataclass(frozen=True)
class Statement:
    tokens: list[Node]
    defines: Node | None = None
    """The name that stands for this expression in later statements, in which case it is no equation."""


def without_labels(pieces: Sequence[list[Node]], declared: Collection[str], source: Source) -> list[Statement]:
    heads = [_head(piece) for piece in pieces]
    if not any(heads):
        return [Statement(piece) for piece in pieces]
    uses = Counter(token.text for piece in pieces for token in leaves(piece) if token.kind == "name")
    # In `xy`, x may be a variable that never stands alone.
    inside = {part for word in uses for part in re.findall(r"\D[\d_]*", word) if part != word and len(word) <= 6}
    unique = [
        bool(size) and uses[piece[0].text] == 1 and piece[0].text not in declared and piece[0].text not in inside
        for piece, size in zip(pieces, heads, strict=True)
    ]
    all_named = all(
        (alone and _has_variable(piece[size:]) and not _COORDINATE.fullmatch(piece[0].text)) or _is_condition(piece)
        for piece, size, alone in zip(pieces, heads, unique, strict=True)
    )
    listed = _names_listed(pieces[-1]) <= {
        piece[0].text for piece, size in zip(pieces, heads, strict=True) if size == 2
    }
    definitions = _names_listed(pieces[-1]) if listed else set()
    found = []
    for piece, size, alone in zip(pieces, heads, unique, strict=True):
        name, body = piece[0], piece[size:]
        sign = piece[size - 1].kind if size else ""
        if size == 2 and (name.text in definitions or (sign == ":=" and uses[name.text] > 1)):
            found.append(Statement(body, name))
        elif sign == ":" and size == 2 and uses[name.text] > 1:
            raise source.error(
                piece[1].at, "This colon could end a label or mean a ratio. Rename the label, or write /."
            )
        elif sign in (":", ":=") or (
            sign
            and name.text not in declared
            and (_is_list(body) or (alone and (all_named or size > 2 or CLEARLY_A_LABEL.fullmatch(name.text))))
            and _has_variable(body)
        ):
            zero = "" if _is_list(body) or has_relation(body) else ", and what follows as equal to 0"
            source.notice(name.at, f"{quoted(name.text)} was read as a label{zero}.", "label")
            found.append(Statement(body))
        else:
            if alone and _has_variable(body) and not _COORDINATE.fullmatch(name.text):
                source.notice(name.at, f"{quoted(name.text)} was read as a variable, not as a label.", "no label")
            found.append(Statement(piece))
    return found


def _names_listed(piece: Sequence[Node]) -> set[str]:
    """The names in `[f, g]` or `F = [f, g]`."""
    body = piece[_head(piece) :]
    return (
        {part.text for part in body[0].parts if part.kind == "name"}
        if _is_list(body) and _are_arguments(body[0])
        else set()
    )


def _head(piece: Sequence[Node]) -> int:
    """How many tokens would be the label and its sign; 0 if the piece does not start like one."""
    size = 3 if kinds(piece, 2) == ("name", "(") and _are_arguments(piece[1]) else 2
    return size if len(piece) > size and piece[0].kind == "name" and piece[size - 1].kind in ("=", ":", ":=") else 0


def _are_arguments(group: Node) -> bool:
    return len(group.parts) > 1 and all(part.kind in ("name", ",", "...", "end") for part in group.parts)


def _has_variable(tokens: Sequence[Node]) -> bool:
    return any(token.kind == "name" for token in leaves(tokens))


def _is_condition(piece: Sequence[Node]) -> bool:
    return any(token.kind == "!=" for token in piece)


def _is_list(body: Sequence[Node]) -> bool:
    return len(body) == 1 and any(part.kind == "," or part.kind in RELATIONS for part in body[0].parts)
