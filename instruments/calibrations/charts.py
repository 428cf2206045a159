from django.utils.translation import gettext as _

from instruments.calibrations.presentation import RESULT_NAMES, SectionView, headed
from instruments.engine.reporting import judged_error
from instruments.records.calibrations import Point
from labsite.core.documents import charts

MARKERS = {"": "o", Point.Direction.UP.value: "^", Point.Direction.DOWN.value: "v"}


def error_chart(view: SectionView) -> str | None:
    """Each error with its reported U, against the tolerance. A correction is drawn as itself, as in its table."""
    section = view.section
    results = [(line.point, line.result) for line in view.lines if line.result]
    units = section.unit, section.result_unit
    errors = [judged_error(section.states, result.at, result.value, result.U, *units) for _point, result in results]
    if not results or None in errors:
        return None
    quantity = _("Deviation from nominal") if section.states == "value" else str(RESULT_NAMES[section.states])
    sign = -1 if section.states == "correction" else 1
    axes = charts.new_chart(view.headings["point"], headed(quantity, section.result_unit), (7.5, 2.6))
    axes.axhline(0, color=charts.GREY, linewidth=0.6)
    for side in ("lower_limit", "upper_limit"):
        limits = sorted(
            (result.at, sign * float(getattr(result, side))) for _point, result in results if getattr(result, side)
        )
        if limits:
            label = _("Tolerance") if side == "upper_limit" or not results[0][1].upper_limit else None
            x, y = zip(*limits, strict=True)
            axes.plot(x, y, color=charts.RED, linestyle="--", linewidth=1, marker="_", markersize=10, label=label)
    series: dict[tuple[str, str], list[tuple[float, float, float]]] = {}
    labels = {}
    for (point, result), error in zip(results, errors, strict=True):
        series.setdefault((point.stage, point.direction), []).append(
            (result.at, sign * float(error or 0), float(result.reported_U))
        )
        labels[point.stage, point.direction] = ", ".join(
            filter(None, [point.get_stage_display(), point.get_direction_display()])
        )
    for (stage, direction), values in series.items():
        x, y, U = zip(*values, strict=True)
        colour = charts.BLUE if stage == Point.Stage.FOUND else charts.GREEN
        face = colour if stage == Point.Stage.FOUND else "white"
        label = f"{labels[stage, direction]} ± U"
        axes.errorbar(x, y, U, fmt=MARKERS[direction], color=colour, mfc=face, ms=4, capsize=3, lw=1, label=label)
    return charts.chart_uri(charts.with_legend(axes))
