"""One small grid written in every format, from the formats' descriptions and with none of the readers' code."""

import io
import struct

import numpy as np

SOUTH, WEST, DY, DX, ROWS, COLUMNS = 40, -10, 0.5, 0.25, 5, 24
NORTH, EAST = SOUTH + DY * (ROWS - 1), WEST + DX * (COLUMNS - 1)
LATS, LONS = SOUTH + DY * np.arange(ROWS), WEST + DX * np.arange(COLUMNS)
# Rows from the south. Every value is exact in float32, and in three decimals.
A, B, C = 10 + np.random.default_rng(4).integers(0, 160, (3, ROWS, COLUMNS)) / 8
NODES = [(j, i) for j in range(ROWS) for i in range(COLUMNS)]

SHIFTS = {"latitude_offset": A, "longitude_offset": B}
TRANSLATIONS = {"x_translation": A, "y_translation": B, "z_translation": C}
VELOCITIES = {"east_velocity": A, "north_velocity": B, "up_velocity": C}


def lines(rows):
    return "".join(" ".join(f"{x:.3f}" for x in row) + "\n" for row in rows)


def ntv2_records(parts, to, unit):
    """`parts` are (name, parent, south, west, dy, dx, bands)."""
    size = {"SECONDS": 3600.0, "MINUTES": 60.0}[unit]
    yield from {"NUM_OREC": 11, "NUM_SREC": 11, "NUM_FILE": len(parts), "GS_TYPE": unit, "VERSION": "1"}.items()
    yield from {"DATUM_F": "OLD", "DATUM_T": to}.items()
    yield from dict.fromkeys(("MAJOR_F", "MINOR_F", "MAJOR_T", "MINOR_T"), 6378137.0).items()
    for name, parent, south, west, dy, dx, bands in parts:
        rows, columns = bands[0].shape
        yield from {"SUB_NAME": name, "PARENT": parent, "CREATED": "", "UPDATED": "today"}.items()
        limits = south, south + dy * (rows - 1), -west - dx * (columns - 1), -west, dy, dx
        keys = "S_LAT", "N_LAT", "E_LONG", "W_LONG", "LAT_INC", "LONG_INC"
        yield from ((key, x * size) for key, x in zip(keys, limits, strict=True))
        yield "GS_COUNT", rows * columns
        yield None, np.stack(bands, axis=-1)[:, ::-1].reshape(rows * columns, -1)


def whole(*bands):
    return [("ALL", "NONE", SOUTH, WEST, DY, DX, bands)]


def ntv2(parts=None, order="<", width=16, padded=True, to="NEW", unit="SECONDS"):
    out = b""
    for key, x in ntv2_records(parts or whole(A, -B, C, C), to, unit):
        if key is None:
            out += x.astype(f"{order}f4").tobytes()
            continue
        value = x.ljust(8).encode() if isinstance(x, str) else struct.pack(order + "id"[isinstance(x, float)], x)
        out += (key.ljust(8).encode() + value).ljust(width if padded else 0, b"\0")
    return out + b"END".ljust(width)


def ntv2_text():
    records = ntv2_records(whole(A, -B, C, C), "NEW", "SECONDS")
    return "# a comment\n" + "".join(f"{key:8} {x}\n" if key else lines(x) + "\n" for key, x in records) + "END\n"


def ntv1():
    limits = zip(
        (b"S LAT", b"N LAT", b"E LONG", b"W LONG", b"N GRID", b"W GRID"),
        (SOUTH, NORTH, -EAST, -WEST, DY, DX),
        strict=True,
    )
    header = b"HEADER  " + struct.pack(">i4x", 12) + b"".join(key.ljust(8) + struct.pack(">d", x) for key, x in limits)
    nodes = np.stack([A, -B], axis=-1)[:, ::-1].astype(">f8")
    return (header + b"TYPE    SECONDS ").ljust(192) + nodes.tobytes() + b"END".ljust(16)


def nadcon(values, title=b"NADCON EXTRACTED REGION", south=SOUTH, west=WEST):
    header = title.ljust(64) + struct.pack("<3i5f", COLUMNS, ROWS, 1, west, DX, south, DY, 0)
    return header.ljust(4 * COLUMNS + 4, b"\0") + np.pad(values, ((0, 0), (1, 0))).astype("<f4").tobytes()


def record(data, order):
    return struct.pack(f"{order}i", len(data)) + data + struct.pack(f"{order}i", len(data))


def nadcon5(values, order=">", kind=1):
    header = record(struct.pack(f"{order}4d3i", SOUTH, WEST % 360, DY, DX, ROWS, COLUMNS, kind), order)
    return header + b"".join(record(row.astype(order + ["i4", "f4", "i2"][kind]).tobytes(), order) for row in values)


def gtx(values=A, south=SOUTH, west=WEST, dy=DY, dx=DX):
    return struct.pack(">4d2i", south, west, dy, dx, *values.shape) + values.astype(">f4").tobytes()


def ngs_bin(order):
    return struct.pack(f"{order}4d3i", SOUTH, WEST % 360, DY, DX, ROWS, COLUMNS, 1) + A.astype(f"{order}f4").tobytes()


def gravsoft_binary(order):
    rows = np.pad(A[::-1], ((0, 0), (0, 32 - COLUMNS)), constant_values=9999.99).astype(f"{order}f4")
    return struct.pack(f"{order}i6d3i", 777, SOUTH, NORTH, WEST, EAST, DY, DX, 0, 0, 0) + rows.tobytes()


def byn(order, size, values=A, content=0, scaled=0):
    limits = (round(x * 3600) for x in (SOUTH, NORTH, WEST, EAST, DY, DX))
    header = struct.pack("<4i4hdh6xh6x2h", *limits, 0, 1, 200.0, size, content, order == "<", scaled)
    return header.ljust(80, b"\x55") + np.rint(values[::-1] * 200).astype(f"{order}i{size}").tobytes()


def ausgeoid():
    def angle(x, letters, digits):
        return f"{letters[int(x < 0)]}{int(abs(x)):{digits}d} {round(abs(x) % 1 * 60):2d}  0.000"

    nodes = (
        f"GEO {A[j, i]:8.3f} {angle(LATS[j], 'NS', 2)} {angle(LONS[i], 'EW', 3)}  -2.51  -5.36\n" for j, i in NODES
    )
    return "AUSGeoid98 header\n" + "".join(nodes)


def ign_mnt(order, bands=(A,), coordinates=1, precision=1):
    keys = {1: lambda j, i: (i, j), 2: lambda j, i: (-j, i), 3: lambda j, i: (i, -j), 4: lambda j, i: (j, i)}
    header = f"{WEST} {EAST} {SOUTH} {NORTH} {DX} {DY} {order} {coordinates} {len(bands)} {precision}"
    nodes = (
        [LONS[i], LATS[j]] * coordinates + [x[j, i] for x in bands] + [99] * precision
        for j, i in sorted(NODES, key=lambda node: keys[order](*node))
    )
    return f"{header}{' 0.' * len(bands)} Géoïde\r\n{lines(nodes)}".encode("latin-1")


def ign_gr3d(bands=(A, B, C), lead="00002 ", sheet=" L 158"):
    name = f" GR{len(bands)}D"
    header = f"{name} 002024\n{name}1 {WEST} {EAST} {SOUTH} {NORTH} {DX} {DY}\n{name}2 BILINEAIRE\n{name}3 PREC\n"
    nodes = (lines([[LONS[i], LATS[j], *(x[j, i] for x in bands)]]).strip() for j, i in NODES)
    return header + "".join(f"{lead}{node} 99{sheet}\n" for node in nodes)


def isg(margin, unit="meters", values=A):
    limits = {"lat min": SOUTH - margin * DY, "lat max": NORTH + margin * DY, "lon min": WEST - margin * DX}
    limits |= {"lon max": EAST + margin * DX, "delta lat": "0°30'00\"", "delta lon": DX, "nrows": ROWS}
    keys = "".join(f"{key} = {x}\n" for key, x in (limits | {"ncols": COLUMNS, "nodata": -9999}).items())
    header = f"Free text\nbegin_of_head ==\ndata units : {unit}\nheight datum : ---\n{keys}end_of_head ==\n"
    return header + lines(values[::-1])


def esri(anchor):
    margin = 0.5 * (anchor == "corner")
    header = f"NCOLS {COLUMNS}\nnrows {ROWS}\nxll{anchor} {WEST - margin * DX}\nyll{anchor} {SOUTH - margin * DY}\n"
    return f"{header}dx {DX}\ndy {DY}\nNODATA_value -9999\n{lines(A[::-1])}"


def table(header="", line="{lat:.3f} {lon:.3f} {value:.3f}\n", values=A):
    return header + "".join(line.format(lat=LATS[j], lon=LONS[i], value=values[j, i]) for j, i in NODES[::-1])


def tiff_image(bands, south=SOUTH, west=WEST, dy=DY, dx=DX, items="", corner=False, nodata=None, model=2, **options):
    values = np.stack(list(bands.values()))[:, ::-1].astype(options.pop("dtype", "f4"))
    north = south + dy * (values.shape[1] - 1)
    items += "".join(f'<Item name="DESCRIPTION" sample="{k}">{name}</Item>' for k, name in enumerate(bands) if name)
    tags = [
        (33550, "d", 3, (dx, dy, 0)),
        (33922, "d", 6, (0, 0, 0, west - dx / 2 * corner, north + dy / 2 * corner, 0)),
        (34735, "H", 12, (1, 1, 1, 2, 1024, 0, 1, model, 1025, 0, 1, 1 if corner else 2)),
        (42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>"),
        *([(42113, "s", 0, nodata)] if nodata else []),
    ]
    if len(bands) > 1 and options.setdefault("planarconfig", "separate") == "contig":
        values = np.moveaxis(values, 0, -1)
    return values.squeeze(), {"extratags": tags, "photometric": "minisblack", "metadata": None, **options}


def tiff(*images, **options):
    import tifffile

    with tifffile.TiffWriter(stream := io.BytesIO(), **options) as writer:
        for values, keywords in images:
            writer.write(values, **keywords)
    return stream.getvalue()


def item(name, value, sample=0):
    return f'<Item name="{name}" sample="{sample}">{value}</Item>'


GEOID, OFFSET = {"geoid_undulation": A}, {"vertical_offset": A}
PACKED = {"compression": "zlib", "predictor": 3}
_IN_DEGREES_WEST = item("UNITTYPE", "degree", 1) + item("positive_value", "west", 1)

# Each file: how to write it, the format that it must be taken for, and the quantities that it must give.
FILES = {
    "ntv2": (ntv2, "NTv2", SHIFTS),
    "ntv2, big-endian": (lambda: ntv2(order=">"), "NTv2", SHIFTS),
    "ntv2, unpadded": (lambda: ntv2(padded=False), "NTv2", SHIFTS),
    "ntv2, minutes": (lambda: ntv2(whole(A, -B, C, C), unit="MINUTES"), "NTv2", {k: 60 * x for k, x in SHIFTS.items()}),
    "ntv2, text": (ntv2_text, "NTv2 text", SHIFTS),
    "ntv2, velocities": (lambda: ntv2(whole(A, B, C, A, A, A), width=24), "NTv2_Vel", VELOCITIES),
    "ntv2, geoid": (lambda: ntv2(to="AHD_1971"), "AUSGeoid v2", GEOID),
    "ntv1": (ntv1, "NTv1", SHIFTS),
    "nadcon": (lambda: nadcon(A), "NADCON", {"latitude_offset": A, "longitude_offset": -A}),
    "nadcon, text": (
        lambda: f"NADCON\n{COLUMNS} {ROWS} 1 {WEST} {DX} {SOUTH} {DY} 0.0\n{lines(A)}",
        "NADCON text",
        {"longitude_offset": -A},
    ),
    "vertcon": (lambda: nadcon(A, b"vertCONc.94"), "VERTCON", {"vertical_offset": A / 1000}),
    "nadcon5": (lambda: nadcon5(A), "NADCON5", {"longitude_offset": A, "ellipsoidal_height_offset": A}),
    "nadcon5, int16": (lambda: nadcon5(A * 8, "<", 2), "NADCON5", {"vertical_offset": A * 8}),
    "gtx": (gtx, "GTX", GEOID | OFFSET),
    "ngs bin, little-endian": (lambda: ngs_bin("<"), "NGS bin", GEOID),
    "ngs bin, big-endian": (lambda: ngs_bin(">"), "NGS bin", GEOID),
    "gravsoft": (lambda: lines([[SOUTH, NORTH, WEST, EAST, DY, DX], *A[::-1].reshape(-1, 4)]), "Gravsoft", GEOID),
    "gravsoft, little-endian": (lambda: gravsoft_binary("<"), "Gravsoft binary", GEOID),
    "gravsoft, big-endian": (lambda: gravsoft_binary(">"), "Gravsoft binary", GEOID),
    "byn, int32": (lambda: byn("<", 4), "BYN", GEOID),
    "byn, big-endian int16": (lambda: byn(">", 2), "BYN", GEOID),
    "ausgeoid": (ausgeoid, "AUSGeoid text", GEOID),
    **{
        f"ign, order {k}": (lambda k=k: ign_mnt(k, coordinates=k % 2, precision=k // 3), "IGN one-line header", GEOID)
        for k in (1, 2, 3, 4)
    },
    "ign, translations": (lambda: ign_mnt(1, (A, B, C)), "IGN one-line header", TRANSLATIONS),
    "gr3d": (ign_gr3d, "IGN four-line header", TRANSLATIONS),
    "gr3d, bare": (lambda: ign_gr3d(lead="", sheet=""), "IGN four-line header", TRANSLATIONS),
    "isg, nodes": (lambda: isg(0), "ISG", GEOID),
    "isg, cells, feet": (lambda: isg(0.5, "feet"), "ISG", {"geoid_undulation": A * 0.3048}),
    "esri, corner": (lambda: esri("corner"), "Esri ASCII", OFFSET),
    "esri, centre": (lambda: esri("center"), "Esri ASCII", OFFSET),
    "table": (table, "text table", GEOID),
    "table, uncertainty": (
        lambda: table("Model 3\nlat lon sep unc\n", "{lat} {lon} {value} 0.1\r\n"),
        "text table",
        GEOID,
    ),
    "csv": (lambda: table('\ufeff"Longitude","Latitude","N"\n', "{lon},{lat},{value}\n"), "text table", GEOID),
    "csv, decimal commas": (
        lambda: table("NR;BREITE;LAENGE;Q;UNDULATION\n", "1;{lat};{lon};0;{value}\n").replace(".", ","),
        "text table",
        GEOID,
    ),
    "tiff": (lambda: tiff(tiff_image(SHIFTS, **PACKED, rowsperstrip=2)), "Geodetic TIFF", SHIFTS),
    "tiff, plain": (lambda: tiff(tiff_image({"": A}, corner=True), byteorder=">"), "Geodetic TIFF", GEOID | OFFSET),
    "tiff, tiles": (
        lambda: tiff(tiff_image(TRANSLATIONS, **PACKED, tile=(16, 16), planarconfig="contig"), bigtiff=True),
        "Geodetic TIFF",
        TRANSLATIONS,
    ),
    "tiff, velocities": (
        lambda: tiff(tiff_image(VELOCITIES, items=item("UNITTYPE", "metres per year", 2))),
        "Geodetic TIFF",
        VELOCITIES | {"up_velocity": 1000 * C},
    ),
    "tiff, integers": (
        lambda: tiff(
            tiff_image({"geoid_undulation": (A - 7) * 8}, dtype="i2", items=item("SCALE", 0.125) + item("OFFSET", 7))
        ),
        "Geodetic TIFF",
        GEOID,
    ),
    "tiff, degrees west": (
        lambda: tiff(tiff_image(SHIFTS, items=_IN_DEGREES_WEST)),
        "Geodetic TIFF",
        {"longitude_offset": -3600 * B},
    ),
}


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
