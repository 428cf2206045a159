"""Whatever is typed, a fit ends in finite figures or in a refusal."""

import json
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine.fits.as_budget import budget_of
from budgets.fits.asking import find_curve
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import read_points

NUMBERS = st.one_of(st.integers(-9, 9), st.floats(0.01, 100), st.sampled_from([1e-100, 1e100, -1e50, 1e-20]))
TERMS = st.recursive(
    st.sampled_from(["x", "a", "b", "2", "0", "pi"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner),
        st.builds("{}({})".format, st.sampled_from(["exp", "ln", "sqrt", "abs", "tan", "asin", "-"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["max", "atan2"]), inner, inner),
    ),
    max_leaves=4,
)
MODELS = st.one_of(st.just(""), st.builds("a*x + b*{}".format, TERMS), st.builds("(a + {})/(b + x)".format, TERMS))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(*[NUMBERS] * 4), min_size=3, max_size=6), st.integers(0, 2), MODELS, NUMBERS)
def test_a_fit_gives_finite_figures_or_a_refusal(rows, uncertain, model, number):
    x, y, u_y, u_x = zip(*rows, strict=True)
    with suppress(InputError):
        points = read_points(x, y, map(abs, u_y) if uncertain else None, u_x=map(abs, u_x) if uncertain > 1 else None)
        curve = find_curve(points, 1, "", model, {"a": number, "b": 1} if model else {})
        assert json.dumps(curve.as_json(), allow_nan=False)
        with suppress(InputError):
            assert curve.invert(number, 0.1).u >= 0
        assert json.dumps(budget_of(curve, None, "mm", "V"), allow_nan=False)
