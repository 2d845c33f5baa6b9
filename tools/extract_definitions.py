"""Rebuild geoproof/epsg/definitions.jsonl: what an old pyproj lacks, and geoproof's table of operations does not give.

Those are the CRSs that the table names, and the operations of the methods that it leaves out.

Usage: python tools/extract_definitions.py PYTHON, with the oldest pyproj that the project supports. PYTHON is one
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
OPERATIONS = " UNION ".join(
    f"SELECT code FROM {table} WHERE auth_name = 'EPSG' AND NOT deprecated AND method_code IN (9603, 9801, 9802, 9807)"
    for table in ("conversion_table", "helmert_transformation_table")
)
ASK = """
import json, sys
from geoproof.registry import database
for code in sys.argv[2:]:
    try:
        print(json.dumps(database.crs_definition(code)))
    except database.NotRegistered:
        pass
for (code,) in database.query(sys.argv[1]):
    print(json.dumps(database.operation_definition(code)))
"""


def without_prose(item: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in item.items() if key not in PROSE}


def codes(view: str) -> set[int]:
    return {int(code) for (code,) in database.query(f"SELECT code FROM {view} WHERE auth_name = 'EPSG'")}


def main(python: str) -> None:
    named = set()
    for record in epsg.operations().values():
        named |= {record["source"], record["target"]}
        named |= {int(float(value)) for code, value, _ in record["values"] if code in database.INTERPOLATION_CRS}
    command = [python, "-c", ASK, OPERATIONS, *map(str, sorted(filter(None, named - codes("crs_view"))))]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = [json.loads(line, object_hook=without_prose) for line in printed.splitlines()]
    old = codes("coordinate_operation_with_conversion_view")
    lines = [json.dumps(x, ensure_ascii=False) for x in found if "method" not in x or x["id"]["code"] not in old]
    (OUT / "definitions.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
