from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.engine.results.tables import finite
from budgets.exploring.api import numbers
from budgets.fits.services import MAX_POINTS, fit_curve
from labsite.core.api.records import LabViewSetBase, StrictSerializer
from labsite.core.roles import LAB_STAFF
from labsite.metrology import limits
from labsite.metrology.fitting import Prediction


def _column(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), max_length=MAX_POINTS, **options)


class FitQuestionSerializer(StrictSerializer):
    x = _column()
    y = _column()
    u = _column(required=False, help_text="Standard uncertainties of y, which weight the points.")
    degree = serializers.IntegerField(default=1, min_value=1, max_value=limits.FIT_DEGREE)
    origin = serializers.CharField(required=False, help_text="The polynomial is in powers of x − origin.")
    at_x = serializers.CharField(required=False, help_text="Asks for the curve's y there.")
    observed_y = serializers.CharField(required=False, help_text="Asks for the x that gives it.")
    observed_u = serializers.CharField(required=False, help_text="Of observed_y; by default the points' scatter.")


class PredictionSerializer(serializers.Serializer[Any]):
    x = serializers.FloatField()
    y = serializers.FloatField()
    u = serializers.FloatField(help_text="Of y going forward; of x going back.")
    dof = serializers.FloatField(allow_null=True)
    extrapolated = serializers.BooleanField()


class FitSerializer(serializers.Serializer[Any]):
    degree = serializers.IntegerField()
    n = serializers.IntegerField()
    dof = serializers.IntegerField()
    origin = serializers.FloatField()
    weighted = serializers.BooleanField()
    coefficients = numbers()
    uncertainties = numbers()
    covariance = serializers.ListField(child=numbers())
    correlation = serializers.ListField(child=numbers())
    residual_sd = serializers.FloatField(allow_null=True)
    r_squared = serializers.FloatField(allow_null=True)
    chi_squared = serializers.FloatField(allow_null=True)
    residuals = numbers()
    warnings = serializers.ListField(child=serializers.CharField())
    forward = PredictionSerializer(allow_null=True)
    inverse = PredictionSerializer(allow_null=True)


def _json(prediction: Prediction | None) -> dict[str, Any] | None:
    return None if prediction is None else asdict(prediction) | {"dof": finite(prediction.dof)}


class FitViewSet(LabViewSetBase):
    write_roles = LAB_STAFF

    @extend_schema(request=FitQuestionSerializer, responses={200: FitSerializer})
    def create(self, request: Request) -> Response:
        """A least-squares line or polynomial. Nothing is stored."""
        fitted = fit_curve(**self.parse(FitQuestionSerializer))
        return Response(fitted.fit.as_json() | {"forward": _json(fitted.forward), "inverse": _json(fitted.inverse)})
