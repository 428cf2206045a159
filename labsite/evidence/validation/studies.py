"""Analyses of variance and consensus values."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from django.utils.translation import gettext as _

from instruments.analysis.studies import anova_of, consensus_of
from labsite.evidence.validation.example import EXAMPLES, Check, Example


def study_examples() -> Iterator[Example]:
    printed = "mean = 10.000097 V, s_w = 85 µV, F = 2.25"
    note = _("The printed F comes from rounded figures.")
    yield Example(_("A voltage standard on ten days"), "JCGM 100:2008, H.5", _ten_days, printed, note)
    ours = _("Closed form; the figures are ours")
    yield Example(_("Groups of unequal size"), ours, _unequal_groups)
    yield Example(_("Gauge R&R"), ours, _gauge)
    yield Example(_("Consensus of labs"), ours, _consensus)


def _checks(found: dict[str, object], expected: dict[str, float]) -> Iterator[Check]:
    for key, figure in expected.items():
        yield Check(key, figure, found[key], 1e-9 * abs(figure))


def _ten_days() -> Iterator[Check]:
    expected = {
        "grand_mean": 10.0000971,
        "s_within": 8.48869836901e-05,
        "s_between": 4.26386105677e-05,
        "F": 2.26151926999,
        "p": 0.0373968251431,
        "u_mean_with_between_effect": 1.80532853275e-05,
        "dof_mean_with_between_effect": 9,
        "u_mean_without": 1.33232419295e-05,
        "dof_mean_without": 49,
    }
    return _checks(asdict(anova_of((EXAMPLES / "gum-h5-voltage.csv").read_bytes(), {}, "", {})), expected)


def _unequal_groups() -> Iterator[Check]:
    """Means of 2 and 7 about 5 give the mean squares 30 and 4/3, and a group counts as 12/5 readings."""
    found = anova_of("group,reading\nA,1\nA,3\nB,6\nB,7\nB,8", {}, "", {})
    expected = {"ms_between": 30, "ms_within": 4 / 3, "s_between": math.sqrt((30 - 4 / 3) / 2.4)}
    return _checks(asdict(found), expected)


def _gauge() -> Iterator[Check]:
    """Effects of ±10, ±3, ±2 and ±1 in eight readings give the mean squares 800, 72, 32 and 2."""
    signs = (-1, 1)
    rows = [f"{a},{b},{10 * a + 3 * b + 2 * a * b + c}" for a in signs for b in signs for c in signs]
    found = asdict(anova_of("\n".join(["part,operator,reading", *rows]), {}, "", {}))
    expected = {"repeatability": 2, "interaction": 15, "operator": 10, "part": 192, "ndc": 3}
    return _checks(found | found["variances"], expected | {"percent_grr": 100 * math.sqrt(27 / 219)})


def _consensus() -> Iterator[Check]:
    """For two results both estimates of τ² are (d² − u₁² − u₂²)/2, here 10, which makes the variances 11 and 14."""
    table = "lab,value,u\nA,0,1\nB,5,2"
    random = {"tau": math.sqrt(10), "value": 2.2, "u": math.sqrt(6.16), "U_d": 4.4}
    for method, expected in {
        "weighted_mean": {"Q": 5, "value": 1, "u": math.sqrt(0.8), "U_d": 2 * math.sqrt(0.2)},
        "dersimonian_laird": random,
        "paule_mandel": random,
    }.items():
        found = consensus_of(table, {}, "", method, ())
        obtained = {"Q": found.Q, "tau": found.tau, "value": found.value, "u": found.u, "U_d": found.U_d[0]}
        for key, figure in expected.items():
            yield Check(f"{method}: {key}", figure, float(obtained[key]), 1e-9)
