from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from instruments.models import Attachment, Customer, Instrument, InstrumentType
from instruments.register.picker import InstrumentField
from instruments.register.views import InstrumentDetail


def test_an_engineer_registers_a_customer_a_type_and_an_instrument(pages, engineer):
    browser = pages(engineer)
    assert "Example Works" in browser.post(reverse("customer-add"), {"name": "Example Works"}, follow=True).text
    browser.post(reverse("instrument-type-add"), {"name": "Caliper 150", "manufacturer": "Example Tools"})
    kind = InstrumentType.objects.get()
    span = {"name": "Outside", "low": "0", "high": "150", "unit": "mm", "permissible_error": "0.020 mm"}
    assert "0.020 mm" in browser.post(reverse("type-range-add", args=[kind.pk]), span, follow=True).text
    typed = {"asset": "C-1", "description": "Caliper", "type": kind.pk, "customer": Customer.objects.get().pk}
    page = browser.post(reverse("instrument-add"), typed, follow=True).text
    assert "No completed calibration is on record." in page
    assert "Example Tools" in page
    for name, words in [("instruments", "C-1"), ("customers", "Example Works"), ("instrument-types", "Caliper 150")]:
        assert words in browser.get(reverse(name)).text
    assert "C-1" not in browser.get(reverse("standards")).text


def test_every_wrong_field_is_named_at_once_and_what_was_typed_stays(pages, engineer, weights):
    typed = {"asset": "ГИРІ-1", "description": "Twin", "resolution": "fine", "permissible_error": "1 % of luck"}
    response = pages(engineer).post(reverse("instrument-add"), typed)
    assert set(response.context["form"].errors) == {"asset", "resolution", "permissible_error"}
    assert "1 % of luck" in response.text


def test_an_auditor_reads_every_tab_and_is_offered_no_change(pages, auditor, weights):
    for tab in InstrumentDetail.tabs:
        response = pages(auditor).get(weights.get_absolute_url(), {"tab": tab.key})
        assert response.status_code == 200
        assert "btn-primary" not in response.text
    for name in ("instrument-edit", "members-add", "event-add", "attachment-add"):
        assert pages(auditor).post(reverse(name, args=[weights.pk])).status_code == 403


def test_a_members_nominal_value_is_not_guessed_and_its_serial_stays_text(pages, engineer, weights):
    session, url = pages(engineer), reverse("members-add", args=[weights.pk])
    assert "1.000 or 1000?" in session.post(url, {"members": "500 g\n1,000 g"}).text
    session.post(url, {"members": "0.5 g\n1,000 g; ; 1,234"})
    assert list(weights.members.order_by("id").values_list("nominal", "serial")) == [("0.5 g", ""), ("1000 g", "1,234")]


def test_members_are_pasted_many_at_once(pages, engineer, weights):
    pasted = {"members": "1 g\n2 g\tW-2*\t77\n\n0,5 g; ; 78"}
    pages(engineer).post(reverse("members-add", args=[weights.pk]), pasted)
    assert list(weights.members.order_by("id").values_list("asset", "nominal", "serial")) == [
        ("Гирі-1/01", "1 g", ""),
        ("W-2*", "2 g", "77"),
        ("Гирі-1/03", "0,5 g", "78"),
    ]
    assert "W-2*" not in pages(engineer).get(reverse("instruments")).text
    assert "W-2*" in pages(engineer).get(reverse("instruments"), {"search": "w-2"}).text


def test_one_bad_row_adds_no_member(pages, engineer, weights):
    response = pages(engineer).post(reverse("members-add", args=[weights.pk]), {"members": "1 g\nheavy\n5 g"})
    assert "Row 2: “heavy”" in response.text
    assert not weights.members.exists()


def test_an_attachment_is_never_served_as_a_page(pages, engineer, weights):
    browser = pages(engineer)
    upload = SimpleUploadedFile("звіт.html", b"<h1>Report</h1>", "text/html")
    browser.post(reverse("attachment-add", args=[weights.pk]), {"file": upload})
    attachment = Attachment.objects.get()
    response = browser.get(reverse("attachment", args=[attachment.pk]))
    assert (response.content, response["Content-Type"]) == (b"<h1>Report</h1>", "application/octet-stream")
    assert response["Content-Disposition"].startswith("attachment")
    browser.post(reverse("attachment-remove", args=[attachment.pk]), {"reason": "Wrong item"})
    assert not Attachment.objects.exists()
    assert "Wrong item" in browser.get(weights.get_absolute_url(), {"tab": "history"}).text


class PickingForm(forms.Form):
    standard = InstrumentField(Instrument.objects.exclude(level=""), among="standards")


def test_the_picker_takes_an_id_or_a_whole_asset_number(weights):
    for sent in ({"standard": weights.pk}, {"standard_text": " гирі-1 "}):
        form = PickingForm(sent)
        assert form.is_valid()
        assert form.cleaned_data["standard"] == weights
    assert 'value="Гирі-1 Weights"' in str(PickingForm(initial={"standard": weights}))


def test_the_picker_refuses_what_it_may_not_hold_and_keeps_the_text(weights):
    other = Instrument.objects.create(asset="C-1", description="Caliper")
    for sent in ({"standard": other.pk}, {"standard_text": "c-1"}, {"standard": "9" * 30}, {}):
        assert not PickingForm(sent).is_valid()
    form = PickingForm({"standard_text": str(weights.pk)})
    assert "No instrument has the asset number" in str(form)
    assert f'name="standard_text" value="{weights.pk}"' in str(form)


def test_suggestions_put_the_exact_asset_first_and_keep_to_their_group(pages, engineer, weights):
    Instrument.objects.create(asset="A-1", description="Case for гирі-1")

    def suggested(**query):
        return [each.asset for each in pages(engineer).get(reverse("instrument-suggestions"), query).context["found"]]

    assert suggested(search="ГИРІ-1") == ["Гирі-1", "A-1"]
    assert suggested(search="гирі", among="standards") == ["Гирі-1"]
