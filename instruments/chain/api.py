from dataclasses import asdict

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from instruments.chain.drift import drift_of
from instruments.chain.views import DayForm
from instruments.records.register import Instrument
from labsite.core.lab.models import lab_today


class DriftView(APIView):
    @extend_schema(parameters=[OpenApiParameter("on", OpenApiTypes.DATE)], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """A standard's drift per year and its predicted value on a day, for each row with enough history."""
        form = DayForm(request.query_params)
        if not form.is_valid():
            raise ValidationError({"on": [str(each) for each in form.errors["on"]]})
        day = form.cleaned_data["on"] or lab_today()
        rows = [
            {
                "row": each.name,
                "unit": each.table.result_unit,
                "slope": each.line.slope,
                "u_slope": each.line.u_slope,
                **asdict(each.prediction),
            }
            for each in drift_of(get_object_or_404(Instrument, pk=pk), day)
        ]
        return Response({"on": day, "rows": rows})
