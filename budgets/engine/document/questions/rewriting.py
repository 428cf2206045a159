"""Changes parts of a formula in its text, so that the rest stays as it was typed."""

import re
from collections.abc import Callable, Iterable

from budgets.engine.equations.formulas import Chain, Node, leaves
from labsite.metrology.numerals import FROM_SUPERSCRIPT

# Takes the text before a part, the part and the text after it, and gives the whole.
Change = Callable[[str, str, str], str]

_TIMES = r"(?:\*|[·⋅×])"
_CONSTANT_OR_FUNCTION = re.compile(r"(\[[^\[\]]*\])|[^\W\d]\w*\s*\(")


def terms_in(node: Node) -> list[Node]:
    return [node.first, *(each for _sign, each in node.rest)] if isinstance(node, Chain) and node.is_sum else [node]


def written_as(pattern: str) -> Change:
    """The part stands for each {} of the pattern."""
    return lambda before, part, after: before + pattern.replace("{}", part) + after


def dropped(before: str, _part: str, after: str) -> str:
    """A factor goes with its sign. Where it cannot, it becomes 1."""
    if sign := re.search(rf"\s*(?:{_TIMES}|/)\s*$", before):
        return before[: sign.start()] + after
    if (sign := re.match(rf"\s*{_TIMES}\s*", after)) and not before.rstrip("+-−– ").endswith("/"):
        return before + after[sign.end() :]
    return f"{before}1{after}"


def rewritten(text: str, formula: Node, changes: Iterable[tuple[Node, Change]], start: int = 0) -> str:
    """`formula` was parsed from `text[start:]`. The changed nodes are leaves, or powers of ten."""
    spans = _spans_of_leaves(text, formula, start)
    placed = []
    for node, change in changes:
        first, *others = leaves(node)
        left, right = spans[id(first)][0], spans[id((others or [first])[-1])][1]
        for _bracket in range(text.count("(", left, right) - text.count(")", left, right)):
            right = text.index(")", right) + 1
        for _bracket in range(text.count(")", left, right) - text.count("(", left, right)):
            left = text.rindex("(", 0, left)
        placed.append((left, right, change))
    for left, right, change in sorted(placed, key=lambda each: -each[0]):
        text = change(text[:left], text[left:right], text[right:])
    return text


def _spans_of_leaves(text: str, formula: Node, position: int) -> dict[int, tuple[int, int]]:
    """By each leaf's identity, since 100 may stand twice."""
    searched = _CONSTANT_OR_FUNCTION.sub(lambda found: found[1] or " " * len(found[0]), text).translate(
        FROM_SUPERSCRIPT
    )
    spans = {}
    for leaf in leaves(formula):
        left = searched.index(leaf.text.translate(FROM_SUPERSCRIPT), position)
        position = left + len(leaf.text)
        spans[id(leaf)] = left, position
    return spans
