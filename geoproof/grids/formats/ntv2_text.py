"""NTv2 as text (.gsa): the binary form's records, one to a line."""

import re
from itertools import islice
from typing import Any

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import ntv2, text
from geoproof.grids.source import Source

NAME = "NTv2 text"
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\S")  # fixed-width fields can touch


def recognises(source: Source) -> bool:
    first = next((line for line, _ in text.lines(source, head=True) if not line.startswith(b"#")), b"")
    return first.upper().startswith(b"NUM_OREC")


def read(source: Source) -> Contents:
    lines = filter(None, (line.partition(b"#")[0].strip() for line, _ in text.lines(source)))

    def take(count: float) -> list[bytes]:
        found = list(islice(lines, int(count))) if 0 < count < source.size else []
        if len(found) != count or not found:
            raise GeoproofError("it is cut short, or a count in its header is wrong")
        return found

    def records(types: str) -> list[Any]:
        values = [
            line[8:] if b" " not in line[:8] and b"\t" not in line[:8] else line.split(None, 1)[-1]
            for line in take(len(types))
        ]
        pairs = zip(types, values, strict=True)
        return [x.decode("latin-1").strip(" \t\"'") if kind == "s" else text.number(x) for kind, x in pairs]

    header = records(ntv2.FILE_HEADER)
    parts: list[ntv2.Part] = []
    while len(parts) < header[2]:
        own = records(ntv2.GRID_HEADER)
        nodes = [_NUMBER.findall(line) for line in take(own[-1])]
        if {len(node) for node in nodes} not in ({2}, {4}):
            raise GeoproofError(f"it is cut short, or a line of grid {own[0]!r} is damaged")
        parts.append(ntv2.Part(own, text.converted([x for node in nodes for x in node]).reshape(len(nodes), -1)))
    if not b"END".startswith(next(lines, b"")[:3].upper()):
        raise GeoproofError("it holds more than its header counts")
    return ntv2.assemble(NAME, header, parts)
