from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.engine.results.tables import finite
from budgets.exploring.services import MAX_POINTS, largest_allowed, sweep_range
from budgets.serializers import DocumentField, RefusalSerializer, ShowsRefusals
from labsite.core.api.records import LabViewSetBase, StrictSerializer
from labsite.core.roles import LAB_STAFF

FIGURES = ("value", "u", "dof", "k", "U")


def numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(**options))


class SweepQuestionSerializer(StrictSerializer):
    document = DocumentField()
    inputs = serializers.ListField(
        child=serializers.CharField(),
        max_length=100,
        help_text="The first runs from start to stop; the others keep their distance from it.",
    )
    start = serializers.CharField(help_text="A quantity; a bare number is in the first input's unit.")
    stop = serializers.CharField()
    points = serializers.IntegerField(default=51, min_value=2, max_value=MAX_POINTS)
    logarithmic = serializers.BooleanField(default=False)
    first_order = serializers.BooleanField(default=False, help_text="Set the budget's own method aside.")


class SweptResultSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    value = numbers()
    u = numbers()
    dof = numbers(allow_null=True)
    k = numbers()
    U = numbers()


class SweepSerializer(serializers.Serializer[Any]):
    input = serializers.CharField()
    unit = serializers.CharField()
    x = numbers()
    results = serializers.DictField(child=SweptResultSerializer())
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Ratios that may be meant otherwise.")


class SweepViewSet(ShowsRefusals, LabViewSetBase):
    write_roles = LAB_STAFF

    @extend_schema(request=SweepQuestionSerializer, responses={200: SweepSerializer, 400: RefusalSerializer})
    def create(self, request: Request) -> Response:
        """Evaluates a budget over a range of its inputs. Nothing is stored."""
        swept = sweep_range(**self.parse(SweepQuestionSerializer))
        results = {
            name: {"unit": curve.unit} | {key: list(map(finite, getattr(curve, key))) for key in FIGURES}
            for name, curve in swept.curves.items()
        }
        swept_input = {"input": swept.input, "unit": swept.unit, "x": swept.x.tolist()}
        return Response(swept_input | {"results": results, "warnings": swept.warnings})


class AllowanceQuestionSerializer(StrictSerializer):
    document = DocumentField()
    input = serializers.CharField()
    index = serializers.IntegerField(
        allow_null=True, min_value=0, help_text="In the input's `uncertainty`; null for its readings."
    )
    target = serializers.CharField(help_text="The expanded uncertainty to reach, as a quantity.")
    result = serializers.CharField(required=False, help_text="By default the last.")


class AllowanceSerializer(serializers.Serializer[Any]):
    stated_as = serializers.CharField(help_text="The key of the size, such as half_width.")
    size = serializers.FloatField(help_text="The largest that meets the target, in `unit`.")
    standard = serializers.FloatField()
    present_size = serializers.FloatField()
    unit = serializers.CharField()
    target = serializers.FloatField(help_text="In the result's unit.")
    U_without = serializers.FloatField()


class AllowanceViewSet(ShowsRefusals, LabViewSetBase):
    write_roles = LAB_STAFF

    @extend_schema(request=AllowanceQuestionSerializer, responses={200: AllowanceSerializer, 400: RefusalSerializer})
    def create(self, request: Request) -> Response:
        """The reverse question: how large may one component be for a target U? Nothing is stored."""
        sent = self.parse(AllowanceQuestionSerializer)
        return Response(asdict(largest_allowed(name=sent.pop("input"), **sent)))
