"""Each reader on small files written here, whole and damaged."""

import gzip
import pickle
import random
import struct
import sys
import tracemalloc
from types import SimpleNamespace

import grid_writers as w
import numpy as np
import pytest
from grid_writers import FILES, A, write

import geoproof
from geoproof import GeoproofError, GeoproofWarning, Grid
from geoproof.grids.opener import open_grid


@pytest.fixture
def path(tmp_path):
    """A name that says nothing of the format."""
    return tmp_path / "grid.xyz"


def quantity(grid, name):
    """The nodes that a parameter would get."""
    return open_grid(grid, SimpleNamespace(options={"bands": [name]}))._chosen[0].nodes(0)


def height(code, file, lat, lon):
    return -geoproof.operation(code, {8666: file}).forward(lat, lon, 0)[2]


def as_bytes(name):
    content = FILES[name][0]()
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("name", FILES)
def test_every_node_is_read_and_placed(path, name):
    _, format, quantities = FILES[name]
    grid = Grid.open(write(path, as_bytes(name)))
    ((lats, lons, _),) = grid.nodes()
    assert grid.format == format
    assert np.allclose(lats, w.LATS, rtol=0, atol=1e-12) and np.allclose(lons % 360, w.LONS % 360, rtol=0, atol=1e-12)
    for band, values in quantities.items():
        assert np.allclose(quantity(grid, band), values, rtol=1e-14, atol=0)


@pytest.mark.parametrize("name", FILES)
def test_a_truncated_file_is_refused_or_loses_nothing(path, name):
    """Only a table, which has no header, can lose whole lines unnoticed; those nodes then have no value."""
    content, refused = as_bytes(name), 0
    lats, lons, whole = Grid.open(write(path, content)).nodes()[0]
    for size in [0, 1, len(content) - 3, *random.Random(name).sample(range(len(content)), 15)]:
        try:
            grid = Grid.open(write(path, content[:size]))
        except GeoproofError as error:
            assert path.name in str(error)
            refused += 1
            continue
        found_lats, found_lons, found = grid.nodes()[0]
        if grid.format in ("text table", "AUSGeoid text"):
            kept = whole[np.ix_(np.isin(lats, found_lats), np.isin(lons, found_lons))]
            assert (np.isnan(found) | (found == kept)).mean() == 1 or (np.isfinite(found) & (found != kept)).sum() == 1
        else:
            assert np.array_equal(found, whole)
    assert refused >= 2


@pytest.mark.parametrize("name", FILES)
def test_padding_after_the_end_is_ignored(path, name):
    whole = Grid.open(write(path, as_bytes(name))).nodes()[0][2]
    for padding in (b"\r\n\x1a", bytes(512)):
        assert np.array_equal(Grid.open(write(path, as_bytes(name) + padding)).nodes()[0][2], whole)


def mutated(content, generator):
    data = bytearray(content)
    place = generator.randrange(min(len(data), generator.choice([50, 100, 400, 10**6])))
    match generator.randrange(5):
        case 0:
            data[place] ^= 1 << generator.randrange(8)
        case 1:
            word = struct.pack(generator.choice("<>") + "i", generator.choice([0, -1, 1, 2**31 - 1, 40000, -(2**31)]))
            data[place // 4 * 4 : place // 4 * 4 + 4] = word
        case 2:
            word = struct.pack(generator.choice("<>") + "d", generator.choice([0, np.nan, np.inf, 1e300, 1e-300]))
            data[place // 8 * 8 : place // 8 * 8 + 8] = word
        case 3:
            del data[place : place + generator.randrange(1, 12)]
        case 4:
            data[place:place] = generator.choice([b"999999", b"-", b" nan ", b"e99", b"\n", b" inf ", b"\xff", b"0"])
    return bytes(data)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_grid_or_one_error(path, name):
    content, generator, refused = as_bytes(name), random.Random(name), 0
    for _ in range(40):
        try:
            grid = Grid.open(write(path, mutated(content, generator)))
        except GeoproofError as error:
            assert path.name in str(error) and "\n" not in str(error)
            refused += 1
        else:
            assert all(values.size <= 2**20 for _, _, values in grid.nodes())
    assert refused


def _lying_tiff():
    content = w.tiff(w.tiff_image(w.GEOID, **w.PACKED))
    for tag, old in ((256, w.COLUMNS), (257, w.ROWS), (278, w.ROWS)):
        content = content.replace(struct.pack("<2H2I", tag, 4, 1, old), struct.pack("<2H2I", tag, 4, 1, 30000))
    return content


@pytest.mark.parametrize(
    "content",
    [
        lambda: struct.pack(">4d2i", 0, 0, 0.001, 0.001, 50000, 50000) + bytes(64),
        lambda: w.ntv2().replace(struct.pack("<8si", b"GS_COUNT", 120), struct.pack("<8si", b"GS_COUNT", 2**31 - 1)),
        lambda: w.ntv2().replace(struct.pack("<8si", b"NUM_FILE", 1), struct.pack("<8si", b"NUM_FILE", 2**31 - 1)),
        lambda: w.ntv2_text().replace("GS_COUNT 120", "GS_COUNT 2000000000"),
        lambda: "-90 90 0 360 0.001 0.001\n1 2 3 4\n",
        lambda: w.esri("corner").replace("nrows 5", "nrows 200000000"),
        lambda: w.table() + "40.000001 -10.000001 1\n",
        lambda: w.ign_gr3d().replace("0.25 0.5", "0.0001 0.0001"),
        lambda: struct.pack(">i", 34560) + bytes(100),
        _lying_tiff,
    ],
)
def test_a_header_that_promises_too_much_allocates_nothing(path, content):
    write(path, content())
    tracemalloc.start()
    try:
        with pytest.raises(GeoproofError, match="looks like"):
            Grid.open(path)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"<html>404</html>", "not a grid"),
        (bytes(5000), "not a grid"),
        (random.Random(1).randbytes(5000), "not a grid"),
        (b"\x1f\x8b\x08 broken", "cannot read"),
        (w.gtx() + w.gtx()[-96:], "accounts for"),
        (w.byn("<", 4, content=1), "errors of a model"),
        (w.byn("<", 4, scaled=1), "scaled"),
        (w.table() + "40 -10 1\n", "two different values"),
        ("50.1 3.7 10\n50.3 3.2 11\n50.8 3.9 12\n", "evenly spaced"),
        (w.isg(0)[:-3], "inside its last number"),
    ],
    ids=lambda x: x if isinstance(x, str) and len(x) < 25 else "",
)
def test_what_is_not_a_grid_is_named(path, content, message):
    with pytest.raises(GeoproofError, match=message):
        Grid.open(write(path, content))


def test_a_missing_file_or_a_folder(tmp_path):
    for bad, message in ((tmp_path / "none.gsb", "none.gsb"), (tmp_path, "not a file"), (7, "path of a grid")):
        with pytest.raises(GeoproofError, match=rf"\(8656\).*{message}"):
            geoproof.operation(9615, {8656: bad})


@pytest.mark.parametrize(
    ("code", "name"),
    [(9615, "gtx"), (9615, "ntv2, geoid"), (9615, "nadcon"), (9665, "ntv2"), (9665, "vertcon"), (9665, "nadcon")]
    + [(9658, "tiff, integers"), (9613, "gtx"), (9615, "ntv2, velocities"), (1048, "ntv1")],
)
def test_the_wrong_quantity_is_refused(path, code, name):
    write(path, as_bytes(name))
    with pytest.raises(GeoproofError, match="holds .* needed"):
        geoproof.operation(code, {p.code: path for p in geoproof.method(code).parameters})


def test_exchanged_latitude_and_longitude_files_are_refused(tmp_path):
    las, los = write(tmp_path / "a.LAS", w.nadcon(A)), write(tmp_path / "a.los", w.nadcon(w.B))
    moved = geoproof.operation(9613, {8657: las, 8658: los}).forward(40, -10)
    assert moved == pytest.approx((40 + A[0, 0] / 3600, -10 - w.B[0, 0] / 3600), abs=1e-13)
    lat, lon = (write(tmp_path / f"nadcon5.a.b.conus.{x}.trn.b", w.nadcon5(A)) for x in ("lat", "lon"))
    for code, pair in ((9613, (los, las)), (1074, (lon, lat))):
        with pytest.raises(GeoproofError, match="latitude_offset is needed"):
            geoproof.operation(code, dict(zip((8657, 8658), pair, strict=True)))


def test_samoa_is_moved_south_of_the_equator(path):
    grid = Grid.open(write(path, w.nadcon(A, south=13, west=-172)))
    assert grid.extent[::2] == (-15, -13) and np.array_equal(quantity(grid, "latitude_offset"), -A[::-1])


def test_doubtful_readings_warn(path):
    for content, code, message in ((w.ntv2(), 1048, "height datum"), (w.ign_gr3d((A,), "", ""), 9664, "sign")):
        with pytest.warns(GeoproofWarning, match=message):
            assert height(code, write(path, content), 40, -10) == A[0, 0]
    with pytest.warns(GeoproofWarning, match="GEOCON"):
        quantity(write(path, w.nadcon5(A, "<")), "latitude_offset")


def test_a_stated_unit(path):
    write(path, w.nadcon5(A, "<"))
    assert np.allclose(quantity(Grid.open(path, unit="0.00001 arc-second"), "latitude_offset"), A / 1e5)
    assert height(1050, Grid.open(write(path, w.gtx()), unit="cm"), 40, -10) == pytest.approx(A[0, 0] / 100)
    for content, unit in ((w.gtx(), "degree"), (w.gtx(), "5"), (w.ntv2(), "degree"), (w.isg(0), "ft")):
        with pytest.raises(GeoproofError):
            Grid.open(write(path, content), unit=unit)


def test_vertcon_as_gtx_is_in_millimetres_only_if_its_values_say_so(path):
    for stored in (400, 0.4):
        write(path, w.gtx(np.full((521, 461), stored), 24, 253, 0.05, 0.05))
        assert geoproof.operation(9658, {8732: path}).forward(30, -100, 0)[2] == pytest.approx(0.4)


def _with_gap(mark, values=A):
    values = values.copy()
    values[2, 3] = mark
    return values


@pytest.mark.parametrize(
    "content",
    [
        lambda: w.gtx(_with_gap(-88.8888)),
        lambda: w.gtx(_with_gap(np.nan)),
        lambda: w.byn("<", 2, _with_gap(32767 / 200)),
        lambda: w.byn("<", 4, _with_gap(9999)),
        lambda: w.isg(0, values=_with_gap(-9999)),
        lambda: w.table(values=_with_gap(999999)),
        lambda: w.table(values=_with_gap(0, A + 20)),
        lambda: w.table(values=_with_gap(77)).replace("41.000 -9.250 77.000\n", ""),
        lambda: w.nadcon5(_with_gap(-999)),
        lambda: w.ntv2(w.whole(_with_gap(-999), A, A, A), to="AHD"),
        lambda: w.tiff(w.tiff_image({"geoid_undulation": _with_gap(-88.8888)}, nodata="-88.8888")),
    ],
)
def test_marks_of_no_data(path, content):
    assert np.argwhere(np.isnan(quantity(write(path, content()), "geoid_undulation"))).tolist() == [[2, 3]]


def test_zero_is_a_value_where_the_surface_passes_through_it(path):
    assert quantity(write(path, w.table(values=_with_gap(0, A - 20))), "geoid_undulation")[2, 3] == 0


def test_a_table_across_180(path):
    write(path, "".join(f"{lat} {lon} {lon % 360 - 170}\n" for lat in (-41, -40) for lon in (178, 179, 180, -179)))
    assert height(1082, path, -40.5, [178.5, -179.5]) == pytest.approx([8.5, 10.5])


@pytest.mark.parametrize("order", "<>")
def test_egm2008(path, order):
    world = np.random.default_rng(1).integers(-90, 90, (7, 12)).astype(f"{order}f4")
    content = b"".join(w.record(row.tobytes(), order) for row in world)
    for stored in (content, gzip.compress(content)):
        found = height(1025, write(path, stored), [90, 60, -90, 0], [0, 30, -30, -15])
        assert found == pytest.approx([world[0, 0], world[1, 1], world[6, 11], (world[3, 11] + world[3, 0]) / 2])


def test_egm2008_with_blank_markers_is_mapped_and_pickled_by_its_path(path):
    with path.open("wb") as file:
        file.truncate(149_368_328)
        file.seek(4 * 8642 * 2160 + 4)
        file.write((17.16 + np.arange(8640) / 1000).astype(">f4").tobytes())
    tracemalloc.start()
    op = geoproof.operation(1025, {8666: path})
    stored, peak = pickle.dumps(op), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6 and len(stored) < 1e4
    assert pickle.loads(stored).forward(0, 10, 0)[2] == pytest.approx(-17.4)


@pytest.mark.parametrize("order", "<>")
def test_egm96_binary(path, order):
    world = np.add.outer(np.arange(721), 3 * np.arange(1440)).astype(f"{order}i2")
    assert height(9661, write(path, world.tobytes()), 89, 1) == pytest.approx(0.16)


@pytest.mark.parametrize("header", ["", "Point_ID,ETRS89_Easting,ETRS89_Northing,a,b,c,d\n"])
def test_ostn(path, header):
    nodes = [(i, j) for j in (11, 12, 13) for i in (91, 92)]
    rows = [f"{i + 701 * j + 1},{i}000,{j}000,92.{i},-81.{j},{i / 2 + j / 4},1\n" for i, j in nodes[:-1]]
    grid = Grid.open(write(path, header + "".join(rows) + "9206,92000,13000,0,0,0,0\n"))
    assert grid.projected and grid.extent == (11000, 91000, 13000, 92000)
    assert grid.nodes("northing_offset")[0][2][:, 1] == pytest.approx([-81.11, -81.12, np.nan], nan_ok=True)
    # Ordnance Survey's point TP01 projects to (91400.000, 11399.999).
    assert height(9663, grid, 49.92226393730, -6.29977752014) == pytest.approx(91.4 / 2 + 11.4 / 4, abs=1e-6)
    with pytest.raises(GeoproofError, match="projected axes"):
        height(9665, grid, 50, -6)


def test_ostn97(path):
    grid = Grid.open(write(path, "86 -80\n" * (701 * 1401 - 1) + "99 -50\n"))
    assert grid.extent == (0, 0, 1400000, 700000) and grid.nodes("easting_offset")[0][2][-1, -2:].tolist() == [86, 99]


def test_sub_grids_in_any_order(path):
    def flat(value, rows):
        return [np.full((rows, rows), value)] * 4

    nested = [("C", "B", 41, -9, 0.25, 0.25, 3), ("A", "NONE", 40, -10, 1, 1, 5), ("B", "A", 41, -9, 0.5, 0.5, 5)]
    nested.append(("D", "NONE", 40, 170, 10, 10, 3))
    binary = w.ntv2([(*x[:-1], flat(k + 1, x[-1])) for k, x in enumerate(nested)])
    images = (
        w.tiff_image(dict(zip(w.SHIFTS, flat(k + 1, x[-1]), strict=False)), *x[2:6]) for k, x in enumerate(nested)
    )
    lat = np.array([41.2, 40.5, 42, 45, 45, 45])
    for content in (binary, binary.replace(b"PARENT  B", b"PARENT  ?"), w.tiff(*images)):
        moved = geoproof.operation(9615, {8656: write(path, content)}).forward(lat, [-8.8, -8, -8, 175, -175, 0])[0]
        assert (moved - lat) * 3600 == pytest.approx([1, 2, 3, 4, 4, np.nan], nan_ok=True)


def test_large_sub_grids_stay_in_their_file(path):
    ramp = np.add.outer(np.arange(800.0), np.arange(800.0) / 1024)
    parts = [("A", "NONE", 0, 0, 0.01, 0.01, [ramp] * 4), ("B", "A", 1, 1, 0.001, 0.001, [-ramp] * 4)]
    write(path, w.ntv2(parts, ">"))
    tracemalloc.start()
    lat, _ = geoproof.operation(9615, {8656: path}).forward([5, 1.5], [2.56, 1.512])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6 and (lat - [5, 1.5]) * 3600 == pytest.approx([500.25, -500.5])


def test_a_tiff_that_lost_its_sub_grid_is_refused(path):
    first = w.tiff_image(w.SHIFTS)
    with pytest.raises(GeoproofError, match="cut short"):
        Grid.open(write(path, w.tiff(first, w.tiff_image(w.SHIFTS, dy=0.25))[: len(w.tiff(first))]))


def test_a_tiff_whose_images_run_in_a_circle(path):
    content = bytearray(w.tiff(w.tiff_image(w.GEOID)))
    (first,) = struct.unpack_from("<I", content, 4)
    struct.pack_into("<I", content, first + 2 + 12 * struct.unpack_from("<H", content, first)[0], first)
    with pytest.raises(GeoproofError, match="circle"):
        Grid.open(write(path, content))


def test_a_large_packed_tiff_is_unpacked_where_it_is_read(path):
    values = np.add.outer(np.arange(2100.0), np.arange(2100.0) / 2)
    content = w.tiff(w.tiff_image({"geoid_undulation": values}, 0, 0, 0.01, 0.01, tile=(256, 256), **w.PACKED))
    op = geoproof.operation(1123, {8666: write(path, content)})
    for copy in (op, pickle.loads(pickle.dumps(op))):
        assert copy.forward([0, 20.99, 18.435], [0, 20.99, 2.555], 0)[2] == pytest.approx([0, -3148.5, -1971.25])
    op = geoproof.operation(1123, {8666: write(path, content[:-50] + bytes(50))})  # the south-east tile
    assert op.forward(20, 1, 0)[2] == pytest.approx(-2050)
    with pytest.raises(GeoproofError, match="damaged"):
        op.forward(0, 20.99, 0)


def test_a_tiff_without_the_extra(path, monkeypatch):
    write(path, as_bytes("tiff"))
    monkeypatch.setitem(sys.modules, "tifffile", None)
    with pytest.raises(GeoproofError, match=r"geoproof\[grids\]"):
        Grid.open(path)
