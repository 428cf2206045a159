"""Bad news that an earlier version recorded is weighed when its data is opened."""

from pathlib import Path

from tests.certificates.test_one_verdict import KEPT

EXAMPLE = Path(__file__).parents[1] / "evidence" / "backups" / "example-0.1.0.zip"
FLAGS = "print(*sorted((each.instrument.asset, each.state) for each in Flag.objects.all()))"


def flags_after_restoring(lab, backup):
    lab.manage("restore", backup)
    return lab.manage("shell", "--no-imports", "--command", f"from instruments.models import Flag; {FLAGS}")


def test_the_open_nonconformity_of_the_last_release_flags_its_work(new_lab):
    flags = flags_after_restoring(new_lab(), EXAMPLE)
    assert "('T-0102', 'open')" in flags and "T-0103" not in flags and "L-0" not in flags


def test_a_false_statement_of_the_last_release_is_flagged(new_lab):
    assert flags_after_restoring(new_lab(), KEPT).count("confirmed") == 1
