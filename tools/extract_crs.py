"""Rebuild geoproof/epsg/crs.jsonl: the CRSs that geoproof's own table of operations names, and an old pyproj lacks.

Usage: python tools/extract_crs.py PYTHON, with the oldest pyproj that the project supports. PYTHON is an interpreter
that has geoproof and the newest pyproj. Only codes, names and figures are taken.
"""

import json
import subprocess
import sys
from typing import Any

from extract_epsg import OUT

from geoproof import epsg
from geoproof.registry import database

PROSE = "$schema", "scope", "area", "remarks", "anchor"
ASK = """
import json, sys
from geoproof.registry import database
for code in sys.argv[1:]:
    try:
        print(json.dumps(database.crs_definition(code)))
    except database.NotRegistered:
        pass
"""


def without_prose(item: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in item.items() if key not in PROSE}


def main(python: str) -> None:
    known = {int(code) for (code,) in database.query("SELECT code FROM crs_view WHERE auth_name = 'EPSG'")}
    named = set()
    for record in epsg.operations().values():
        named |= {record["source"], record["target"]}
        named |= {int(float(value)) for code, value, _ in record["values"] if code in database.INTERPOLATION_CRS}
    wanted = sorted(filter(None, named - known))
    found = subprocess.run([python, "-c", ASK, *map(str, wanted)], capture_output=True, text=True, check=True).stdout
    lines = [json.dumps(json.loads(x, object_hook=without_prose), ensure_ascii=False) for x in found.splitlines()]
    (OUT / "crs.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
