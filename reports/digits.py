"""Which digits of a printed value and a computed one differ."""

import re

from markupsafe import Markup, escape

from geoproof.findings import AGREES, Value

_NUMBER = re.compile(r"\d+(?:[ ,]\d{3}(?!\d))*(?:\.\d+)?|\.\d+")
_EXPONENT = re.compile(r"(?<=[\d.])\s*(?:[eE]|[x*×]\s*10\^?)\s*([-+−]?\d+)")

Places = dict[tuple[int, int], int]


def _places(text: str) -> Places:
    """Where each digit stands in the text, by its field (degrees, minutes, seconds) and its negated power of ten."""
    exponent = _EXPONENT.search(text)
    shift, end = (int(exponent[1].replace("−", "-")), exponent.start()) if exponent else (0, len(text))
    places: Places = {}
    for field, number in enumerate(_NUMBER.finditer(text, 0, end)):
        positions = [number.start() + i for i, character in enumerate(number[0]) if character.isdigit()]
        whole = sum(map(str.isdigit, number[0].partition(".")[0]))
        places |= {(field, i + 1 - whole - shift): position for i, position in enumerate(positions)}
    return places


def _marked(text: str, places: Places, first: tuple[int, int], last: tuple[int, int]) -> Markup:
    chosen = [position for place, position in places.items() if first <= place <= last]
    if not chosen:
        return escape(text)
    start, end = min(chosen), max(chosen) + 1
    return Markup("{}<mark>{}</mark>{}").format(text[:start], text[start:end], text[end:])


def compared(value: Value) -> tuple[Markup, Markup]:
    """Both as HTML, marked from the first digit that differs to the last that was printed."""
    texts = value.printed, value.computed
    both = [_places(text) for text in texts]
    if value.verdict == AGREES or not all(both):
        return escape(texts[0]), escape(texts[1])
    last, shown = max(both[0]), sorted({*both[0], *both[1]})

    def digits(place: tuple[int, int]) -> set[str]:
        return {text[places[place]] if place in places else "0" for text, places in zip(texts, both, strict=True)}

    first = next((x for x in shown if x <= last and len(digits(x)) > 1), None)
    if first is None and abs(value.off_by) >= 1:  # the same digits, with another sign or unit
        return Markup("<mark>{}</mark>").format(texts[0]), Markup("<mark>{}</mark>").format(texts[1])
    return _marked(texts[0], both[0], first or last, last), _marked(texts[1], both[1], first or last, last)
