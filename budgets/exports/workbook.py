"""A budget as a workbook: a sheet for each result, in which u, ν, k and U follow from the cells by live formulas."""

import io
from collections.abc import Sequence
from itertools import combinations
from math import inf, sqrt
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.documents import Result, equations_of
from budgets.ellipses import shown_ellipses
from budgets.engine.document.budget import Budget, read_budget
from budgets.engine.document.components import Component
from budgets.engine.document.dependence import Correlations, Variable
from budgets.evaluation import refusing
from budgets.lookup_tables import lookup_tables
from budgets.presenting import ShownResult, exact_inputs, shown_results
from budgets.records.revisions import Revision
from budgets.wording import in_page_words
from labsite.core.documents.sheets import Formula, Sheet, workbook
from labsite.metrology.units import printable_unit

MAX_PAIRS = 20_000
MAX_ARGUMENTS = 250  # of one function in a cell
WIDTHS = (14, 16, 26, 24, 16, 12, 9, 12, 9, 13, 13, 13, 9, 12, 12)


def revision_workbook(revision: Revision, result: Result) -> bytes:
    with refusing():
        budget = read_budget(revision.document)
    results = shown_results(result, revision.document)
    _check_fits(budget, results)
    with workbook(content := io.BytesIO()) as new_sheet:
        for number, shown in enumerate(results, 1):
            # Sheets' names ignore case, and results' do not.
            sheet = new_sheet(f"{number} {shown.name}")
            sheet.set_widths(WIDTHS)
            sheet.print_on_one_width()
            sheet.add({"A": f"{revision} ({revision.get_status_display()})"}, "title")
            for equation in equations_of(revision.document):
                sheet.add({"A": equation})
            sheet.add({"A": _("Blue cells can be changed. The sensitivities hold at the inputs' values as exported.")})
            _Calculation(sheet, budget, shown).write()
            for ellipse in shown_ellipses(result):
                if shown.name in ellipse.results:
                    sheet.heading({"A": ellipse.title}, len(WIDTHS))
                    for label, figure in ellipse.facts:
                        sheet.add({"A": label, "D": figure})
            sheet.row += 1
            for name, value, description in exact_inputs(revision.document):
                sheet.add({"A": name, "B": value, "C": description, "D": _("Exact")})
            for table in lookup_tables(revision.document):
                sheet.heading({"A": table.title}, len(WIDTHS))
                for x, y in table.rows:
                    sheet.add({"A": x, "B": y})
            for warning in result["warnings"]:
                sheet.add({"A": in_page_words(warning)})
    return content.getvalue()


def _check_fits(budget: Budget, results: list[ShownResult]) -> None:
    if any(shown.found["first_order"] is None for shown in results):
        raise ValidationError(_("This model has no first-order result, so there is no root sum of squares to export."))
    pairs = sum(len(each.members) ** 2 for each in budget.variables if each.matrix is not None)
    pairs += int(np.count_nonzero(budget.correlations.matrix)) if budget.correlations else 0
    if pairs // 2 * len(results) > MAX_PAIRS:
        raise ValidationError(_("A workbook holds at most %(limit)d correlated pairs."), params={"limit": MAX_PAIRS})


def _typed_dof(dof: float) -> float | str:
    return "∞" if dof == inf else dof


class _Calculation:
    """Column L holds each c·u, and column N every term of u², so that u is the root of N's sum (JCGM 100, 5.2.2)."""

    def __init__(self, sheet: Sheet, budget: Budget, shown: ShownResult) -> None:
        self.sheet, self.budget, self.shown = sheet, budget, shown
        self.unit = printable_unit(shown.found["unit"])
        self.rows: dict[Component, int] = {}
        self.signed: dict[Component, float] = {}
        self.finite_dofs: list[str] = []

    def write(self) -> None:
        self.components()
        for variable in self.budget.variables:
            if len(variable.members) > 1:
                self.joint(variable)
        if self.budget.correlations:
            self.correlations(self.budget.correlations)
        self.totals()
        if "groups" in self.shown.found:
            self.subtotals()

    def term(self, formula: str, variance: float, dof: float) -> dict[str, Any]:
        """The cells of one term of Welch–Satterthwaite."""
        row = self.sheet.row
        if dof < inf and variance:
            self.finite_dofs.append(f"M{row}")
        weight = Formula(f"IF(ISNUMBER(M{row}),N{row}^2/M{row},0)", variance**2 / dof)
        return {"M": _typed_dof(dof), "N": Formula(formula, variance), "O": weight}

    def components(self) -> None:
        names = [
            _("Input"),
            _("Value"),
            _("Component"),
            _("Stated as"),
            _("Distribution"),
            _("Size"),
            _("Divisor"),
            "u",
        ]
        names += [_("Unit"), _("Sensitivity c"), _("Unit"), f"c·u {self.unit}", "ν", _("Term of u²"), _("Term² / ν")]
        self.sheet.heading(dict(zip("ABCDEFGHIJKLMNO", names, strict=True)), len(WIDTHS))
        self.first = self.sheet.row
        alone = {each.members[0] for each in self.budget.variables if len(each.members) == 1}
        lines = zip(self.budget.components, self.shown.rows, self.shown.found["contributions"], strict=True)
        for component, shown, found in lines:
            row = self.rows[component] = self.sheet.row
            size, c = component.size.amount / float(component.owner.unit.factor), found["sensitivity"] or 0.0
            signed = self.signed[component] = c * size / component.divisor
            cells = {
                **{"A": shown.input, "B": shown.value if shown.is_first else "", "C": shown.label},
                **{"D": shown.stated, "E": shown.distribution, "F": size, "G": component.divisor},
                **{"H": Formula(f"F{row}/G{row}", size / component.divisor), "I": printable_unit(found["unit"])},
                **{"J": c, "K": printable_unit(found["sensitivity_unit"]), "L": Formula(f"H{row}*J{row}", signed)},
            }
            self.sheet.add(cells | (self.term(f"L{row}^2", signed**2, component.dof) if component in alone else {}))

    def sum_of(self, members: Sequence[Component]) -> tuple[str, float]:
        return "+".join(f"L{self.rows[each]}" for each in members), sum(self.signed[each] for each in members)

    def joint(self, variable: Variable) -> None:
        members = variable.members
        names = ", ".join(dict.fromkeys(each.owner.name for each in members))
        if variable.matrix is None:
            formula, total = self.sum_of(members)
            label = _("Shared source “%(source)s” in %(names)s") % {"source": members[0].source, "names": names}
            self.sheet.add({"A": label} | self.term(f"({formula})^2", total**2, variable.dof))
            return
        start, variance = self.sheet.row, sum(self.signed[each] ** 2 for each in members)
        for (i, one), (j, other) in combinations(enumerate(members), 2):
            r = float(variable.matrix[i, j])
            cross = 2 * r * self.signed[one] * self.signed[other]
            formula = f"2*J{self.sheet.row}*L{self.rows[one]}*L{self.rows[other]}"
            pair = {"one": one.owner.name, "other": other.owner.name}
            if variable.is_joint_estimate:
                label = f"r({one.title}, {other.title})"
            else:
                label = _("r of the readings of %(one)s and %(other)s") % pair
            self.sheet.add({"A": label, "J": r, "K": "2·r·cu·cu", "L": Formula(formula, cross)})
            variance += cross
        squares = "+".join(f"L{self.rows[each]}^2" for each in members)
        term = self.term(f"{squares}+SUM(L{start}:L{self.sheet.row - 1})", variance, variable.dof)
        text = _("%(names)s estimated together") if variable.is_joint_estimate else _("%(names)s read together")
        self.sheet.add({"A": text % {"names": names}} | term)

    def input_total(self, slot: int) -> tuple[str, float]:
        """A stated coefficient ties the inputs' totals, each with the sign of its sensitivity."""
        groups = [[each for each in variable.members if each.owner.slot == slot] for variable in self.budget.variables]
        sums = [self.sum_of(group) for group in groups if group]
        name = self.budget.inputs[slot].name
        if not sums:
            return "0", 0.0
        row = self.rows[next(group[0] for group in groups if group)]
        total = float(np.sign(self.shown.found["sensitivities"][name] or 0)) * sqrt(sum(v * v for _f, v in sums))
        formula = f"SIGN(J{row})*SQRT({'+'.join(f'({each})^2' for each, _v in sums)})"
        label = _("Total of %(name)s") % {"name": name}
        return f"L{self.sheet.add({'A': label, 'L': Formula(formula, total)})}", total

    def correlations(self, stated: Correlations) -> None:
        totals = [self.input_total(slot) for slot in stated.slots]
        for i, j in np.argwhere(np.triu(stated.matrix)):
            (one, first), (other, second), r = totals[i], totals[j], float(stated.matrix[i, j])
            label = f"r({self.budget.inputs[stated.slots[i]].name}, {self.budget.inputs[stated.slots[j]].name})"
            term = Formula(f"2*J{self.sheet.row}*{one}*{other}", 2 * r * first * second)
            self.sheet.add({"A": label, "J": r, "N": term})

    def subtotals(self) -> None:
        """Live where a group's components are independent of each other."""
        self.sheet.heading({"A": _("Subtotals by group")}, len(WIDTHS))
        stated = self.budget.correlations
        tied = [set(each.members) for each in self.budget.variables if len(each.members) > 1]
        for group, shown in zip(self.shown.found["groups"], self.shown.subtotals, strict=False):
            members = [self.budget.components[place] for place in group["contributions"]]
            is_tied = any(len(each.intersection(members)) > 1 for each in tied) or (
                stated is not None and len({each.owner.slot for each in members}.intersection(stated.slots)) > 1
            )
            if is_tied or len(members) > MAX_ARGUMENTS:
                cells = {"D": Formula(repr(group["u"]).upper(), group["u"]), "F": _("As exported")}
            else:
                squares = ",".join(f"L{self.rows[each]}" for each in members)
                cells = {"D": Formula(f"SQRT(SUMSQ({squares}))", group["u"])}
            self.sheet.add({"A": shown.name, "E": self.unit, **cells})

    def totals(self) -> None:
        sheet, found, coverage = self.sheet, self.shown.found["first_order"], self.budget.coverage
        terms, weights = (f"SUM({column}{self.first}:{column}{max(sheet.row - 1, self.first)})" for column in "NO")
        sheet.heading({"A": _("%(name)s to first order") % {"name": self.shown.name}}, len(WIDTHS))

        def line(label: str, content: Any, unit: str = "") -> str:
            return f"D{sheet.add({'A': label, 'D': content, 'E': unit})}"

        line(_("Value"), Formula(repr(self.shown.found["value"]).upper(), self.shown.found["value"]), self.unit)
        u = line(_("Combined standard uncertainty u"), Formula(f"SQRT(MAX({terms},0))", found["u"], "total"), self.unit)
        effective = f"{u}^4/{weights}"
        if self.budget.correlations and self.finite_dofs:
            effective = f"MAX({effective},MIN({','.join(self.finite_dofs[:MAX_ARGUMENTS])}))"
        dof = line(
            _("Effective degrees of freedom"), Formula(f'IF({weights}*{u}>0,{effective},"∞")', found["dof"] or "∞")
        )
        factor: Any = coverage.k
        if factor is None:
            p = line(_("Coverage probability"), coverage.probability)
            student = f"TINV(1-{p},MAX(1,INT(MIN({dof},1000000000)+0.00000001)))"
            factor = Formula(f"IF(ISNUMBER({dof}),{student},NORMSINV((1+{p})/2))", found["k"])
        k = line(_("Coverage factor k"), factor)
        line(_("Expanded uncertainty U"), Formula(f"{k}*{u}", found["U"], "total"), self.unit)
        sheet.heading({"A": _("As exported")}, len(WIDTHS))
        sheet.add({"A": f"{self.shown.name} = {self.shown.statement}; {'; '.join(self.shown.figures)}"}, "strong")
