"""Loggers' files, and the conditions taken from them. The files are examples, laid out as real exports are."""

import io
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from openpyxl import Workbook

from instruments.conditions.from_log import conditions_in
from labsite.core.files.logs.reading import read_log
from labsite.core.files.refusals import Ambiguous, TableError

NINE = datetime.fromisoformat("2026-04-21 09:00")
TIMES = [NINE + timedelta(minutes=5 * step) for step in range(3)]


def log_of(heading, *cells, separator=";"):
    rows = [f"{NINE + timedelta(minutes=5 * step):%Y-%m-%d %H:%M}{separator}{cell}" for step, cell in enumerate(cells)]
    return "\n".join([f"Time{separator}{heading}", *rows]).encode()


def conditions(content, minutes=10, **answers):
    return conditions_in(read_log(content, answers), NINE, NINE + timedelta(minutes=minutes), answers)


def figures(logged):
    return logged.mean, logged.least, logged.greatest


def question(content, **answers):
    with pytest.raises(Ambiguous) as asked:
        conditions(content, **answers)
    return asked.value.question


LAYOUTS = {
    "title, counter, 12 hours, °F and events": """"Plot Title: Room 2"
"#","Date Time, GMT+00:00","Temp, °F (LGR S/N: 1001, SEN S/N: 1001)","RH, % (LGR S/N: 1001)","DewPt, °F","Stopped"
1,04/21/26 09:00:00 AM,68.000,45.000,46.1,
2,04/21/26 09:05:00 AM,68.900,46.000,46.2,
3,04/21/26 09:10:00 AM,69.800,47.000,46.3,
4,04/21/26 09:12:13 AM,,,,Logged""",
    "preamble with times, day and time apart, decimal commas, footer": """Gerät;Beispiel 174
Start;21.04.2026;09:00:00
Maximum;21.04.2026;09:10:00;21,0

id;Datum;Uhrzeit;Temperatur[°C];Feuchte[%rF]
1;21.04.2026;09:00:00;20,0;45,0
2;21.04.2026;09:05:00;20,5;46,0
3;21.04.2026;09:10:00;21,0;47,0
Mittelwert;;;20,5;46,0""",
    "alarm limits and a serial number": """Room 2,Time,Celsius(°C),High Alarm,Humidity(%rh),dew point(°C),Serial Number
1,2026-04-21 09:00:00,20.0,25,45.0,7.7,010012345
2,2026-04-21 09:05:00,20.5,25,46.0,8.4
3,2026-04-21 09:10:00,21.0,25,47.0,9.2""",
    "rows of units and of sampling": """"TOA5","Station","CR1000","1234","Std.32"
"TIMESTAMP","RECORD","BattV","AirTC","RH"
"TS","RN","Volts","Deg C","%"
"","","Min","Avg","Smp"
"2026-04-21 09:00:00",0,12.9,20,45
"2026-04-21 09:05:00",1,12.9,20.5,46
"2026-04-21 09:10:00",2,12.9,21,47""",
    "a row of units with dashes": """Time,Temperature [°C],Humidity,No
,-,%,-
2026-04-21 09:00,20.0,45,1
2026-04-21 09:05,20.5,46,2
2026-04-21 09:10,21.0,47,3""",
    "units in columns of their own": """Position\tDate\tTime\tCh1_Value\tCh1_Unit\tCh2_Value\tCh2_unit
1\t2026/04/21\t09:00:00\t45.0\t%RH\t20.0\tDEGREE C
2\t2026/04/21\t09:05:00\t46.0\t%RH\t20.5\tDEGREE C
3\t2026/04/21\t09:10:00\t47.0\t%RH\t21.0\tDEGREE C""",
    "no header, units in the cells, newest first": """09:10 21 Apr 2026;21.0 °C;47 %RH
09:05 21 Apr 2026;20.5 °C;46 %RH
09:00 21 Apr 2026;20.0 °C;45 %RH""",
    "Ukrainian, with a repeated header and a remark": """Час;Температура, °С;Вологість, %
2026-04-21T09:00:00;20,0;45
Двері відчинено
Час;Температура, °С;Вологість, %
2026-04-21T09:05:00;20,5;46
2026-04-21T09:10:00;21,0;47""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_read_alike(layout):
    found = conditions(LAYOUTS[layout].encode())
    assert {name: [float(each) for each in figures(logged)] for name, logged in found.items()} == {
        "temperature": [20.5, 20, 21],
        "humidity": [46, 45, 47],
    }


def test_a_workbook_with_midnight_and_with_a_time_column():
    stamps = [NINE.replace(hour=0) + timedelta(minutes=minutes) for minutes in (-5, 0, 5)]
    for cells in (lambda at: [at], lambda at: [at.date(), time(at.hour, at.minute)]):
        book, content = Workbook(), io.BytesIO()
        book.active.append([*["Time"] * len(cells(NINE)), "T (°C)"])
        for stamp in stamps:
            book.active.append([*cells(stamp), 20.125])
        book.save(content)
        log = read_log(content.getvalue())
        assert (log.times, log.channels[0].values()) == (stamps, [Decimal("20.125")] * 3)


def test_many_channels_keep_their_digits():
    heading = ";".join(f"{101 + at} <P{at}> (°C)" for at in range(27))
    rows = [[f"{-40 + (row * 27 + at) / 1000:.4f}" for at in range(27)] for row in range(1000)]
    log = read_log(log_of(heading, *(";".join(row).replace(".", ",") for row in rows)))
    assert [[str(value) for value in each.values()] for each in log.channels] == [
        list(c) for c in zip(*rows, strict=True)
    ]
    assert {each.unit for each in log.channels} == {"°C"}


@pytest.mark.parametrize("mark", ["", "---", "NaN", "#N/A", "E01", "-99.9", "-999", "-9999.0", "999.9", "9.9E+37"])
def test_gaps_and_error_marks_are_counted_and_left_out(mark):
    logged = conditions(log_of("T [°C];RH [%]", "20.0;45", f"{mark};45", "21.0;45"))["temperature"]
    assert (figures(logged), logged.count, logged.missing) == (("20.5", "20.0", "21.0"), 2, 1)


def test_nines_are_a_reading_where_they_can_be_one():
    for others in ("1000.1", "999.9"):
        assert conditions(log_of("p (hPa)", others, "999.9", others))["pressure"].count == 3


def test_only_the_time_of_the_work_counts():
    logged = conditions(log_of("T [°C]", "20.0", "20.2", "20.4", "35", "2O"))["temperature"]
    assert figures(logged) == ("20.2", "20.0", "20.4")


def test_converted_extremes_are_rounded_outwards():
    found = conditions(log_of("Temp_F;Baro (inHg)", "64.399;29.92", "71.601;29.92", "68;29.92"))
    assert figures(found["temperature"]) == ("20.00", "17.99", "22.01")
    assert found["pressure"].mean == "1013.21"


@pytest.mark.parametrize(
    ("content", "key", "answer", "mean"),
    [
        (log_of("Temperature", 68, 68, 68), "temperature_unit", "°F", "20.00"),
        (log_of("T1 (°C);T2 (°C)", *["20;23"] * 3), "temperature", "3", "23.0"),
        (log_of("Dew point (°C)", 9, 9, 9), "temperature", "2", "9.0"),
        (log_of("T (°C);Battery (%)", *["20;80"] * 3), "humidity", "none", "20.0"),
        (log_of("T (°C)", *["20,125"] * 3), "decimal", "comma", "20.12"),
        (b"UTC;Local;T (degC)\n2026-04-21 06:05;2026-04-21 09:05;20", "time", "2", "20.0"),
    ],
)
def test_what_is_ambiguous_is_asked(content, key, answer, mean):
    assert answer in question(content).choices
    assert question(content).key == key
    assert conditions(content, **{key: answer})["temperature"].mean == mean


def test_columns_with_no_name_and_no_unit_are_asked_about_in_turn():
    content, answers = log_of("Ch1;Sensor (C)", *["45;20"] * 3), {}
    for key, answer in {"temperature": "3", "humidity": "2", "temperature_unit": "°C", "humidity_unit": "%"}.items():
        assert question(content, **answers).key == key
        answers[key] = answer
    assert [each.mean for each in conditions(content, **answers).values()] == ["20.0", "45.0"]


def test_day_and_month_are_asked_about():
    content = b"Time,T (degC)\n04/05/2026 1:00 PM,20\n04/05/2026 1:05 PM,20"
    assert question(content).key == "dates"
    assert read_log(content, {"dates": "mdy"}).times[0].isoformat() == "2026-04-05T13:00:00"


def test_another_time_zone_is_asked_about():
    content = b"Time,T (degC)\n2026-04-21T06:00:00Z,20\n2026-04-21T06:05:00Z,20"
    assert read_log(content, lab_zone="UTC").times[0].hour == 6
    with pytest.raises(Ambiguous) as asked:
        read_log(content, lab_zone="Europe/Kyiv")
    hours = [read_log(content, {"clock": each}, "Europe/Kyiv").times[0].hour for each in asked.value.question.choices]
    assert hours == [9, 6]


def test_a_file_that_covers_only_a_part_of_the_work_is_asked_about():
    content = log_of("T (°C)", 20, 20, 20)
    assert "from 2026-04-21 09:10 to 2026-04-21 11:00" in question(content, minutes=120).text
    assert conditions(content, minutes=120, gaps="accept")["temperature"].longest_gap_minutes == 110


BY_SENSOR = "Time;Sensor;T (°C)\n" + "\n".join(f"{at};{name};20" for at in TIMES for name in "12")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (log_of("T (°C)", 20, "2O.1", 20), "Row 3, T .*“2O.1” is not a number"),
        (log_of("T (°C)", 20, ">60", 20), "Row 3, T .*“>60” is not a number"),
        (log_of("T (°C)", 20, "68 °F", 20), "both °C and °F"),
        (log_of("T (°C)", 293, 293, 293), "293 °C cannot be right"),
        (log_of("T (°C)", "20,1", "20,2", separator=","), "Row 2: The row has more cells"),
        (log_of("T (°C);RH (%)", *["---;45"] * 3), "only gaps and error marks"),
        (log_of("T (°C);T max", *["20;OVER"] * 3), "Row 2, T max: “OVER” marks"),
        (log_of("U (V)", 1, 1, 1), "No column of the file"),
        (log_of("T (°C)", 20, 20, 20).replace(b"09:05", b"29:05"), "Row 3: .* is not a date with a time"),
        (log_of("T (°C)", 20, 30, 20).replace(b"2026-04-21 09:05", b""), "Row 3: .* is not a date with a time"),
        (log_of("T (°C)", 30, 20, 20).replace(b"04-21 09:00", b"04-31 09:00"), "Row 2: .* is not a date with a time"),
        (log_of("T (°C)", 20, 20, 20).replace(b"04-21", b"04-22"), "runs from 2026-04-22 09:00 to 2026-04-22 09:10"),
        (log_of("T (°C)", 20, 20, 20).replace(b"09:05", b"21:05"), "Row 4: the time jumps"),
        (log_of("T (°C)", 20) + b"\n" + log_of("T (°F)", 68), "Row 3 starts another table"),
        (BY_SENSOR.encode(), "a row for each sensor"),
        (b"Time;T\n09:00;20\n09:05;20", "No row holds a date"),
        (b"%PDF-1.4", "not a table"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(TableError, match=message):
        conditions(content)


@pytest.mark.parametrize(
    "heading",
    [
        "Temp Avg (°C);Temp Min (°C);Temp Max (°C)",
        "Temperature (°C);Min. temperature;Maximum temperature",
        "Avg (°C);Min (°C);Max (°C)",
        "AirTC_Avg (°C);AirTC_Min (°C);AirTC_Max (°C)",
        "T (°C);Tmin (°C);Tmax (°C)",
        "Temp (°C);LowTemp (°C);HighTemp (°C)",
        "Температура, °C;Температура мін., °C;Температура макс., °C",
    ],
)
def test_columns_of_extremes_count(heading):
    content = log_of(heading, "20.0;19.9;20.1", "20.9;19.9;25.0", "20.0;19.9;20.1")
    assert figures(conditions(content, temperature="2")["temperature"]) == ("20.3", "19.9", "25.0")


def test_extremes_go_to_their_own_channel_in_their_own_unit():
    heading = "T1 (°C);T1 max (°F);T2 (°C);T2 max (°C);RH (%);RH max (%);Dew point max (°C);Max alarm (°C)"
    found = conditions(log_of(heading, *["20;77;21;30;45;61;40;50"] * 3), temperature="2")
    assert [each.greatest for each in found.values()] == ["25.00", "61.0"]


def test_extremes_of_an_interval_that_the_work_shares_count():
    content = log_of("T (°C);T max (°C)", "20;20", "20;20", "20;21", "20;25", "20;30")
    assert [conditions(content, minutes)["temperature"].greatest for minutes in (10, 12)] == ["21.0", "25.0"]


@pytest.mark.parametrize(
    "content",
    [
        log_of("T (°C);Min;Max;RH (%);Min;Max", *["20;19;25;45;44;46"] * 3),
        log_of("T (°C);T min (°C);T max (°C)", "20;19;25", "21;19;25", "20;19;25"),
    ],
)
def test_extremes_that_may_be_something_else_are_asked_about(content):
    assert question(content).key == "temperature_extremes"
    for answer, greatest in (("3", True), ("none", False)):
        logged = conditions(content, temperature_extremes=answer, humidity="none")["temperature"]
        assert (logged.greatest == "25.0") is greatest


ZONED = "{}Time{},T (°C)\n2026-01-21 09:00,20\n2026-01-21 09:05,20\n"


@pytest.mark.parametrize(
    "content",
    [
        *(ZONED.format("", f" ({zone})") for zone in ("+02:00", "+0200", "UTC + 2", "EET", "Europe/Kyiv")),
        *(
            ZONED.format(f"{line}\n", "")
            for line in (
                "Time zone: UTC+2",
                "Time zone,GMT+02:00",
                "Timezone: +02:00",
                "UTC offset,+2",
                "All times are in EET",
                "Started 2026-01-21T08:00:00+02:00",
            )
        ),
        ZONED.format("", "") + "Time zone: Europe/Kyiv",
        "Time,Zone,T (°C)\n2026-01-21 09:00,UTC+2,20\n2026-01-21 09:05,UTC+2,20",
    ],
)
def test_a_stated_zone_is_asked_about_wherever_it_stands(content):
    with pytest.raises(Ambiguous) as asked:
        read_log(content, lab_zone="UTC")
    assert (asked.value.question.key, list(asked.value.question.choices)) == ("clock", ["UTC", "written"])
    assert read_log(content, {"clock": "UTC"}).times[0].hour == 7
    assert read_log(content, lab_zone="Europe/Kyiv").times[0].hour == 9


@pytest.mark.parametrize(
    "content",
    [
        *(ZONED.format("", f" ({zone})") for zone in ("CST", "Kyiv", "UTC+5.5", "Europe/Nowhere")),
        *(ZONED.format(f"{line}\n", "") for line in ("Time zone: Eastern Standard Time", "UTC offset,120")),
    ],
)
def test_a_zone_with_no_sure_offset_is_not_guessed(content):
    for answers in ({}, {"clock": "UTC"}):
        with pytest.raises(Ambiguous) as asked:
            read_log(content, answers, "UTC")
        assert list(asked.value.question.choices) == ["written"]
    assert read_log(content, {"clock": "written"}, "UTC").times[0].hour == 9


def test_what_names_no_other_zone_is_not_asked_about():
    plain = [
        ZONED.format("Shift 09:00-11:00\nLimit,+2\n", f" ({note})") for note in ("yyyy-mm-dd hh:mm", "local", "CST")
    ]
    for content in (*plain, *LAYOUTS.values()):
        if "GMT" not in content:
            assert read_log(content, lab_zone="America/Chicago").times[0].hour == 9


@pytest.mark.parametrize("mark", ["OVER", "-OVER", "Over range", "UNDER", "HI", "Lo", "ALARM", "OL", "+++", "HH.H"])
def test_a_mark_of_a_reading_out_of_range_is_refused(mark):
    with pytest.raises(TableError, match=r"Row 3, T .* beyond a range"):
        conditions(log_of("T (°C)", 20, mark, 20), gaps="accept")
    assert conditions(log_of("T (°C)", 20, 20, 20, mark))["temperature"].count == 3


def log_at(minutes, cell=lambda minute: 20):
    return "Time;T (°C)\n" + "\n".join(f"{NINE + timedelta(minutes=each)};{cell(each)}" for each in minutes)


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (log_at([-300, 60, 420]), "from 2026-04-21 09:00 to 2026-04-21 10:00"),
        (log_at([-120, -60, 0]), "from 2026-04-21 09:00 to 2026-04-21 11:00"),
        (log_at([-60, 0, 60]), "from 2026-04-21 10:00 to 2026-04-21 11:00"),
        (log_at([60, 120, 180]), "from 2026-04-21 09:00 to 2026-04-21 10:00"),
        (log_at([0, 120]), "from 2026-04-21 09:00 to 2026-04-21 11:00"),
        (log_at(range(121), lambda minute: "---" if minute % 5 else 20), "in 96 of 121 rows"),
        (log_at(range(121), lambda minute: "Zu warm" if minute == 9 else 20), "“Zu warm” in place of"),
    ],
)
def test_thin_records_are_asked_about(content, text):
    asked = question(content, minutes=120)
    assert (asked.key, text in asked.text) == ("gaps", True)
    assert conditions(content, 120, gaps="accept")["temperature"].mean == "20.0"


def test_a_slow_logger_that_covers_the_work_is_not_asked_about():
    assert conditions(log_at([0, 60, 120]), 120)["temperature"].count == 3
    assert conditions(log_at(range(-7, 140, 15)), 120)["temperature"].count == 8


@pytest.mark.parametrize(("heading", "am", "pm"), [("AM/PM", "AM", "PM"), ("", "a.m.", "p.m."), ("AM/PM", "A", "P")])
@pytest.mark.parametrize("between", [",", " "])
def test_am_and_pm_in_a_column_of_their_own(heading, am, pm, between):
    rows = [f"2026-04-21{between}{at},20" for at in (f"12:05,{am}", f"09:00,{am}", f"12:05,{pm}", f"09:00,{pm}")]
    content = "\n".join([f"Date{between}Time,{heading},Temperature (°C)", *rows])
    assert [each.hour for each in read_log(content).times] == [0, 9, 12, 21]
    with pytest.raises(TableError, match=r"Row 5: .* is not a date with a time"):
        read_log(content.replace(f"09:00,{pm}", "09:00,"))
