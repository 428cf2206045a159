from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Max, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.scope.lookup import version_on
from budgets.scope.models import Capability, ScopeLine
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.comparisons.participants import read_participants
from certificates.quality.comparisons.services import usable_points
from instruments.records.calibrations import Point
from instruments.records.register import Instrument
from instruments.register.picker import InstrumentField
from labsite.core.files.refusals import QUESTION_KEYS
from labsite.core.files.storage import validate_upload
from labsite.core.files.tables import Ambiguous, TableError
from labsite.core.lab.models import lab_today
from labsite.core.pages.forms import RecordForm

MOST_CHECKBOXES = 25


def latest_lines(which: Q) -> list[ScopeLine]:
    """Each of these lines as its latest version words it."""
    ids = ScopeLine.objects.filter(which).order_by().values("capability").annotate(last=Max("id")).values("last")
    return list(ScopeLine.objects.filter(pk__in=ids).order_by("capability_id"))


class ComparisonForm(RecordForm[Comparison]):
    item = InstrumentField(
        Instrument.objects.filter(parent=None),
        among="items",
        required=False,
        label=_("Travelling item"),
        help_text=Comparison._meta.get_field("item").help_text,
    )
    lines = forms.TypedMultipleChoiceField(
        label=_("Lines of the scope that it supports"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = Comparison
        fields = ["title", "reference", "pilot", "measured_on", "item", "notes"]
        widgets = {"pilot": forms.TextInput({"list": "pilots"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        chosen = list(self.instance.supported.values_list("capability", flat=True)) if self.instance.pk else []
        lines = latest_lines(Q(scope=version_on(lab_today())) | Q(scope__status="draft") | Q(capability__in=chosen))
        field: Any = self.fields["lines"]
        if len(lines) > MOST_CHECKBOXES:
            field.widget = forms.SelectMultiple({"size": 12})
        field.choices = [(line.capability_id, " · ".join(filter(None, [str(line), line.item]))) for line in lines]
        self.initial["lines"] = chosen

    def capabilities(self) -> list[Capability]:
        return list(Capability.objects.filter(pk__in=self.cleaned_data["lines"]))


class ResultField(forms.ModelChoiceField[Point]):
    def label_from_instance(self, point: Point) -> str:
        section, result = point.section, point.result
        stage = point.get_stage_display() if point.stage == Point.Stage.LEFT else ""
        place = " ".join(filter(None, [section.title, str(point), point.get_direction_display(), stage]))
        figures = f"({result.reported_value} ± {result.reported_U}) {section.result_unit}"
        return f"{point.calibration.reference}, {place}: {figures}; {section.get_states_display()}"


class PointForm(RecordForm[ComparisonPoint]):
    source = ResultField(Point.objects.none(), label=_("From our calibration"), required=False, empty_label=_("Typed"))

    GROUPS = (
        (_("The point"), ("name", "unit", "sigma")),
        (_("The pilot's value"), ("assigned_value", "assigned_U", "assigned_k")),
        (_("Or a consensus as the assigned value"), ("consensus", "left_out", "ours_left_out")),
        (_("Our result, in the same sense: an error is compared with an error"), ("source", "value", "U", "k")),
        (_("If the pilot calibrated our standard"), ("shared_u", "shared_reason")),
        ("", ("change_reason",)),
    )

    class Meta:
        model = ComparisonPoint
        fields = [
            *("name", "unit", "sigma", "assigned_value", "assigned_U", "assigned_k"),
            *("consensus", "left_out", "ours_left_out"),
            *("source", "value", "U", "k", "shared_u", "shared_reason"),
        ]

    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.comparison = comparison
        points = usable_points().filter(calibration__instrument=comparison.item_id)
        points = points.select_related("section", "calibration", "result").defer("result__document", "result__budget")
        source: Any = self.fields["source"]
        source.queryset = points.order_by("-calibration_id", "section__position", "position")
        if comparison.item is None:
            source.help_text = gettext("Name the round's travelling item to choose among its calibrations.")

    def groups(self) -> list[tuple[object, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names if name in self.fields]) for title, names in self.GROUPS]


class ParticipantsForm(forms.Form):
    pasted = forms.CharField(
        label=_("Paste the table"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": "14", "data-instead-of": "file"}),
    )
    file = forms.FileField(label=_("Or choose a file"), required=False, validators=[validate_upload])
    k = forms.CharField(label=_("k where the table gives none"), initial="2", max_length=20)
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for key in QUESTION_KEYS:
            self.fields[key] = forms.CharField(required=False, max_length=200, widget=forms.HiddenInput)

    def participants(self, unit: str) -> list[dict[str, str]]:
        """A file goes before the pasted text. A question about it becomes a field of the form."""
        typed = self.cleaned_data
        content = typed["file"].read() if typed["file"] else typed["pasted"]
        answers = {key: typed[key] for key in QUESTION_KEYS if typed[key]}
        try:
            return read_participants(content, unit, typed["k"], answers) if typed["file"] or content.strip() else []
        except Ambiguous as doubt:
            question = doubt.question
            asking = self.fields[question.key]
            asking.label, asking.widget = gettext("Your answer"), forms.Select(choices=list(question.choices.items()))
            raise ValidationError({question.key: question.text}) from None
        except TableError as error:
            raise ValidationError({"file" if typed["file"] else "pasted": str(error)}) from None
