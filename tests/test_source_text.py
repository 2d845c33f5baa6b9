"""The example files against the text of the dataset: nothing invented, and nothing passed over."""

import csv
import re

import pytest

from geoproof.formulas.catalogue import definitions
from geoproof.verify import example_file

TABLES = {"EPSG 2019": "methods-2019.csv", "EPSG 12.057": "methods-12.057.csv"}
TAIL = r"(?:\.\d+)?(?:[eE][-+–?]?\d+)?"
PLAIN = re.compile(rf"(?<![\d.])(?:\d+|(?=\.\d)){TAIL}")
GROUPED = re.compile(rf"(?<![\d.])\d+(?:[ ,]\d{{3}}(?!\d))+{TAIL}")
# Whole numbers that name something: t12, e^10, "Airy 1830", "code 9601", "1st".
LABEL_BEFORE = re.compile(r"(?:[^\W\d]|[_^]|\b[A-Z][A-Za-z]* |\d{4} \(|code |method |zone |Zone )$")
# Names with numbers in them that the rule above does not see.
NAMES = re.compile(r"Report 373-07-0?2|RGF93'|PZ-90\.\d\d|\b10 parameter")
MEASURE_AFTER = re.compile(r"\s?(?:[°?'\"]|deg|min|sec|m\b|metre|f[eo]+t|ft|km|grad|rad)")


@pytest.fixture(scope="module")
def texts(shared):
    csv.field_size_limit(10**7)
    found = {}
    for source, name in TABLES.items():
        with (shared / "epsg" / name).open(encoding="utf-8", newline="") as file:
            found[source] = {int(row["COORD_OP_METHOD_CODE"]): row for row in csv.DictReader(file)}
    return found


def digits(match):
    return re.sub(r"[ ,]", "", match[0]).lower().replace("–", "-").replace("?", "-")


def numbers(text):
    grouped = list(GROUPED.finditer(text))
    return grouped + [
        m for m in PLAIN.finditer(text) if m[0] and not any(g.start() <= m.start() < g.end() for g in grouped)
    ]


def recorded(example):
    return [x.text for section in example.sections.values() for entries in section.values() for x in entries]


def stands_in(value, text):
    """Its digits, and its sign: in the 2019 text a minus may have become a question mark."""
    everywhere = [*GROUPED.finditer(text), *PLAIN.finditer(text)]
    for part in numbers(value):
        before = [text[: m.start()] for m in everywhere if digits(m) == digits(part)]
        if value[: part.start()].strip() in ("-", "–", "−"):
            before = [x for x in before if re.search(r"[-–−?]\s*$", x)]
        elif part.start() <= 1:
            before = [x for x in before if not re.search(r"[=:]\s*[-–−]$", x)]
        if not before:
            return False
    return True


@pytest.mark.parametrize("code", definitions())
def test_recorded_values_stand_in_the_text(texts, code):
    file = example_file.load(example_file.path_of(definitions()[code]))
    for example in file.examples:
        if found := re.fullmatch(r"(EPSG 2019|EPSG 12\.057)(?:, (with )?method (\d+))?", example.source):
            rows = [texts[found[1]][x] for x in (int(found[3] or code), *[code] * bool(found[2]))]
            text = "\n".join(f"{row['FORMULA']}\n{row['EXAMPLE']}" for row in rows)
            assert [value for value in recorded(example) if not stands_in(value, text)] == []
    for claim in file.errata:
        if claim.kind == "example" and claim.values and claim.source in TABLES and code in texts["EPSG 12.057"]:
            later = texts["EPSG 12.057"][code]
            assert not claim.in_12057 or stands_in(claim.printed, later["FORMULA"] + later["EXAMPLE"])


@pytest.mark.parametrize("source", TABLES)
@pytest.mark.parametrize("code", definitions())
def test_no_number_of_an_example_is_unaccounted_for(texts, code, source):
    method, known = definitions()[code], set()
    text = NAMES.sub("", texts[source].get(code, {}).get("EXAMPLE", ""))
    while method:
        file = example_file.load(example_file.path_of(method))
        values = [x for example in file.examples for x in recorded(example)]
        values += [x for entry in file.unchecked for x in entry.printed] + [claim.printed for claim in file.errata]
        known |= {digits(m) for value in values for m in (*numbers(value), *PLAIN.finditer(value))}
        method = method.parent

    def accounted(match):
        parts = [digits(part) for part in PLAIN.finditer(match[0]) if part[0]]
        is_label = match[0].isdigit() and (
            len(match[0]) == 1
            or LABEL_BEFORE.search(text[: match.start()])
            and not MEASURE_AFTER.match(text, match.end())
        )
        return is_label or digits(match) in known or set(parts) <= known

    assert [text[max(m.start() - 20, 0) : m.end()] for m in numbers(text) if not accounted(m)] == []
