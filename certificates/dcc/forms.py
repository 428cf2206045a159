from django import forms
from django.utils.translation import gettext_lazy as _


class CertificateOptions(forms.Form):
    standard = forms.CharField(
        label=_("Asset number of the standard"),
        required=False,
        max_length=60,
        help_text=_("Empty: the one whose serial or asset number the DCC names."),
    )
    number = forms.CharField(
        label=_("Certificate number"), required=False, max_length=200, help_text=_("A DCC gives it.")
    )
    provider = forms.CharField(label=_("Issued by"), required=False, max_length=200, help_text=_("A DCC gives it."))
    date = forms.DateField(label=_("Date of calibration"), required=False, help_text=_("A DCC gives it."))
    unit = forms.CharField(
        label=_("Unit of the points"), required=False, max_length=40, help_text=_("If the table names none.")
    )
    result_unit = forms.CharField(
        label=_("Unit of the results"), required=False, max_length=40, help_text=_("If the table names none.")
    )
    measurand = forms.CharField(
        label=_("Measurand"), required=False, max_length=100, help_text=_("Such as Length or DC voltage.")
    )
    parameters = forms.CharField(
        label=_("Further parameters"), required=False, max_length=200, help_text=_("If the table names none.")
    )
    k = forms.CharField(
        label=_("Coverage factor k"), required=False, max_length=20, help_text=_("If the file names none.")
    )
    table = forms.IntegerField(
        label=_("Only this table of the DCC"), required=False, min_value=1, help_text=_("Its number. Empty: all.")
    )
    deviation_of = forms.ChoiceField(
        label=_("A deviation is that of"),
        required=False,
        choices=[
            ("", "—"),
            ("measure", _("a measure: actual − nominal")),
            ("instrument", _("an instrument: indication − reference")),
        ],
    )
    relative = forms.BooleanField(label=_("Relative: percentages are of each row's own value"), required=False)
    before_adjustment = forms.BooleanField(label=_("Also take the DCC's values from before adjustment"), required=False)
