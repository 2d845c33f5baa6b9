"""Rebuild geoproof/epsg/operations.jsonl: the operations in force that pyproj's database lacks or cuts short.

Usage: python tools/extract_operations.py FOLDER, with the oldest pyproj that the project supports.
Only codes, names and figures are taken.
"""

import json
import sys
from itertools import groupby
from pathlib import Path

from extract_epsg import OUT, rows

from geoproof.registry import database

MOST_OF_A_CONVERSION = 7  # the columns that PROJ has for its parameters
UNITS = {(11034, 1047): 1029}  # the dataset gives this epoch in metres


def main(folder: Path) -> None:
    sql = "SELECT code FROM coordinate_operation_with_conversion_view WHERE auth_name = 'EPSG'"
    known, lines = {int(code) for (code,) in database.query(sql)}, []
    table = sorted(rows(folder / "operation-values-12.057.csv"), key=lambda row: int(row["COORD_OP_CODE"]))
    for code, group in groupby(table, key=lambda row: int(row["COORD_OP_CODE"])):
        first, *_ = own = list(group)
        cut_short = not first["SOURCE_CRS_CODE"] and len(own) > MOST_OF_A_CONVERSION
        if first["DEPRECATED"] == "1" or (code in known and not cut_short):
            continue
        record = {
            "code": code,
            "name": first["COORD_OP_NAME"].strip(),
            "method": int(first["COORD_OP_METHOD_CODE"]),
            "source": int(first["SOURCE_CRS_CODE"] or 0) or None,
            "target": int(first["TARGET_CRS_CODE"] or 0) or None,
            "values": [
                [
                    int(x["PARAMETER_CODE"]),
                    x["PARAMETER_VALUE"] or x["PARAM_VALUE_FILE_REF"],
                    UNITS.get((code, int(x["PARAMETER_CODE"])), int(x["UOM_CODE"] or 0) or None),
                ]
                for x in own
                if x["PARAMETER_VALUE"] or x["PARAM_VALUE_FILE_REF"]
            ],
        }
        lines.append(json.dumps(record, ensure_ascii=False) + "\n")
    (OUT / "operations.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
