import io

import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from budgets.engine.equations.typesetting import mathml
from labsite.core.documents import pdf
from labsite.core.documents.mathematics import formula_lines

LONG_SUM = " + ".join(f"c_{index}*x" for index in range(60))


def heights_of_letters(equation):
    content = pdf.render(lambda: formula_lines(mathml(equation), pdf.WIDTH), title="Title", lab="Lab")
    heights = {}

    def note(text, _frame, matrix, _font, _size):
        heights[text.strip()] = matrix[5]

    PdfReader(io.BytesIO(content)).pages[0].extract_text(visitor_text=note)
    return heights


def test_fractions_powers_and_subscripts_leave_the_baseline():
    level = heights_of_letters("y = sqrt(alpha)/b + x_k^3")
    assert level["α"] > level["y"] == level["x"] > level["b"]
    assert level["3"] > level["x"] > level["k"]


@pytest.mark.parametrize("equation", [f"y = {LONG_SUM}", f"y = solve({LONG_SUM} - y, 0, 1)"], ids=["sum", "solve"])
def test_a_long_sum_is_broken_into_lines_of_full_size(equation):
    lines = formula_lines(mathml(equation), pdf.WIDTH)
    assert len(lines) > 3 and all(line.width <= pdf.WIDTH and line.scale == 1 for line in lines)


def test_what_cannot_be_set_is_not_cut_off_or_printed_as_boxes():
    assert formula_lines(mathml(f"y = 1/({LONG_SUM})"), pdf.WIDTH) is None
    with pytest.raises(ValidationError, match="cannot print"):
        formula_lines(mathml("y = 温"), pdf.WIDTH)
