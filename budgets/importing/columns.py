"""The words of a classic budget sheet."""

import re

from django.utils.translation import gettext_lazy as _

from labsite.core.files.tables import Column

VALUE = Column(
    "value",
    _("value"),
    "limits|limit|half-width|uncertainty|значення|межі|невизначеність|значение|границы|неопределённость",
    "quantity",
    required=True,
)
COLUMNS = (
    Column(
        "source",
        _("source"),
        "source of uncertainty|uncertainty source|component|uncertainty component|contributor|description|quantity|"
        "джерело|джерело невизначеності|складова|источник|источник неопределённости|составляющая",
        required=True,
    ),
    VALUE,
    Column("unit", _("unit"), "units|одиниця|од. вим.|единица|ед. изм."),
    Column(
        "distribution",
        _("distribution"),
        "probability distribution|dist.|розподіл|закон розподілу|распределение|закон распределения",
    ),
    Column("divisor", _("divisor"), "div.|divider|дільник|делитель"),
    Column(
        "sensitivity",
        _("sensitivity"),
        "sensitivity coefficient|sens. coeff.|ci|c|чутливість|коефіцієнт чутливості|чувствительность|"
        "коэффициент чувствительности",
        "quantity",
    ),
    Column(
        "dof",
        _("degrees of freedom"),
        "degrees of freedom|df|ν|νi|vi|v|vi or veff|νi or νeff|ступені свободи|число ступенів свободи|"
        "степени свободы|число степеней свободы",
        "number",
    ),
    Column("type", _("type"), "evaluation type|A/B|тип|тип оцінювання|тип оценивания"),
    Column("contribution", _("contribution"), "uncertainty contribution|ui|внесок|вклад", "quantity"),
)
INFINITE = ("∞", "inf", "inf.", "infinite", "infinity", "oo")
TYPES = {"a": "A", "а": "A"}
TOTALS = re.compile(
    r"(?:(?:combined|expanded|total|effective|coverage|сумарн\w+|розширен\w+|ефективн\w+|суммарн\w+|расширенн\w+|"
    r"эффективн\w+|разом|итого|коефіцієнт|коэффициент)"
    r"(?: (?:standard|uncertainty|factor|degrees|of|freedom|стандартн\w+|невизначен\w+|неопредел\w+|охоплення|охвата|"
    r"число|ступен\w+|степен\w+|свобод\w+))*)(?:[ ,]+(?:u_?c?|k))?(?: ?[(,:=].*)?"
)
