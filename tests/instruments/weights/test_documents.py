"""What the pages and the certificate show of these procedures."""

from certificates.issuing.drafts import prepare_certificate
from labsite.example import building, weights
from labsite.example.transmitter import add_transmitter
from tests.certificates.test_pdf import pages_of


def draft_text(cast, pages, calibration):
    draft = prepare_certificate(cast.engineer, calibration)
    return " ".join(pages_of(pages(cast.engineer).get(f"/certificates/{draft.pk}/pdf/").getvalue()))


def test_errors_at_the_output_keep_their_own_unit(cast, pages):
    calibration = add_transmitter(cast, "E_I", "0.016 mA")
    assert [each.at for each in calibration.results.filter(verdict="fail")] == [75, 50]
    assert "0.0080 mA at 50 psi" in pages(cast.engineer).get(calibration.get_absolute_url()).text
    assert "0.0080 mA at 50 psi" in draft_text(cast, pages, calibration)


def test_a_weight_is_certified_with_its_density_and_the_class_rule(cast, pages):
    weights.weights_procedure(cast)
    calibration = weights.against_the_kilogram(cast, weights.reference_weights(cast))
    text = draft_text(cast, pages, calibration)
    assert "Density of the weight: 7900 kg/m³" in text and "a third of the permissible error" in text


def test_a_budget_shows_what_was_handed_down_without_its_inner_names(cast, pages):
    weights.weights_procedure(cast)
    own = weights.working_weights(cast, weights.reference_weights(cast))
    point = weights.against_a_combination(cast, own.instrument).points.get()
    page = pages(cast.engineer).get(f"/calibrations/{point.calibration_id}/points/{point.pk}/").text
    assert "From the standard" in page and "0.25317 mg" in page and "chain:" not in page


def test_a_pure_number_has_no_unit_in_its_heading(cast, pages):
    sheet = [{"unit": "1", "k": "2", "points": [{"nominal": "0.5", "value": "0.001", "uncertainty": "0.002"}]}]
    certificate = building.outside_certificate(cast, building.instrument(cast, "X-1", "Filter"), cast.today, sheet)
    assert ">Point</th>" in pages(cast.engineer).get(certificate.get_absolute_url()).text
