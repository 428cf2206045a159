"""The columns of a register and of a calibration history, under the headers that labs give them."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from labsite.core.files.tables import Column

ASSET = Column(
    "asset",
    _("asset number"),
    "asset number|asset ID|inventory number|inv. no.|equipment ID|instrument ID|gauge ID|gage ID|ID|ID no.|tag|"
    "інв. №|інвентарний номер|ідентифікаційний номер|инв. №|инвентарный номер|идентификационный номер",
    required=True,
)
CERTIFICATE = Column(
    "certificate",
    _("certificate number"),
    "certificate number|cert. no.|report no.|сертифікат|№ сертифіката|№ свідоцтва|свідоцтво|сертификат|"
    "№ сертификата|№ свидетельства|свидетельство",
)
PROVIDER = Column(
    "provider",
    _("calibrated by"),
    "calibrated by|issued by|laboratory|lab|виконавець|ким відкалібровано|лабораторія|исполнитель|"
    "кем откалибровано|лаборатория",
)
DUE = Column(
    "due",
    _("due"),
    "due date|next calibration|next due|calibration due|cal. due|valid until|наступне калібрування|"
    "дата наступного калібрування|дата наступної повірки|чинний до|следующая калибровка|дата следующей калибровки|"
    "дата следующей поверки|действителен до",
    "date",
)
PERMISSIBLE_ERROR = Column(
    "permissible_error",
    _("permissible error"),
    "permissible error|MPE|tolerance|limit|допустима похибка|допуск|границя похибки|допускаемая погрешность|"
    "допустимая погрешность|предел погрешности",
)
_DATES = "calibration date|date of calibration|cal. date|calibrated on|дата калібрування|дата повірки|"
_DATES += "дата калибровки|дата поверки"

REGISTER = (
    ASSET,
    Column(
        "description",
        _("description"),
        "name|instrument|equipment|item|найменування|назва|найменування ЗВТ|опис|наименование|название|"
        "наименование СИ|описание",
        required=True,
    ),
    Column("manufacturer", _("maker"), "maker|make|mfr|brand|виробник|производитель|изготовитель"),
    Column("model", _("model"), "model no.|type|модель|тип"),
    Column(
        "serial",
        _("serial number"),
        "serial number|S/N|зав. №|заводський номер|серійний номер|заводской номер|серийный номер",
    ),
    Column("firmware", _("firmware"), "firmware version|прошивка|версія ПЗ|версия ПО"),
    Column(
        "location",
        _("location"),
        "place|room|місце|розташування|місцезнаходження|місце зберігання|место|расположение|местонахождение|"
        "место хранения",
    ),
    Column("customer", _("customer"), "client|замовник|клієнт|заказчик|клиент"),
    Column("level", _("use as a standard"), "use as a standard|level of standard|рівень еталона|уровень эталона"),
    Column("resolution", _("resolution"), "ціна поділки|роздільна здатність|дискретність|цена деления|дискретность"),
    PERMISSIBLE_ERROR,
    Column(
        "last_calibration",
        _("last calibration"),
        "last calibration date|last calibrated|last cal.|last cal. date|останнє калібрування|"
        f"дата останнього калібрування|последняя калибровка|дата последней калибровки|{_DATES}",
        "date",
    ),
    Column(
        "interval_months",
        _("interval in months"),
        "interval in months|interval|calibration interval|cal. interval|інтервал|інтервал калібрування|"
        "міжкалібрувальний інтервал|періодичність|интервал|интервал калибровки|межкалибровочный интервал|"
        "межповерочный интервал|периодичность|МПІ|МКІ|МПИ|МКИ",
        "quantity",
    ),
    DUE,
    CERTIFICATE,
    PROVIDER,
    Column("status", _("status"), "state|стан|статус|состояние"),
    Column("notes", _("notes"), "note|remarks|comments|comment|примітка|примітки|примечание|примечания"),
)

HISTORY = (
    replace(ASSET, names=f"{ASSET.names}|item"),
    Column("date", _("date of calibration"), f"{_DATES}|дата", "date", required=True),
    CERTIFICATE,
    PROVIDER,
    DUE,
    Column(
        "as_found",
        _("as found"),
        "verdict|result|pass/fail|до регулювання|висновок|результат|до регулировки|заключение",
    ),
    Column("as_left", _("as left"), "після регулювання|после регулировки"),
    Column("range", _("range or function"), "function|діапазон|функція|диапазон|функция"),
    Column(
        "point",
        _("point"),
        "nominal|nominal value|точка|номінальне значення|номінал|номинальное значение|номинал",
        "quantity",
    ),
    Column("unit", _("unit"), "units|одиниця|од. вим.|единица|ед. изм."),
    Column(
        "error",
        _("error"),
        "as-found error|error as found|deviation|похибка|відхилення|погрешность|отклонение",
        "quantity",
    ),
    Column(
        "error_left",
        _("error as left"),
        "as-left error|error as left|похибка після регулювання|погрешность после регулировки",
        "quantity",
    ),
    Column(
        "U",
        "U",
        "expanded uncertainty|uncertainty|розширена невизначеність|невизначеність|расширенная неопределённость|"
        "неопределённость",
        "size",
    ),
    Column("k", "k", "coverage factor|коефіцієнт охоплення|коэффициент охвата", "number"),
    replace(PERMISSIBLE_ERROR, kind="size"),
)
