from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.engine.impact import Effect
from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.impact.questions import chosen_question
from certificates.quality.impact.services import assess_impact
from certificates.quality.impact.tracing import Tracer, dependants
from instruments.records.calibrations import Calibration
from instruments.records.register import Customer
from labsite.core.api.records import LabViewSetBase, StrictSerializer, validated
from labsite.core.roles import LAB_STAFF

# More than this is work for a job.
MOST_IN_A_PREVIEW = 1000


class QuestionSerializer(StrictSerializer):
    question = serializers.ChoiceField(
        ["corrected", "found", "found_now", "shift"],
        required=False,
        help_text="corrected: by its correction. found: by its next calibration. "
        "found_now: the calibration before, by this one. shift: as stated.",
    )
    shift = serializers.CharField(required=False, max_length=60, help_text="True value minus the value used.")
    point = serializers.CharField(required=False, max_length=60)
    uncertainty = serializers.CharField(required=False, max_length=60)
    since = serializers.DateField(required=False)


class StartSerializer(QuestionSerializer):
    description = serializers.CharField(required=False, allow_blank=True, max_length=5000)


class AssessmentSerializer(serializers.ModelSerializer[Assessment]):
    premise = serializers.CharField(read_only=True)
    status = serializers.CharField(source="job.status", read_only=True)

    class Meta:
        model = Assessment
        exclude = ["version"]


def affected_data(affected: Affected) -> dict[str, Any]:
    return {
        "calibration": affected.calibration_id,
        "customer": affected.customer_id,
        "depth": affected.depth,
        "effect": Effect(affected.effect).name.lower(),
        "points": [point | {"effect": Effect(point["effect"]).name.lower()} for point in affected.points],
    }


def _by_customer(affected: Sequence[Affected]) -> list[dict[str, Any]]:
    groups: dict[int | None, list[dict[str, Any]]] = {}
    for each in sorted(affected, key=lambda each: -each.effect):
        groups.setdefault(each.customer_id, []).append(affected_data(each))
    names = Customer.objects.in_bulk(filter(None, groups))
    return [
        {"customer": pk, "name": names[pk].name if pk else None, "calibrations": rows} for pk, rows in groups.items()
    ]


class ImpactViewSet(LabViewSetBase):
    queryset = Calibration.objects.all()
    write_roles = LAB_STAFF
    filter_backends = ()

    @extend_schema(
        operation_id="calibrations_impact_preview", parameters=[QuestionSerializer], responses=OpenApiTypes.OBJECT
    )
    def preview(self, request: Request, pk: int) -> Response:
        """What would change, by customer. Nothing is stored."""
        asked = validated(QuestionSerializer(data=request.query_params.dict()))
        question = chosen_question(get_object_or_404(Calibration, pk=pk), **asked)
        if len(dependants(question)) > MOST_IN_A_PREVIEW:
            message = _("More than %(most)d calibrations depend on this one. POST here to assess them as a job.")
            raise ValidationError(message % {"most": MOST_IN_A_PREVIEW})
        affected = Tracer(question).trace()
        head = {"subject": question.subject_id, "basis": question.basis, "premise": question.premise}
        return Response(head | {"count": len(affected), "customers": _by_customer(affected)})

    @extend_schema(
        operation_id="calibrations_impact_start", request=StartSerializer, responses={202: AssessmentSerializer}
    )
    def start(self, request: Request, pk: int) -> Response:
        """Opens a nonconformity and starts the job. The rows then stand at nonconformities/ID/affected/."""
        asked = self.parse(StartSerializer)
        description = asked.pop("description", "")
        assessment = assess_impact(
            self.user, chosen_question(get_object_or_404(Calibration, pk=pk), **asked), description
        )
        return Response(AssessmentSerializer(assessment).data, status.HTTP_202_ACCEPTED)
