"""An analysis of variance or a consensus from a table, for the page, the route and the command alike."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from instruments.analysis.study_tables import LARGEST_GROUP, read_labs, read_study
from instruments.engine.consensus import Consensus, find_consensus
from instruments.engine.gauge_study import POOL_ABOVE, GaugeStudy, analyse_gauge
from instruments.engine.one_way import OneWay, analyse_groups
from labsite.core.files.refusals import Answers
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_number, read_whole_number

Anova = OneWay | GaugeStudy
ANOVA_OPTIONS = ("stands_for", "averaged", "pool_above", "tolerance")


def anova_of(content: bytes | str, answers: Answers, unit: str, options: Mapping[str, object]) -> Anova:
    """`options` has the ANOVA_OPTIONS that were given. One that does not apply to this table is refused."""
    study, given = read_study(content, answers, unit), {key for key in ANOVA_OPTIONS if options.get(key) is not None}
    averaged = read_whole_number(options["averaged"], "averaged", 1, LARGEST_GROUP) if "averaged" in given else 1
    of_the_mean = options.get("stands_for") == "mean"
    if of_the_mean and (study.cells or averaged > 1):
        cause = _("The grand mean is for a table of groups, and takes no number of readings averaged.")
        raise InputError("stands_for", cause)
    found: Anova
    if study.cells:
        level = read_number(options["pool_above"], "pool_above", 0, 1) if "pool_above" in given else POOL_ABOVE
        width = read_number(options["tolerance"], "tolerance") if "tolerance" in given else None
        if width is not None and width <= 0:
            raise InputError("tolerance", _("This must be above zero."))
        found = analyse_gauge(study.cells, study.unit, averaged=averaged, pool_above=level, tolerance=width)
    elif idle := given & {"pool_above", "tolerance"}:
        raise InputError(min(idle), _("This is for a gauge study, with the columns part, operator and reading."))
    else:
        found = analyse_groups(
            study.groups, study.unit, averaged=averaged, of_the_mean=of_the_mean, of_parts=study.groups_are_parts
        )
    return replace(found, warnings=(*study.warnings, *found.warnings))


def consensus_of(content: bytes | str, answers: Answers, unit: str, method: str, left_out: Sequence[str]) -> Consensus:
    results, unit, warnings = read_labs(content, answers, unit, left_out)
    found = find_consensus(results, method, unit)
    return replace(found, warnings=(*warnings, *found.warnings))
