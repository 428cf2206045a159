"""Formulas as MathML, and the names that they need."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from budgets.engine.equations.formulas import (
    Call,
    Chain,
    Constant,
    Equation,
    Name,
    Node,
    names_in,
    parse_equation,
    parse_formula,
    parse_size,
)
from labsite.metrology.errors import at
from labsite.metrology.numerals import as_text
from labsite.metrology.translation import _
from labsite.metrology.units import printable_unit

_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
_GREEK |= {name.capitalize(): letter.upper() for name, letter in _GREEK.items()}
_CUSTOMARY = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "sign": "sgn", "real": "Re", "imag": "Im"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_RELATIONS = {"<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥"}
# A symbol, its subscript, and whether the function is that symbol's inverse.
_SUBSCRIPTED = {
    "log10": ("log", "10", False),
    "its90_wr": ("W", "r", False),
    "its90_t": ("W", "r", True),
    "its90_t_polynomial": ("t", "90", False),
    "iec60751_w": ("W", "IEC", False),
    "iec60751_t": ("W", "IEC", True),
    "sonntag_over_water": ("e", "water, Sonntag", False),
    "sonntag_over_ice": ("e", "ice, Sonntag", False),
    "enhancement_over_water": ("f", "water", False),
    "enhancement_over_ice": ("f", "ice", False),
    "water_density": ("ρ", "H₂O", False),
    "vapour_over_water": ("e", "water", False),
    "vapour_over_ice": ("e", "ice", False),
    **{f"{kind}_type_{letter}": ("emf", letter, kind == "t") for letter in "BEJKNRST" for kind in ("emf", "t")},
}
_IMAGINARY_UNIT = '<mi mathvariant="normal">j</mi>'


def model_inputs(equations: str | Iterable[str]) -> list[str]:
    """The names that no equation defines, in order of appearance."""
    parsed = []
    for index, text in enumerate([equations] if isinstance(equations, str) else equations):
        with at("model" if isinstance(equations, str) else f"model[{index}]"):
            parsed.append(parse_equation(as_text(text)))
    known = {"pi", *(equation.name for equation in parsed)}
    return list(dict.fromkeys(name for each in parsed for name in names_in(each.formula) if name not in known))


def formula_names(text: object) -> list[str]:
    """The inputs that a component's size refers to; none if it is a plain quantity."""
    return [name for name in names_in(parse_size(as_text(text))) if name != "pi"]


def mathml(equation: str, *, block: bool = True) -> str:
    """An equation, or a formula alone, as a <math> element in which all the user's text is escaped."""
    if re.search("(?<![<>])=", equation):
        content = _equation(parse_equation(equation))
    else:
        content = _node(parse_formula(equation))
    display = "block" if block else "inline"
    return f'<math display="{display}" aria-label="{escape(equation)}">{_row(content)}</math>'


def _equation(equation: Equation) -> str:
    name, formula = _name(equation.name), equation.formula
    if not _is_call(formula, "solve"):
        return f"{name}<mo>=</mo>{_node(formula)}"
    assert isinstance(formula, Call)
    zero, low, high = map(_node, formula.arguments)
    bounds = _row(f"{low}<mo>≤</mo>{name}<mo>≤</mo>{high}")
    return f"{name}<mo>:</mo>{_space(0.8)}{zero}<mo>=</mo><mn>0</mn><mo>,</mo>{_space(1)}{bounds}"


def _is_call(node: Node, *functions: str) -> bool:
    return isinstance(node, Call) and node.function in functions


def _space(ems: float) -> str:
    return f'<mspace width="{ems}em"></mspace>'


def _row(content: str) -> str:
    return f"<mrow>{content}</mrow>"


def _fenced(content: str, left: str = "(", right: str = ")") -> str:
    stretchy = "" if "<mfrac>" in content or "<mtable" in content else ' stretchy="false"'
    return _row(f"<mo{stretchy}>{left}</mo>{content}<mo{stretchy}>{right}</mo>")


def _word(word: str) -> str:
    return f"<mn>{word}</mn>" if word.isascii() and word.isdigit() else f"<mi>{escape(_GREEK.get(word, word))}</mi>"


def _name(name: str) -> str:
    base, *subscripts = name.split("_")
    if not base or "" in subscripts:
        return f"<mi>{escape(name)}</mi>"
    if numbered := re.fullmatch(r"(\D+)([0-9]+)", base):
        base, subscripts = numbered[1], [numbered[2], *subscripts]
    head = _word(base)
    if base in ("d", "delta", "Delta") and subscripts and subscripts[0] in _GREEK:  # d_alpha is a change of α
        head = _row(head + _word(subscripts.pop(0)))
    elif len(base) == 2:  # a browser sets longer names upright, like functions
        head = _row("".join(map(_word, base))) if base not in _GREEK and base.isalpha() else head
    return f"<msub>{head}{_row('<mo>,</mo>'.join(map(_word, subscripts)))}</msub>" if subscripts else head


def _constant(node: Constant) -> str:
    digits, _e, exponent = (str(node.number) if node.text.startswith("[") else node.text).lower().partition("e")
    content = f"<mn>{escape(digits.replace('-', '−'))}</mn>"
    if exponent:
        power = str(int(exponent.replace("−", "-"))).replace("-", "−")
        content += f"<mo>×</mo><msup><mn>10</mn><mn>{power}</mn></msup>"
    if unit := printable_unit(node.unit):
        gap = "<mo>×</mo>" if unit.startswith("10") else _space(0.2)
        shown = f"<mtext>{escape(unit)}</mtext>"
        if node.mark:
            mark = _("point") if node.mark == "point" else _("difference")
            shown = f"<msub>{shown}<mtext>{escape(mark)}</mtext></msub>"
        content += gap + shown
    return _row(content)


def _is_loose(node: Node) -> bool:
    """Whether it needs brackets after a sign or within a product."""
    if isinstance(node, Constant):
        return node.number < 0
    return (isinstance(node, Chain) and node.is_sum) or _is_call(node, "neg", "complex", "if")


def _operand(node: Node) -> str:
    return _fenced(_node(node)) if _is_loose(node) else _node(node)


def _product(factors: list[Node]) -> str:
    return _node(factors[0]) if len(factors) == 1 else _row("<mo>·</mo>".join(map(_operand, factors)))


def _chain(node: Chain) -> str:
    if node.is_sum:
        terms = (f"<mo>{sign.replace('-', '−')}</mo>{_operand(term)}" for sign, term in node.rest)
        first = _operand(node.first) if _is_call(node.first, "if") else _node(node.first)
        return _row(first + "".join(terms))
    above = _product([node.first, *(factor for sign, factor in node.rest if sign == "*")])
    below = [factor for sign, factor in node.rest if sign == "/"]
    return f"<mfrac>{above}{_product(below)}</mfrac>" if below else above


def _call(node: Call) -> str:
    first = node.arguments[0]
    if node.function == "neg":
        return _row(f"<mo>−</mo>{_operand(first)}")
    if node.function == "^":
        simple = isinstance(first, Name) or (isinstance(first, Constant) and first.text.replace(".", "").isdigit())
        return f"<msup>{_node(first) if simple else _fenced(_node(first))}{_node(node.arguments[1])}</msup>"
    if node.function == "sqrt":
        return f"<msqrt>{_node(first)}</msqrt>"
    if node.function in _FENCES:
        return _fenced(_node(first), *_FENCES[node.function])
    if node.function in _RELATIONS:
        return _row(f"<mo>{_RELATIONS[node.function]}</mo>".join(map(_node, node.arguments)))
    if node.function == "if":
        return _cases(node)
    if node.function in ("complex", "polar", "conj"):
        return _complex(node)
    return _row(_function(node.function) + _fenced("<mo>,</mo>".join(map(_node, node.arguments))))


def _function(name: str) -> str:
    if name not in _SUBSCRIPTED:
        return f'<mi mathvariant="normal">{escape(_CUSTOMARY.get(name, name))}</mi>'
    symbol, subscript, is_inverse = _SUBSCRIPTED[name]
    shown = f"<msub><mi>{symbol}</mi><mtext>{subscript}</mtext></msub>"
    return f"<msup>{shown}<mn>−1</mn></msup>" if is_inverse else shown


def _cases(node: Node) -> str:
    """An `if` in the last place adds its own cases to the brace."""
    rows: list[tuple[Node, str]] = []
    while isinstance(node, Call) and node.function == "if":
        condition, value, node = node.arguments
        word = _("else if") if rows else _("if")
        rows.append((value, f"<mtext>{escape(word)}</mtext>{_space(0.4)}{_node(condition)}"))
    word = _("otherwise")
    rows.append((node, f"<mtext>{escape(word)}</mtext>"))
    table = "".join(f"<mtr><mtd>{_node(value)}</mtd><mtd>{condition}</mtd></mtr>" for value, condition in rows)
    return _row(f'<mo>{{</mo><mtable class="cases">{table}</mtable>')


def _complex(node: Call) -> str:
    first = node.arguments[0]
    if node.function == "conj":
        return f"<msup>{_node(first) if isinstance(first, Name) else _fenced(_node(first))}<mo>∗</mo></msup>"
    imaginary = _row(_IMAGINARY_UNIT + _space(0.1) + _operand(node.arguments[1]))
    if node.function == "complex":
        return _row(f"{_operand(first) if _is_call(first, 'if') else _node(first)}<mo>+</mo>{imaginary}")
    return _row(f'{_operand(first)}<mo>·</mo><msup><mi mathvariant="normal">e</mi>{imaginary}</msup>')


def _node(node: Node) -> str:
    if isinstance(node, Name):
        return _name(node.text)
    if isinstance(node, Constant):
        return _constant(node)
    return _chain(node) if isinstance(node, Chain) else _call(node)
