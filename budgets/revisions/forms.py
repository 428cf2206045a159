from typing import Any

from django import forms
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.document.decoding import decode
from budgets.engine.document.reading import read_document
from labsite.metrology import limits
from labsite.metrology.errors import InputError


class SeenVersionForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=1)


class CommentForm(SeenVersionForm):
    comment = forms.CharField(label=_("Comment"), widget=forms.Textarea, required=False, max_length=2000)


class DocumentForm(SeenVersionForm):
    """A budget as a file or as text. A refused file comes back as text, to be mended in place."""

    file = forms.FileField(
        label=_("Budget file"),
        required=False,
        help_text=_("YAML or JSON."),
        widget=forms.FileInput({"accept": ".yaml,.yml,.json"}),
    )
    text = forms.CharField(
        label=_("Or its text"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 18, "class": "as-code", "spellcheck": "false", "data-instead-of": "file"}),
    )

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        upload, text = self.cleaned_data["file"], self.cleaned_data["text"]
        if not upload and not text.strip():
            raise forms.ValidationError({"file": gettext("Choose a file, or paste its text.")})
        try:
            if upload:
                text = upload.read(limits.DOCUMENT_BYTES + 1)
                if len(text) <= limits.DOCUMENT_BYTES:
                    self.data = {"version": self.data.get("version"), "text": decode(text)}
                    self.files = MultiValueDict()
            return self.cleaned_data | {"document": read_document(text)}
        except InputError as error:
            raise forms.ValidationError({"text": str(error)}) from None
