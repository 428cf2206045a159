import pytest

from labsite.environment import mail_server, site_url


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp://relay.example.org", ("relay.example.org", 25, "", "", False, False)),
        ("smtp+tls://a%40b:p%2Fw@mail.example.org", ("mail.example.org", 587, "a@b", "p/w", True, False)),
        ("smtps://mail.example.org:2465", ("mail.example.org", 2465, "", "", False, True)),
        ("", None),
    ],
)
def test_the_mail_server_is_read_from_its_url(monkeypatch, url, expected):
    monkeypatch.setenv("CALCHAIN_SMTP_URL", url)
    assert mail_server() == expected


@pytest.mark.parametrize("url", ["mail.example.org", "imap://u:hidden@example.org:1", "smtp://u:hidden@example.org:x"])
def test_a_wrong_mail_url_is_refused_without_showing_its_password(monkeypatch, url):
    monkeypatch.setenv("CALCHAIN_SMTP_URL", url)
    with pytest.raises(SystemExit, match="CALCHAIN_SMTP_URL") as refusal:
        mail_server()
    assert "hidden" not in str(refusal.value)


@pytest.mark.parametrize("url", ["lab.example.org", "https://example.org/lab"])
def test_a_site_address_needs_a_scheme_and_no_path(monkeypatch, url):
    monkeypatch.setenv("CALCHAIN_URL", url)
    with pytest.raises(SystemExit, match="CALCHAIN_URL"):
        site_url()


@pytest.mark.one_database
def test_an_https_address_passes_djangos_deployment_check(new_lab):
    lab = new_lab(CALCHAIN_URL="https://lab.example.org/", DATABASE_URL=None)
    assert "no issues" in lab.manage("check", "--deploy", "--fail-level=WARNING", "--tag=security")


@pytest.mark.one_database
def test_a_command_prints_every_letter_whatever_the_code_page(new_lab, tmp_path):
    (file := tmp_path / "register.csv").write_text("Asset ID,Description\nR-1,Міра 10 Ω\n", "utf-8")
    lab = new_lab(PYTHONIOENCODING="ascii").fill()
    assert "Міра 10 Ω" in lab.manage("import_register", str(file), "--dry-run")
