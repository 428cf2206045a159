from xml.etree import ElementTree

import pytest

from budgets.engine.equations.typesetting import formula_names, mathml, model_inputs
from labsite.metrology.errors import InputError


def text_of(equation):
    return "".join(ElementTree.fromstring(mathml(equation)).itertext())


@pytest.mark.parametrize(
    ("equation", "text"),
    [
        ("y = a - (b - c)", "y=a−(b−c)"),
        ("y = (a*b)^2*-c", "y=(a·b)2·(−c)"),
        ("y = a + [-1 mm]", "y=a+(−1mm)"),
        ("rho = Delta*lambda*pi*abs(d_alpha)", "ρ=Δ·λ·π·|dα|"),
        ("1.5e-6*[2 ppm]", "1.5×10−6·2×10⁻⁶"),
        ("if(a <= b, x, if(a > c, y, 0))", "{xifa≤byelse ifa>c0otherwise"),
        ("y = if(a < b, x, 0) - 2*if(a < b, 1, x)", "y=({xifa<b0otherwise)−2·({1ifa<bxotherwise)"),
        ("y = solve(y^2 - a, 0, 2)", "y:y2−a=0,0≤y≤2"),
        ("y = floor(a)*ceil(b)*sign(c)", "y=⌊a⌋·⌈b⌉·sgn(c)"),
        ("y = real(complex(a, -b)*conj(polar(r, phi + 1)))", "y=Re((a+j(−b))·(r·ej(φ+1))∗)"),
        ("y = t_type_K(emf_type_K([25 °C point])) + loss(f)", "y=emfK−1(emfK(25°Cpoint))+loss(f)"),
    ],
)
def test_signs_brackets_and_greek_names_are_shown(equation, text):
    assert text_of(equation) == text


def test_fractions_roots_and_subscripts_are_laid_out():
    fraction = ElementTree.fromstring(mathml("y = sqrt(a + b)/R0")).find(".//mfrac")
    assert [part.tag for part in fraction] == ["msqrt", "msub"]


def test_users_text_stays_text():
    assert text_of("y = [1 \"] + [2 ']") == "y=1\"+2'"
    with pytest.raises(InputError):
        mathml("y = <script>")


def test_the_inputs_are_the_free_names_in_order():
    assert model_inputs(["A = pi*r^2", "V = A*h + sin(r*b)"]) == ["r", "h", "b"]
    assert (formula_names("[0.05 µm] + 0.5e-6*L"), formula_names("5 L")) == (["L"], [])
    with pytest.raises(InputError, match=r"^model\[1\]"):
        model_inputs(["a = b", "c = ("])
