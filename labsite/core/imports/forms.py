from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_lazy as _

from labsite.core.accounts.models import User
from labsite.core.files.refusals import QUESTION_KEYS
from labsite.core.files.storage import safe_name, validate_upload
from labsite.core.imports.importer import Source
from labsite.core.imports.services import digest_of
from labsite.core.pages.uploads import keep_upload, kept_upload


class SourceForm(forms.Form):
    """The file or paste. Answers and chosen columns hold only for the table they were given on."""

    file = forms.FileField(
        label=_("File"), required=False, validators=[validate_upload], help_text=_("CSV, TSV, XLSX, XLS or ODS.")
    )
    text = forms.CharField(
        label=_("Or paste the cells, with their header row"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false", "data-instead-of": "file"}),
    )
    header_row = forms.IntegerField(required=False, min_value=1, max_value=2**20)

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user
        self.kept: dict[str, str] = {}

    def clean(self) -> None:
        upload, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if self.errors:
            return
        if upload:
            self.content = upload.read()
            self.kept = {"kept": keep_upload(self.user, self.content), "kept_name": safe_name(upload.name)}
            self.data = {name: self.data[name] for name in self.data if name != "text"}
            self.files = MultiValueDict()  # The preview names the file itself.
        elif text.strip():
            self.content = text
        elif content := kept_upload(self.user, self.data.get("kept", "")):
            self.content = content
            self.kept = {"kept": self.data["kept"], "kept_name": safe_name(self.data.get("kept_name", ""))}
        else:
            raise ValidationError({"file": _("Choose a file, or paste a table.")})

    def source(self) -> Source:
        digest = digest_of(self.content)
        sent = self.data if self.data.get("seen_content") == digest else {}
        answers = {key: sent[f"answer-{key}"] for key in QUESTION_KEYS if sent.get(f"answer-{key}")}
        if "forget" in sent:
            answers = {}
        header_row = self.cleaned_data["header_row"] if sent else None
        layout = digest_of(repr([digest, header_row, answers.get("sheet"), answers.get("separator")]))
        chosen = sent if sent.get("seen_layout") == layout else {}
        mapping = {name.removeprefix("column-"): chosen[name] for name in chosen if name.startswith("column-")}
        self.kept |= {"seen_content": digest, "seen_layout": layout}
        self.kept |= {f"answer-{key}": answer for key, answer in answers.items()}
        return Source(
            self.content, self.kept.get("kept_name", ""), answers, mapping, header_row, chosen.get("leave_out", "")
        )
