"""The example lab's letterhead and certificates: several issued, one amended, and one waiting for issue."""

from certificates.issuing.drafts import prepare_certificate, save_draft, start_amendment
from certificates.issuing.models import Authorisation, Certificate, CertificateSettings
from certificates.issuing.services import issue_certificate
from certificates.issuing.setup.services import save_authorisation, save_certificate_settings
from certificates.issuing.signatory import Signatory
from instruments.models import Calibration
from instruments.register.services import save_instrument
from labsite.example import building, pictures
from labsite.example.cast import Cast

AMENDED, WAITING = "L-0107", "L-0108"
# Each takes a moment to render and sign.
MOST_ISSUED = 8


def authorise_manager(cast: Cast) -> Authorisation:
    since = building.ago(cast, years=10)
    return save_authorisation(cast.manager, Authorisation(user=cast.manager, valid_from=since, basis="Example order 7"))


def issue(cast: Cast, calibration: Calibration, with_budget: bool = False) -> Certificate:
    draft = prepare_certificate(cast.engineer, calibration)
    draft.with_budget = with_budget
    return issue_certificate(Signatory(cast.manager), save_draft(cast.engineer, draft))


def add_certificates(cast: Cast) -> None:
    authorise_manager(cast)
    letterhead = {"logo": pictures.logo(), "mark": pictures.mark()}
    save_certificate_settings(cast.manager, CertificateSettings(pk=1, country="GB"), letterhead)
    done = Calibration.objects.filter(kind="own", status="completed", retraction=None)

    mistaken = issue(cast, done.filter(instrument__asset=AMENDED)[0], with_budget=True)
    item = mistaken.calibration.instrument
    item.serial += "A"
    save_instrument(cast.engineer, item, "The last letter of the serial number was missing.")
    amendment = start_amendment(cast.engineer, mistaken, "The customer pointed out a mistake in the serial number.")
    issue_certificate(Signatory(cast.manager), amendment)

    others = done.exclude(instrument__asset__in=(AMENDED, WAITING)).exclude(customer=None)
    for calibration in reversed(others[:MOST_ISSUED]):
        issue(cast, calibration)
    prepare_certificate(cast.engineer, done.filter(instrument__asset=WAITING)[0])
