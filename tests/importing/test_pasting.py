import pytest

URL = "/imports/cells/"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("71,50\t71,51", [["71,50", "71,51"]]),
        ("999.5\r\n1,002", [["999.5"], ["1002"]]),
        ("1.002,5\n1.003", [["1002.5"], ["1003"]]),
        ("\t1,5\n\n2,5\t70 + 1,5", [["", "1,5"], ["", ""], ["2,5", "70 + 1,5"]]),
        ('1\'002.5\t"0,5 mm"', [["1002.5", "0,5 mm"]]),
    ],
)
def test_pasted_cells_keep_their_places_and_are_settled_by_their_column(pages, engineer, text, rows):
    assert pages(engineer).post(URL, {"text": text}).json() == {"rows": rows}


def test_a_paste_that_reads_in_two_ways_is_asked_about(pages, engineer):
    session, text = pages(engineer), "999\n1,002"
    question = session.post(URL, {"text": text}).json()["question"]
    assert question["choices"] == {"point": "1002", "comma": "1.002"}
    assert session.post(URL, {"text": text, question["key"]: "point"}).json() == {"rows": [["999"], ["1002"]]}


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), ('"1,5\n2', "never closed"), ("\n" * 60_000 + "1,5", "at most")], ids=range(3)
)
def test_a_paste_that_cannot_be_read_says_why(pages, engineer, text, cause):
    answer = pages(engineer).post(URL, {"text": text})
    assert answer.status_code == 400 and cause in answer.json()["errors"][0]


def test_a_worksheet_gets_an_answered_paste_in_a_spelling_that_it_need_not_ask_about(pages, engineer):
    pasted = {"text": "4,002\t0,5\t1,000 ppm of reading\n8,001\t1,250", "decimal": "comma"}
    rows = pages(engineer).post(f"{URL}?respelt", pasted).json()["rows"]
    assert rows == [["4.002", "0,5", "1,000 ppm of reading"], ["8.001", "1,250", ""]]


def test_a_sign_does_not_hide_the_thousands(pages, engineer):
    assert pages(engineer).post(URL, {"text": "+0.5\n+1,002"}).json() == {"rows": [["+0.5"], ["+1002"]]}
