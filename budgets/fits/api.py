from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.documents import TITLE_LENGTH
from budgets.engine.results.tables import finite
from budgets.exploring.api import numbers
from budgets.fits.services import MAX_POINTS, fit_curve, put_into_budget
from budgets.revisions.api import BudgetSerializer
from budgets.revisions.extending import open_drafts
from labsite.core.api.records import LabViewSetBase, StrictSerializer
from labsite.core.roles import ENGINEERS, LAB_STAFF
from labsite.metrology import limits
from labsite.metrology.curves import Prediction


def _column(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), max_length=MAX_POINTS, **options)


def _matrix(help_text: str) -> serializers.ListField:
    size = 2 * limits.CORRELATED_POINTS
    row = serializers.ListField(child=serializers.CharField(), max_length=size)
    return serializers.ListField(child=row, max_length=size, required=False, help_text=help_text)


def _single(help_text: str) -> serializers.CharField:
    errors: dict[str, Any] = {"invalid": gettext_lazy("Give one number here, not a list.")}
    return serializers.CharField(required=False, help_text=help_text, error_messages=errors)


def _name(help_text: str) -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, max_length=limits.NAME_LENGTH, help_text=help_text)


class FitQuestionSerializer(StrictSerializer):
    x = _column()
    y = _column()
    u = _column(required=False, help_text="Standard uncertainties of y, which weight the points.")
    u_y = _column(required=False, help_text="Another name for u.")
    u_x = _column(required=False, help_text="Standard uncertainties of x.")
    cov_xy = _column(required=False, help_text="The covariance of each x with its own y.")
    r_xy = _column(required=False, help_text="The same as correlation coefficients.")
    covariance_x = _matrix("Of the x, in place of u_x.")
    covariance_y = _matrix("Of the y, in place of u.")
    covariance = _matrix("Of all x, then all y, in place of every other uncertainty.")
    model = serializers.CharField(required=False, help_text="A formula in x and parameters, in place of a polynomial.")
    start = serializers.DictField(child=serializers.CharField(), required=False, help_text="By parameter.")
    degree = serializers.IntegerField(default=1, min_value=1, max_value=limits.FIT_DEGREE)
    origin = _single("The polynomial is in powers of x − origin.")
    at_x = _single("Asks for the curve's y there.")
    observed_y = _single("Asks for the x that gives it.")
    observed_u = _single("Of observed_y; by default the points' scatter.")
    observed_readings = _column(required=False, min_length=1, help_text="Repeated readings, in place of observed_y.")

    def validate(self, sent: dict[str, Any]) -> dict[str, Any]:
        for one, other in (("u", "u_y"), ("observed_y", "observed_readings")):
            if one in sent and other in sent:
                raise serializers.ValidationError({other: _("Give either this or %(other)s.") % {"other": one}})
        return {"u" if key == "u_y" else key: value for key, value in sent.items()}


class FitBudgetQuestionSerializer(FitQuestionSerializer):
    x_unit = serializers.CharField(default="", allow_blank=True)
    y_unit = serializers.CharField(default="", allow_blank=True)
    title = serializers.CharField(default="", allow_blank=True, max_length=TITLE_LENGTH, help_text="Of a new budget.")
    revision = serializers.PrimaryKeyRelatedField(
        queryset=open_drafts(),
        pk_field=serializers.IntegerField(),
        default=None,
        allow_null=True,
        help_text="The draft that takes the curve.",
    )
    input = _name("The name of x: with a draft, one of its inputs. If only x is sought, the name of y.")
    result = _name("The name of y, or of x if only x is sought.")
    prefix = _name("Put before every other name.")


class PredictionSerializer(serializers.Serializer[Any]):
    x = serializers.FloatField()
    y = serializers.FloatField()
    u = serializers.FloatField(help_text="Of y going forward; of x going back.")
    dof = serializers.FloatField(allow_null=True)
    extrapolated = serializers.BooleanField()


class ChiSquaredTestSerializer(serializers.Serializer[Any]):
    limit = serializers.FloatField(help_text="The 95 % quantile.")
    p = serializers.FloatField()
    passed = serializers.BooleanField()


class FitSerializer(serializers.Serializer[Any]):
    degree = serializers.IntegerField(allow_null=True)
    model = serializers.CharField(allow_null=True)
    n = serializers.IntegerField()
    dof = serializers.IntegerField()
    origin = serializers.FloatField()
    weighted = serializers.BooleanField()
    names = serializers.ListField(child=serializers.CharField())
    coefficients = numbers()
    uncertainties = numbers()
    covariance = serializers.ListField(child=numbers())
    correlation = serializers.ListField(child=numbers())
    residual_sd = serializers.FloatField(allow_null=True)
    r_squared = serializers.FloatField(allow_null=True)
    chi_squared = serializers.FloatField(allow_null=True)
    chi_squared_test = ChiSquaredTestSerializer(allow_null=True)
    residuals = numbers()
    point_uncertainties = serializers.ListField(
        child=serializers.FloatField(), allow_null=True, help_text="Of each point across the curve, in the unit of y."
    )
    warnings = serializers.ListField(child=serializers.CharField())
    forward = PredictionSerializer(allow_null=True)
    inverse = PredictionSerializer(allow_null=True)


def _json(prediction: Prediction | None) -> dict[str, Any] | None:
    return None if prediction is None else asdict(prediction) | {"dof": finite(prediction.dof)}


class FitViewSet(LabViewSetBase):
    write_roles = LAB_STAFF

    @extend_schema(request=FitQuestionSerializer, responses={200: FitSerializer})
    def create(self, request: Request) -> Response:
        """A least-squares line, polynomial or model. Nothing is stored."""
        fitted = fit_curve(**self.parse(FitQuestionSerializer))
        found = {"warnings": fitted.warnings, "forward": _json(fitted.forward), "inverse": _json(fitted.inverse)}
        return Response(fitted.fit.as_json() | found)

    @extend_schema(request=FitBudgetQuestionSerializer, responses={200: BudgetSerializer, 201: BudgetSerializer})
    @action(detail=False, methods=["post"], write_roles=ENGINEERS)
    def budget(self, request: Request) -> Response:
        """Adds the fitted curve and its coefficients to the draft `revision`, or starts a budget with them."""
        sent = self.parse(FitBudgetQuestionSerializer)
        wording = {key: sent.pop(key) for key in ("x_unit", "y_unit", "title", "revision", "input", "result", "prefix")}
        fitted = fit_curve(**sent)
        revision, warnings = put_into_budget(self.user, fitted, **wording)
        answer = BudgetSerializer(revision.budget).data | {"warnings": [*fitted.warnings, *warnings]}
        return Response(answer, status.HTTP_200_OK if wording["revision"] else status.HTTP_201_CREATED)
