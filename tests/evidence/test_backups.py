"""`backup` and `restore` as commands, on labs of their own."""

import hashlib
import json
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import psycopg
import pytest
from django.core.management import CommandError, call_command

from labsite.evidence.backups.archive import MANIFEST
from tests.clusters import own_cluster
from tests.drills.driving import PEOPLE_ONLY
from tests.evidence.keep_backup import KEPT
from tests.labs import CHECKOUT, fresh_lab, own_database

TRAIL = "tables/core_auditentry.jsonl"
DELETE_NEWEST = "c = Customer.objects.create(name='Gone'); print(c.pk); c.delete()"
LATER_MIGRATION = """
from django.db import migrations, models
class Migration(migrations.Migration):
    dependencies = [("instruments", "%s")]
    operations = [migrations.AddField("calibration", "later", models.IntegerField(db_default=7))]
"""


def shell(lab, code):
    return lab.manage("shell", "--verbosity=0", "--command", code)


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(source, target, changes=(), sealed=True, **fields):
    parts = members(source) | dict(changes)
    manifest = json.loads(parts[MANIFEST]) | fields
    if sealed:
        manifest["sha256"] = {name: hashlib.sha256(content).hexdigest() for name, content in parts.items()}
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in (parts | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return target


def refusal(lab, *arguments):
    done = lab.run(*arguments)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def keys(lab):
    return {path.name: path.read_bytes() for path in [*lab.data.glob("*.key"), *lab.data.glob("*.head")]}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A backup of the example lab, and the id of its newest customer, who was deleted."""
    with fresh_lab(tmp_path_factory.mktemp("lab"), DATABASE_URL=None) as lab:
        deleted = int(shell(lab.fill(demo=True), DELETE_NEWEST))
        lab.manage("backup", lab.folder / "lab.zip")
    return lab.folder / "lab.zip", deleted


@pytest.fixture
def backup(saved):
    return saved[0]


@pytest.mark.parametrize("kept", sorted(KEPT.glob("*.zip")) or [KEPT / "none.zip"], ids=lambda path: path.stem)
def test_the_kept_backup_of_every_version_restores_and_verifies(new_lab, kept):
    lab = new_lab()
    lab.manage("restore", kept)
    report = lab.manage("verify")
    assert "Everything is intact." in report and " 0 checked" not in report


@pytest.mark.one_database
def test_everything_travels_from_sqlite_to_postgresql_and_back(new_lab, saved, tmp_path):
    backup, deleted = saved
    assert backup.stat().st_mode & 0o777 == 0o600
    with own_cluster() as cluster, own_database(cluster.url) as url:
        there = new_lab(DATABASE_URL=url)
        there.manage("migrate")
        there.manage("restore", backup)
        there.manage("verify")
        there.manage("backup", tmp_path / "there.zip")
        assert int(shell(there, DELETE_NEWEST)) == deleted + 1
        with psycopg.connect(url) as connection, pytest.raises(psycopg.IntegrityError, match="is final"):
            connection.execute("UPDATE certificates_certificate SET remarks = 'x'")
    back = new_lab(DATABASE_URL=None)
    back.manage("restore", tmp_path / "there.zip")
    back.manage("verify")
    back.manage("backup", tmp_path / "back.zip")
    assert int(shell(back, DELETE_NEWEST)) == deleted + 1
    first, last = members(backup), members(tmp_path / "back.zip")
    assert {"keys/signing.key", "keys/secret.key", "keys/audit.key"} < first.keys() == last.keys()
    # Each restore is one more entry in the trail.
    assert {name for name in first if first[name] != last[name]} == {MANIFEST, TRAIL, "keys/audit.head"}
    assert last[TRAIL].splitlines()[:-2] == first[TRAIL].splitlines()


def test_backups_taken_while_people_write_are_consistent(new_lab, tmp_path):
    lab = new_lab().start()
    lab.tokens["engineer"] = shell(lab, PEOPLE_ONLY)
    api, written = lab.api("engineer"), 0
    with ThreadPoolExecutor(1) as pool:
        taking = pool.submit(lab.manage, "backup", tmp_path / "busy.zip")
        while not wait([taking], timeout=0.05).done:
            assert api.post("customers/", json={"name": f"Customer {written}"}).status_code == 201
            written += 1
        taking.result()
    assert "Stop it first" in refusal(lab, "restore", tmp_path / "busy.zip")
    copy = new_lab()
    copy.manage("restore", tmp_path / "busy.zip")
    copy.manage("verify")
    assert 0 < int(shell(copy, "print(Customer.objects.count())")) <= written


def test_a_later_version_migrates_the_backup_and_an_earlier_one_refuses_it(new_lab, backup, tmp_path):
    last = max(path.stem for path in (CHECKOUT / "instruments/migrations").glob("0*.py"))
    (tmp_path / "later").mkdir()
    (tmp_path / "later/__init__.py").write_text("import instruments.migrations as now\n__path__ += now.__path__")
    (tmp_path / "later/9999_later.py").write_text(LATER_MIGRATION % last)
    modules = "from labsite.settings import *\nMIGRATION_MODULES = {'instruments': 'later'}"
    (tmp_path / "later_settings.py").write_text(modules)
    later = new_lab(DJANGO_SETTINGS_MODULE="later_settings", PYTHONPATH=str(tmp_path))
    later.manage("restore", backup)
    later.manage("verify")
    later.manage("backup", tmp_path / "later.zip")
    parts = members(tmp_path / "later.zip")
    column = json.loads(parts[MANIFEST])["tables"]["instruments_calibration"]["columns"].index("later")
    assert {json.loads(line)[column] for line in parts["tables/instruments_calibration.jsonl"].splitlines()} == {7}
    assert "newer version" in refusal(new_lab(), "restore", tmp_path / "later.zip")


def test_a_restore_that_fails_half_way_leaves_the_lab_as_it_was(new_lab, backup, tmp_path):
    lab = new_lab().fill()
    before = keys(lab)
    broken = rewritten(backup, tmp_path / "broken.zip", {"tables/instruments_customer.jsonl": b""})
    assert "Nothing was restored" in refusal(lab, "restore", broken)
    assert (keys(lab), shell(lab, "print(User.objects.count())")) == (before, "0")
    lab.manage("check", "--database=default", "--fail-level=WARNING")
    lab.manage("restore", backup)
    assert "not empty" in refusal(lab, "restore", backup)


@pytest.mark.one_database
def test_a_lost_database_is_restored_beside_its_keys_and_the_loss_is_recorded(new_lab, backup):
    lab = new_lab(DATABASE_URL=None)
    lab.manage("restore", backup)
    for path in lab.data.glob("calchain.sqlite3*"):
        path.unlink()
    assert "There is no lab" in refusal(lab, "backup", lab.folder / "nothing.zip")
    assert "keys of another lab" in refusal(lab, "restore", min(KEPT.glob("*.zip")))
    assert "is lost" in lab.manage("restore", backup)
    lab.manage("verify")
    with closing(sqlite3.connect(lab.data / "calchain.sqlite3")) as database:
        newest = database.execute("SELECT action, reason FROM core_auditentry ORDER BY id DESC").fetchone()
    assert newest[0] == "restore" and "is lost" in newest[1]


@pytest.mark.processes
@pytest.mark.parametrize("damage", ["cut", "flipped", "edited", "empty", "newer", "stray key", "absent"])
def test_a_bad_file_is_refused_before_anything_is_touched(backup, tmp_path, damage):
    """With no database in reach, which pytest would refuse."""
    path, content, cause = tmp_path / "bad.zip", backup.read_bytes(), "damaged"
    if damage == "edited":
        rewritten(backup, path, {TRAIL: b""}, sealed=False)
    elif damage == "newer":
        path, cause = rewritten(backup, path, format=2), "newer version"
    elif damage == "stray key":
        rewritten(backup, path, {"keys/../x.key": b""}, files=["audit.key", "../x.key"])
    elif damage == "absent":
        cause = "No such file"
    else:
        middle = len(content) // 2
        path.write_bytes(
            {"cut": content[:-99], "flipped": content[:middle] + bytes(200) + content[middle + 200 :]}.get(damage, b"")
        )
    with pytest.raises(CommandError, match=cause):
        call_command("restore", path)


def test_a_backup_overwrites_no_other_file(tmp_path):
    (tmp_path / "notes.txt").write_text("Mine")
    with pytest.raises(CommandError, match="not a backup"):
        call_command("backup", tmp_path / "notes.txt")
    with pytest.raises(CommandError, match="No such file"):
        call_command("backup", tmp_path / "absent" / "lab.zip")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Mine"]
