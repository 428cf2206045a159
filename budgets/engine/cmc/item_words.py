"""The words for kinds of item, in English, Ukrainian, Russian and German, reduced to terms that can be compared."""

import re
import unicodedata
from functools import cache

# By the terms that they stand for. The words of one spelling may come in any order, and in any case or number.
SPELLINGS = {
    "caliper": "calliper|штангенциркуль|messschieber|шц|шцц|шцк",
    "height gauge": "штангенрейсмас|штангенрейсмус|висотомір|высотомер|höhenmessgerät",
    "depth gauge": "глибиномір|глубиномер|штангенглибиномір|штангенглубиномер",
    "bore gauge": "нутромір|нутромер",
    "thickness gauge": "товщиномір|толщиномер",
    "pressure gauge": "manometer|манометр|мановакуумметр",
    "vacuum gauge": "вакуумметр",
    "gauge": "gage|калібр",
    "gauge block": "slip gauge|кінцева міра|концевая мера|кмд|endmaß|parallelendmaß",
    "micrometer": "micrometre|мікрометр|bügelmessschraube|messschraube",
    "indicator": "індикатор",
    "dial indicator": "dial gauge|messuhr|індикатор годинникового|индикатор часового",
    "ruler": "rule|лінійка|линейка",
    "tape": "рулетка",
    "protractor": "кутомір|угломер",
    "weight": "гиря|гирь|важок|разновес|gewicht|gewichtstück|mass standard|mass piece",
    "balance": "ваги|терези|весы|waage|waagen|weighing instrument|weighing scale|nawi",
    "comparator": "компаратор",
    "thermometer": "термометр",
    "resistance thermometer": "rtd|widerstandsthermometer|термоперетворювач опору|термопреобразователь сопротивления",
    "platinum resistance thermometer": "prt|sprt|iprt|pt|тсп|platinum thermometer|платиновий термометр",
    "thermocouple": "термопара|thermoelement|термоелектричний|термоелектричний перетворювач|термоперетворювач "
    "термоелектричний|термоэлектрический преобразователь|термопреобразователь термоэлектрический",
    "infrared thermometer": "pyrometer|пірометр|radiation thermometer",
    "glass thermometer": "mercury thermometer|ртутний термометр",
    "thermistor": "термістор",
    "hygrometer": "гігрометр",
    "barometer": "барометр",
    "transmitter": "transducer|перетворювач|преобразователь|messumformer",
    "sensor": "probe|датчик|давач|зонд",
    "multimeter": "dmm|мультиметр",
    "voltmeter": "вольтметр",
    "ammeter": "амперметр",
    "ohmmeter": "омметр",
    "oscilloscope": "осцилограф|осциллограф",
    "resistor": "резистор",
    "calibrator": "калібратор",
    "simulator": "імітатор",
    "generator": "генератор",
    "analyser": "analyzer|аналізатор",
    "tester": "тестер",
    "wrench": "ключ",
    "screwdriver": "викрутка|отвёртка",
    "pipette": "pipet|піпетка",
    "stopwatch": "секундомір|секундомер",
    "flow meter": "flowmeter|витратомір|расходомер",
    "meter": "вимірювач|измеритель",
    "pressure": "тиску|давления",
    "temperature": "температури",
    "resistance": "опору|сопротивления",
    "platinum": "платиновий",
    "glass": "скляний|стеклянный",
    "infrared": "інфрачервоний|инфракрасный",
    "torque": "динамометричний|динамометрический|моментний",
    "length": "довжини|длины",
    "digital": "electronic|цифровий|електронний",
    "analogue": "analog|аналоговий|стрілочний|стрелочный",
    "vernier": "ноніусний",
    "outside": "external|зовнішній|наружный",
    "inside": "internal|внутрішній|внутренний",
}
# Nouns that an item's name may have beside its kind without becoming another thing, as in "thermocouple probe".
BROAD = frozenset({"gauge", "sensor", "meter", "thermometer"})
DEVICES = BROAD | frozenset(
    re.findall(
        r"\w+",
        """caliper block micrometer indicator ruler tape protractor weight balance comparator thermocouple thermistor
        hygrometer barometer transmitter multimeter voltmeter ammeter ohmmeter oscilloscope resistor calibrator
        simulator generator analyser tester wrench screwdriver pipette stopwatch checker master cell bath furnace
        logger recorder controller readout switch microscope burette flask tachometer""",
    )
)
KNOWN = DEVICES.union(*map(str.split, SPELLINGS), {"thread", "plug", "ring", "feeler", "pin", "force", "bimetal"})
# What a kind may be called besides.
WIDER = {
    "multimeter": {"voltmeter", "ammeter", "ohmmeter", "meter"},
    "thermocouple": {"thermometer", "temperature", "sensor"},
    "thermometer": {"temperature", "sensor"},
    "transmitter": {"sensor"},
    "balance": {"scale"},
}
_FILLERS = """the of to up type types typ class grade accuracy set kit all other any etc measuring measurement
    instrument device equipment tool item unit reference working standard precision metal noble base oiml
    тип клас класс точності точности набір набор комплект від от до еталонний эталонный робочий рабочий прилад прибор
    засіб засоби средство вимірювальний измерительный вимірювань измерений звт"""
_ENDING = re.compile(r"(?<=[а-я]{3})(?:ами|ями|ого|их|[иое]й|ои|ая|яя|[ио]е|и[яв]|ов|[аяиеоую])$")
_ONE_ALPHABET = str.maketrans("іїыєэёґ", "иииееег", "ь'’ʼ")


def _stem(word: str) -> str:
    if word.isascii():
        return re.sub(r"(?<=[cs]h)es$|(?<=\w\w[^su])s$", "", word)
    return _ENDING.sub("", word)


def _stems(text: str) -> set[str]:
    """Figures, their units and model numbers say nothing of the kind; Pt100 does."""
    text = unicodedata.normalize("NFC", text).casefold().translate(_ONE_ALPHABET)
    text = re.sub(r"\bpt[ -]?\d+", "pt", text)
    text = re.sub(r"\d[)\s]*(?:mm|cm|kg|mg|ma|mv|psi|m?bar|[kmh]?pa|inch|digits?|мм|кг|ма|бар|[км]?па)\b", "0", text)
    return {_stem(word) for word in re.findall(r"\w+", re.sub(r"\b(шц\w?|тсп)-?\d+", r"\1", text)) if word.isalpha()}


@cache
def _vocabulary() -> list[tuple[set[str], list[str]]]:
    """The longest spellings first."""
    entries = [(_stems(each), terms.split()) for terms, spelled in SPELLINGS.items() for each in spelled.split("|")]
    return sorted([*entries, *(({stem}, []) for stem in _stems(_FILLERS))], key=lambda entry: -len(entry[0]))


def terms_of(text: str) -> frozenset[str]:
    """A word that the vocabulary lacks stands for itself."""
    left, terms = _stems(text), set()
    for stems, meaning in _vocabulary():
        if stems <= left:
            left -= stems
            terms.update(meaning)
    return frozenset(terms | {stem for stem in left if len(stem) > 2})


_TYPE_WORD = r"(?i:types?|typ|тип\w{0,2})"
_LETTER = r"(?<![\w°.])(?<!\d )[^\W\d_](?![\w.]|-\d)"
_LISTED = re.compile(rf"\b{_TYPE_WORD}[ :-]*((?:{_LETTER}(?:[ ,/&]|\b(?:and|or|und|та|или|або)\b)*)+)")
_LOOKALIKES = str.maketrans("КТВЕС", "KTBEC", "ИІ")
_NAMED_TYPES = {"тха": "K", "тхк": "L", "тжк": "J", "тмк": "T", "тнн": "N", "тпп": "SR", "тпр": "B"}
_NAMED_TYPES |= {"noble.metal": "SRB", "base.metal": "EJKLNT"}


def types_in(text: str) -> frozenset[str]:
    """The letters of "type K", "types S and R", "K-type" and "thermocouple (K)"."""
    letters = [letter for listed in _LISTED.findall(text) for letter in re.findall(_LETTER, listed)]
    letters += re.findall(rf"({_LETTER})[ -]{_TYPE_WORD}\b", text)
    if "thermocouple" in terms_of(text):
        letters += [letter for letter in re.findall(_LETTER, text) if letter in "BEJKLNRSTК"]
    if not letters:
        letters = [types for name, types in _NAMED_TYPES.items() if re.search(rf"(?i)\b{name}(?![^\W\d])", text)]
    return frozenset("".join(letters).upper().translate(_LOOKALIKES))


def weight_classes_in(text: str) -> frozenset[str]:
    """Those of OIML R 111, whose order in the alphabet is that of their accuracy."""
    return frozenset(re.findall(r"\b(?:[EF][12]|M[123])\b", text.upper().translate(str.maketrans("ЕМ", "EM"))))


def _patterns(spelled: dict[str, str]) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(pattern, re.IGNORECASE) for name, pattern in spelled.items()}


# By family. One electrical quantity is often measured through another, so they make one.
_QUANTITIES = _patterns(
    {
        "pressure": r"pressure|vacuum|[bm]a[rn]omet|druck|тиск|давлен|вакуум|[бм]а[рн]ометр"
        r"|(?<![^\W\d])(?:psi[agd]?|[hkm]pa|[км]па)\b|\d ?(?:m?bar[ag]?|бар)\b",
        "temperature": r"temperatur|температур|°[cfс]",
        "humidity": r"humidity|moisture|dew.?point|feuchte|волог|влажн",
        "flow": r"\bflow|durchfluss|витрат|расход",
        "length": r"length|displacement|\blevel|länge|füllstand|довжин|\bдлин|\bрів(?:ня|н[ео]мір)|\bуровн",
        "force": r"\bforce|\bload cell|\bmass\b|kraft|\bсил[аиы]\b|\bмасс?[аиы]\b",
        "torque": r"torque|drehmoment|момент",
        "electrical": r"voltage|current|resistance|spannung|\bstrom|widerstand|напруг|напряжен|струм|\bтока?\b"
        r"|\bоп[іо]ру?\b|сопротивлен",
    }
)
# Within each, a line for one is not for the others. "Pressure gauge" names an instrument, and none of these.
_MODES = (
    _patterns(
        {
            "gauge": r"\b(?:gau?ge|relative)(?: pressure|(?:,|/| and| or) ?(?:abs|diff))|pressure ?[,(:] ?gau?ge"
            r"|(?:absolute|differential)(?:,|/| and| or) ?gau?ge|(?:psi|bar)g\b"
            r"|überdruck|relativdruck|надлишков|избыточн",
            "absolute": r"\babsolut|\babs\b|barometric|(?:psi|bar)a\b|абсолютн|барометрич",
            "differential": r"differential|differenzdruck|\bdp\b(?![ -]?\d)|psid\b"
            r"|д[иі]фф?еренц|перепад|різниц|разност",
        }
    ),
    _patterns({"dc": r"\bdc\b|постійн|постоянн", "ac": r"\bac\b|змінн|переменн"}),
)


def quantities_in(text: str) -> frozenset[str]:
    return frozenset(name for name, pattern in _QUANTITIES.items() if pattern.search(text))


def differ_in_mode(one: str, other: str) -> bool:
    """As absolute pressure does from gauge pressure, and AC from DC. A text that names none may mean any."""
    named = ([{name for name in group if group[name].search(text)} for text in (one, other)] for group in _MODES)
    return any(first and second and not first & second for first, second in named)
