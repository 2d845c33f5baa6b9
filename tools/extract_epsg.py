"""Rebuild the tables in geoproof/epsg/ from CSV exports of the EPSG dataset.

Usage: python tools/extract_epsg.py FOLDER
Only codes, names and figures are taken.
"""

import csv
import json
import shutil
import sys
from pathlib import Path

OUT = Path(__file__).parent.parent / "geoproof" / "epsg"


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main(folder: Path) -> None:
    csv.field_size_limit(10**7)
    earlier = {row["COORD_OP_METHOD_CODE"]: row for row in rows(folder / "methods-2019.csv")}
    parameters = rows(folder / "parameters-12.057.csv")
    lines = []
    for row in rows(folder / "methods-12.057.csv"):
        code = row["COORD_OP_METHOD_CODE"]
        own = sorted((p for p in parameters if p["COORD_OP_METHOD_CODE"] == code), key=lambda p: int(p["SORT_ORDER"]))
        record = {
            "code": int(code),
            "name": row["COORD_OP_METHOD_NAME"].strip(),
            "name_2019": earlier[code]["COORD_OP_METHOD_NAME"].strip() if code in earlier else None,
            "deprecated": row["DEPRECATED"] == "1",
            "reversible": row["REVERSE_OP"] == "1",
            "parameters": [int(p["PARAMETER_CODE"]) for p in own],
            "sign_reversal": [int(p["PARAMETER_CODE"]) for p in own if p["PARAM_SIGN_REVERSAL"] == "Yes"],
        }
        lines.append(json.dumps(record) + "\n")
    (OUT / "methods.jsonl").write_text("".join(lines), encoding="utf-8")
    names = {int(p["PARAMETER_CODE"]): p["PARAMETER_NAME"].strip() for p in parameters}
    (OUT / "parameters.json").write_text(json.dumps(names, indent=0, sort_keys=True) + "\n", encoding="utf-8")
    for table in ("units", "ellipsoids"):
        shutil.copyfile(folder / f"{table}-12.057.csv", OUT / f"{table}.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
