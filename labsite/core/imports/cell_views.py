"""The table reader, for pages that put an upload or a paste into their own cells."""

from django import forms
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_POST

from labsite.core.access import allow
from labsite.core.files.blocks import read_block, read_pasted, respelt
from labsite.core.files.storage import validate_upload
from labsite.core.files.tables import Ambiguous, TableError
from labsite.core.roles import LAB_STAFF


class CellsForm(forms.Form):
    file = forms.FileField(required=False, validators=[validate_upload])
    text = forms.CharField(required=False, strip=False)


@allow(LAB_STAFF)
@require_POST
def read_cells(request: HttpRequest) -> JsonResponse:
    """Answers with the `rows`, a `question` whose answer is to be sent along next time, or `errors`."""
    form, answers = CellsForm(request.POST, request.FILES), request.POST.dict()
    if not form.is_valid():
        return JsonResponse({"errors": [each for found in form.errors.values() for each in found]}, status=400)
    file, text = form.cleaned_data["file"], form.cleaned_data["text"]
    try:
        rows = read_block(file.read(), answers) if file else read_pasted(text, answers)
    except Ambiguous as error:
        return JsonResponse({"question": vars(error.question)})
    except TableError as error:
        return JsonResponse({"errors": [str(error)]}, status=400)
    return JsonResponse({"rows": respelt(rows) if "respelt" in request.GET else rows})
