"""The agencies' own files: published figures, and PROJ as a second reader of the same data."""

import csv

import grid_writers
import numpy as np
import pyproj
import pytest

import geoproof
from geoproof import Grid

METRES = 111320  # in a degree, at most
NADCON5 = "us_noaa_nadcon5_"


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "grids"


def operation(code, *files):
    """A single file serves for all of a method's parameters."""
    codes = [p.code for p in geoproof.method(code).parameters if p.code != 1048]
    return geoproof.operation(code, zip(codes, files * len(codes), strict=False))


def points(grid, count=400):
    """Seeded, in each sub-grid."""
    generator = np.random.default_rng(9)
    parts = [[generator.uniform(x[0], x[-1], count) for x in part[:2]] for part in grid.nodes()]
    lat, lon = np.concatenate(parts, axis=1)
    return lat, (lon + 180) % 360 - 180


def proj(step, lat, lon, height=0):
    convert = "+step +proj=unitconvert +xy_in={} +xy_out={}"
    pipeline = f"+proj=pipeline {convert.format('deg', 'rad')} +step {step} {convert.format('rad', 'deg')}"
    lon, lat, height = pyproj.Transformer.from_pipeline(pipeline).transform(lon, lat, height + 0 * lat)
    return np.array([lat, lon, height])


def gap(one, other):
    """The largest difference in metres, or NaN if any point has none."""
    difference = np.array(one) - np.array(other)[: len(one)]
    difference[1] -= 360 * np.rint(difference[1] / 360)
    return np.abs(difference.T * [METRES, METRES, 1][: len(one)]).max()


@pytest.mark.parametrize(
    ("code", "name"),
    [
        *((9615, f"{x}.gsb") for x in ("BETA2007", "ntf_r93", "mne", "ntv2_0_downsampled")),
        (9615, "CRD27_00.GSB"),
        (9615, "au_icsm_A66_National_13_09_01.tif"),
        (9614, "ntv1_can.dat"),
        (1074, f"{NADCON5}nad27_nad83_1986_conus.tif"),
        (1075, f"{NADCON5}nad83_2007_nad83_2011_conus_extract.tif"),
        (1075, f"{NADCON5}nad83_2007_nad83_2011_alaska_extract.tif"),
    ],
)
def test_shifts_agree_with_proj_and_reverse(folder, code, name):
    """PROJ's hgridshift holds each node as float32 radians, which costs it up to 0.04 mm here."""
    grid = Grid.open(folder / name)
    op, point = operation(code, grid), points(grid)
    point += (0 * point[0],) * (code == 1075)
    moved = op.forward(*point)
    assert gap(moved, proj(f"+proj={'h' * (code > 9000)}gridshift +grids={grid.path}", *point)) < 1e-4
    assert gap(op.reverse(*moved), point) < 1e-7
    assert gap(op.reverse(*moved, published=True), point) < 1e-7


@pytest.mark.parametrize(
    ("code", "name", "multiplier"),
    [
        (9665, "egm96_15_downsampled.gtx", -1),
        (1084, "duneht1958-nzvd2016.gtx", 1),
        (9658, "vertconc.gtx", 0.001),
        (1123, "us_noaa_geoid06_ak_subset_at_antimeridian.tif", -1),
        (1129, "dk_kds_dvr90_evrf2019.tif", 1),
    ],
)
def test_heights_agree_with_proj_and_reverse(folder, code, name, multiplier):
    grid = Grid.open(folder / name)
    op, (lat, lon) = operation(code, grid), points(grid, 2000)
    if name.startswith("egm96"):
        lon[:50] = np.linspace(179.3, 180.4, 50)
    known = np.isfinite(op.forward(lat, lon, 0)[2])  # beside a gap, PROJ interpolates among the other nodes
    assert known.all() or (name.startswith("dk") and known.mean() > 0.3)
    point = lat[known], lon[known], 100 + 0 * lat[known]
    moved = op.forward(*point)
    assert gap(moved, proj(f"+proj=vgridshift +grids={grid.path} +multiplier={multiplier}", *point)) < 1e-6
    assert gap(op.reverse(*moved), point) < 1e-7


@pytest.mark.parametrize("name", ["CRD27_00.GSB", "ntv2_0_downsampled.gsb", "au_icsm_A66_National_13_09_01.tif"])
def test_reverses_across_the_edges_of_sub_grids(folder, name):
    """Where a file's sub-grids disagree along an edge, a target can have a second source: it must be a true one."""
    grid, generator, found = Grid.open(folder / name), np.random.default_rng(2), []
    for lats, lons, _ in grid.nodes():
        for edge in (0, -1):
            near, along = generator.uniform(-0.002, 0.002, 100), generator.uniform(0, 1, 100)
            found += [
                (lats[edge] + near, lons[0] + along * np.ptp(lons)),
                (lats[0] + along * np.ptp(lats), lons[edge] + near),
            ]
    op, point = operation(9615, grid), np.concatenate(found, axis=1)
    point = point[:, np.isfinite(op.forward(*point)[0])]
    moved = op.forward(*point)
    back = op.reverse(*moved)
    assert gap(op.forward(*back), moved) < 1e-7
    assert (np.abs(back - point).max(axis=0) * METRES < 1e-7).mean() > 0.98


@pytest.mark.parametrize(
    ("code", "name", "point", "expected", "limit"),
    [
        (9615, "mne.gsb", (42, 19), (42.00029960410205, 18.99494761687853), 1e-13),
        (9615, "mne.gsa", (42, 19), (42.00029960410205, 18.99494761687853), 1e-11),
        (1074, f"{NADCON5}nad27_nad83_1986_conus.tif", (40.1, -100.2), (40.1000058882, -100.2004153533), 5e-11),
        (9658, "vertconc.94", (29.4667897, -98.4803739, 0), (0.12883,), 5e-6),
        (9658, "vertconc.gtx", (29.4667897, -98.4803739, 0), (0.12883,), 5e-6),
        (1071, "duneht1958-nzvd2016.gtx", (-44.42, 168.92, 0), (0.30456,), 5e-6),
    ],
)
def test_check_values(folder, code, name, point, expected, limit):
    assert operation(code, folder / name).forward(*point)[-len(expected) :] == pytest.approx(expected, abs=limit)


def test_geocon(folder):
    grids = (Grid.open(folder / name, unit="0.00001 arc-second") for name in ("dslap11.b", "dslop11.b"))
    moved = np.subtract(operation(1074, *grids).forward(18.2, -66.5), (18.2, -66.5))
    assert moved * 3600e5 == pytest.approx([107.24, 499.60], abs=0.005)


def test_nadcon_agrees_with_its_successor(folder):
    """NADCON and NADCON 5 model the same shift, which reaches 100 m, to well within a metre inland."""
    lat, lon = np.random.default_rng(1).uniform((35, -115), (45, -90), (300, 2)).T
    old = operation(9613, folder / "conus.las", folder / "conus.los")
    assert (
        gap(old.forward(lat, lon), operation(1074, folder / f"{NADCON5}nad27_nad83_1986_conus.tif").forward(lat, lon))
        < 3
    )
    alaska = operation(9613, folder / "alaska.las", folder / "alaska.los")
    point = np.full(4, 52.0), np.array([173, 179.9999, -179.9999, -150])
    assert gap(alaska.reverse(*alaska.forward(*point)), point) < 1e-7


@pytest.mark.parametrize(
    ("one", "other", "limit"),
    [
        ("mne.gsa", "mne.gsb", 1e-8),
        ("vertconc.94", "vertconc.gtx", 0),
        ("test_hgrid_big_endian.gsb", "test_hgrid_little_endian.gsb", 0),
        ("example.1.isg", "example.2.isg", 0),
        ("subset_of_gr3df97a.tif", "gr3df97a.txt", 2e-5),
    ],
)
def test_twins_hold_the_same_nodes(folder, one, other, limit):
    part, whole = Grid.open(folder / one), Grid.open(folder / other)
    assert part.bands == whole.bands
    for band in part.bands:
        ((lats, lons, values),), ((all_lats, all_lons, all_values),) = part.nodes(band), whole.nodes(band)
        places = np.searchsorted(all_lats, lats - 1e-6), np.searchsorted(all_lons, lons - 1e-6)
        assert np.abs(all_lats[places[0]] - lats).max() < 1e-6 and np.abs(all_lons[places[1]] - lons).max() < 1e-6
        assert np.allclose(all_values[np.ix_(*places)], values, rtol=0, atol=limit, equal_nan=True)


@pytest.mark.parametrize("name", ["RAC23.tac", "CGVD2013RGSPM06.mnt", "ggm04v1.txt", "ggg00_ls.txt", "gg10_ls.mnt"])
def test_ign_nodes_lie_at_the_coordinates_printed_beside_them(folder, name):
    lon, lat, value = np.loadtxt(folder / name, skiprows=1, usecols=(0, 1, 2), encoding="latin-1").T
    lat, lon = (lon, lat) if name == "gg10_ls.mnt" else (lat, lon)
    ((lats, lons, values),) = Grid.open(folder / name).nodes()
    assert np.array_equal(values[np.searchsorted(lats, lat - 1e-3), np.searchsorted(lons, lon - 1e-3)], value)


@pytest.mark.parametrize(
    ("code", "name", "point", "expected"),
    [
        (1072, "OSGM15_Belfast.gri", (56, -11.5), 54.882),
        (1072, "OSGM15_Belfast.gri", (51, -5), 54.294),
        (9662, "ausgeoid09_gda94_v1.01_clip_1x1.dat", (-34, 142.1), 6.127),
    ],
)
def test_nodes_as_they_stand_in_the_text(folder, code, name, point, expected):
    assert operation(code, folder / name).reverse(*point, 0)[2] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("code", "name"), [(1134, "g1999p01.bin"), (1048, "gnss-network-geoid.gsb")])
def test_geoids_without_a_second_reader_follow_egm96(folder, code, name):
    """At one degree EGM96 is coarse, but a grid read upside down or backwards would not follow it."""
    grid = Grid.open(folder / name)
    point = *points(grid), 0
    own, coarse = (
        operation(*x).forward(*point)[2] for x in ((code, grid), (9665, folder / "egm96_15_downsampled.gtx"))
    )
    assert np.corrcoef(own, coarse)[0, 1] > 0.9 and abs(np.mean(own - coarse)) < 1.5


def test_ordnance_survey_test_points(folder, tmp_path):
    def rows(which):
        with (folder / f"OSTN15_OSGM15_Test{which}_ETRStoOSGB.txt").open() as file:
            return [row[1:] for row in csv.reader(file) if row and row[0].startswith("TP")]

    nodes = {int(row[k]): row[k + 1 : k + 5] for row in rows("Output") for k in (4, 9, 14, 19)}
    lines = (f"{n},{(n - 1) % 701}000,{(n - 1) // 701}000,{','.join(x)}\n" for n, x in nodes.items())
    found = operation(9663, grid_writers.write(tmp_path / "osgm", "".join(lines))).forward(
        *np.array(rows("Input"), float).T
    )
    assert len(found[2]) == 40 and found[2] == pytest.approx([float(row[2]) for row in rows("Output")], abs=5.1e-4)
