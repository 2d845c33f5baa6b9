"""The methods that move, translate and triangulate, on the agencies' own files."""

import csv
import json

import numpy as np
import pyproj
import pytest

import geoproof
from geoproof import GeoproofError, Grid

pytestmark = pytest.mark.filterwarnings("ignore:EPSG has deprecated")

CANADA, NORDIC, MODEL = "ca_nrc_NAD83v6VG.tif", "eur_nkg_nkgrf17vel.tif", "nz_linz_nzgd2000-20000101.json"
YKJ, N60 = "fi_nls_ykj_etrs35fin.json", "fi_nls_n60_n2000.json"
DEGREES, METRES = (111320, 111320, 1), (1, 1, 1)
PROJ, CLOSED = 1e-4, 1e-7
CART = "+proj=cart +ellps=GRS80"
GEOCENTRIC = geoproof.operation(9602, ellipsoid="GRS 1980")


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "grids"


def points(*ranges):
    generator = np.random.default_rng(4)
    return [generator.uniform(*span, 500) for span in ranges]


def gap(one, other, sizes=METRES):
    """NaN if any point has failed."""
    return np.max([np.abs(np.subtract(x, y)).max() * size for x, y, size in zip(one, other, sizes, strict=False)])


def proj(*steps):
    return pyproj.Transformer.from_pipeline("+proj=pipeline " + " ".join(f"+step {x}" for x in steps)).transform


def geographic(*steps):
    turn = "+proj=axisswap +order=2,1", "+proj=unitconvert +xy_in=deg +xy_out=rad"
    return proj(*turn, *steps, *(f"+inv {x}" for x in reversed(turn)))


def test_ordnance_surveys_forty_points(folder):
    given, wanted = (
        list(csv.DictReader((folder / f"OSTN15_OSGM15_Test{x}put_ETRStoOSGB.txt").read_text().splitlines()))
        for x in ("In", "Out")
    )
    assert len(wanted) == 40
    shifts = np.full((2, 1251, 701), np.nan)
    for row in wanted:
        for k in range(4):
            shifts[:, *divmod(int(row[f"RecNoS{k}"]) - 1, 701)] = row[f"Se{k}"], row[f"Sn{k}"]
    bands = dict(zip(("easting_offset", "northing_offset"), shifts, strict=True))
    op = geoproof.operation(9633, {8664: Grid(bands, south=0, west=0, spacing=1000, projected=True)})
    start = [[float(row[key]) for row in given] for key in ("ETRS89 Latitude", "ETRS Longitude")]
    end = op.forward(*start)
    assert gap(end, [[float(row[key]) for row in wanted] for key in ("OSGBEast", "OSGBNorth")]) < 1e-3
    assert gap(op.reverse(*end), start, DEGREES) < CLOSED


def test_france(folder):
    op = geoproof.from_operation(9327, grids=folder)
    example = op.forward(48 + 50 / 60 + 40.2441 / 3600, 2 + 25 / 60 + 32.4187 / 3600)
    assert gap(example, (48 + 50 / 60 + 40.0050 / 3600, 2 + 25 / 60 + 29.8960 / 3600), (3600, 3600)) < 5e-5
    start = points((41.1, 51.9), (-5.4, 9.9))
    assert gap(op.reverse(*op.forward(*start)), start, DEGREES) < CLOSED

    south, west, north, east = Grid.open(subset := folder / "subset_of_gr3df97a.tif").extent
    start = points((south + 0.01, north - 0.01), (west + 0.01, east - 0.01))
    shift = f"+proj=xyzgridshift +grids={subset} +grid_ref=output_crs +ellps=GRS80"
    theirs = geographic("+proj=cart +ellps=clrk80ign", shift, f"+inv {CART}")(*start)
    assert gap(op.forward(*start), theirs, DEGREES) < PROJ


def test_geocentric_translations_on_source_positions(folder):
    south, west, north, east = Grid.open(path := folder / "subset_of_gr3df97a.tif").extent
    start = GEOCENTRIC.forward(*points((south + 0.01, north - 0.01), (west + 0.01, east - 0.01), (0, 3000)))
    op = geoproof.operation(1147, {8727: path}, ellipsoid="GRS 1980")
    end = op.forward(*start)
    assert gap(end, proj(f"+proj=xyzgridshift +grids={path} +ellps=GRS80")(*start)) < PROJ
    assert gap(op.reverse(*end), start) < CLOSED


def test_canadas_example(folder):
    op = geoproof.from_operation(8676, grids=folder)
    start = 45 + 25 / 60 + 45.714920 / 3600, -(75 + 42 / 60 + 5.960075 / 3600), 39.524
    wanted = 45 + 25 / 60 + 45.715324 / 3600, -(75 + 42 / 60 + 5.960726 / 3600), 39.508
    found = op.forward(*start, epoch=2010, target_epoch=2002)
    assert gap(found[:2], wanted[:2], (1, 1)) < 3e-10 and abs(found[2] - wanted[2]) < 2e-4


@pytest.mark.parametrize("code", [1070, 1114, 1141])
def test_canadas_velocities(folder, code):
    start, epochs = points((41.1, 84), (-140.9, -50.1), (0, 3000)), {"epoch": 2010, "target_epoch": 1997}
    op = geoproof.operation(code, {1050: folder / CANADA}, ellipsoid="GRS 1980")
    end = op.forward(*start, **epochs)
    theirs = geographic(CART, f"+proj=deformation +dt=-13 +grids={folder / CANADA} +ellps=GRS80", f"+inv {CART}")
    assert gap(end, theirs(*start), DEGREES) < PROJ
    assert gap(op.reverse(*end, **epochs), start, DEGREES) < CLOSED
    height = geoproof.operation(1113, {1050: folder / CANADA}).forward(*start, **epochs)[2]
    assert height == pytest.approx(end[2], abs=1e-9)


def test_a_transformation_takes_its_datums_anchor_epochs(folder, tmp_path):
    op, start = geoproof.from_operation(10521, grids=folder), (50, -100, 300)
    method = geoproof.operation(1114, {1050: folder / CANADA}, ellipsoid="GRS 1980")
    assert op.forward(*start) == method.forward(*start, epoch=1997, target_epoch=2002) != start
    assert float(op.reference().forward(*start)[2]) == pytest.approx(op.forward(*start)[2], abs=1e-9)
    with pytest.raises(GeoproofError, match="takes no epoch="):
        op.forward(*start, epoch=2020)

    (tmp_path / "NAD83v70VG.gvb").write_bytes((folder / CANADA).read_bytes())  # version 6 stands in for 7
    heights = geoproof.from_operation(10540, grids=tmp_path)
    assert heights.forward(*start) == (50, -100, pytest.approx(op.forward(*start)[2], abs=1e-9))


def test_nordic_velocities(folder):
    start = GEOCENTRIC.forward(*points((50, 74), (1, 49), (0, 2000)))
    op = geoproof.from_operation(10809, grids=folder)
    end = op.forward(*start, epoch=2024.5)
    assert gap(end, proj(f"+proj=deformation +dt=-24.5 +grids={folder / NORDIC} +ellps=GRS80")(*start)) < PROJ
    assert gap(op.reverse(*end, epoch=2024.5), start) < CLOSED


def test_denmarks_stations(folder):
    """The stations BUDD and ESBC of the NKG's tests in PROJ (test/gie/nkg.gie)."""
    op = geoproof.from_operation(10893, grids=folder)
    start = (3513638.5071, 3582105.2401), (778956.1528, 532589.6950), (5248216.2870, 5232754.8507)
    wanted = (3513638.5607, 3582105.2916), (778956.1875, 532589.7310), (5248216.2477, 5232754.8057)
    assert gap(op.forward(*start), wanted) < PROJ
    assert gap(op.reverse(*op.forward(*start)), start) < CLOSED


def master(folder, tmp_path, *changes):
    """A copy of the model with a component for each change. PROJ needs the grid's whole path."""
    model = json.loads((folder / MODEL).read_text())
    (first,) = model["components"]
    first["spatial_model"]["filename"] = str(folder / first["spatial_model"]["filename"])
    (path := tmp_path / MODEL).write_text(json.dumps(model | {"components": [first | x for x in changes]}))
    return path


def test_time_functions_and_extents_agree_with_proj(folder, tmp_path):
    def timed(kind, **parameters):
        return {"time_function": {"type": kind, "parameters": parameters}}

    dates = "2004-03-01T00:00:00Z", "2010-09-04T12:00:00Z", "2010-09-04T12:00:00Z", "2016-11-14T00:00:00Z"
    ramp = [{"epoch": x, "scale_factor": y} for x, y in zip(dates, (2, 5, -3, 7), strict=True)]
    scales = {f"{name}_scale_factor": x for name, x in (("before", 1), ("initial", 4), ("final", 9))}
    path = master(
        folder,
        tmp_path,
        timed("constant"),
        timed("velocity", reference_epoch=dates[0]),
        timed("step", step_epoch=dates[1]) | {"extent": {"type": "bbox", "parameters": {"bbox": [168, -45, 175, -38]}}},
        timed("reverse_step", step_epoch=dates[3]),
        timed("piecewise", model=ramp, before_first="zero", after_last="linear"),
        timed("piecewise", model=ramp, before_first="linear", after_last="constant"),
        timed("exponential", reference_epoch=dates[0], end_epoch=dates[3], relaxation_constant=4.5, **scales),
    )
    op = geoproof.operation(1079, {1050: path})
    *start, epoch = points((-47.9, -32.1), (165.1, 179.9), (0, 3000), (1995, 2025))
    end = op.forward(*start, epoch=epoch)
    assert gap(geographic(f"+proj=defmodel +model={path}")(*end, epoch), start, DEGREES) < PROJ
    assert gap(op.reverse(*end, epoch=epoch), start, DEGREES) < CLOSED


def test_new_zealand(folder, tmp_path):
    op = geoproof.from_operation(9084, grids=folder)
    *start, epoch = points((-47.9, -32.1), (165.1, 179.9), (0, 3000), (1950, 2049))
    end = op.forward(*start, epoch=epoch)
    assert gap(geographic(f"+proj=defmodel +model={master(folder, tmp_path, {})}")(*end, epoch), start, DEGREES) < PROJ
    assert gap(op.reverse(*end, epoch=epoch), start, DEGREES) < CLOSED
    assert np.isnan(op.forward([-49, -40], 170, 0, epoch=[2010, 2051])).all()


def in_the_network(path):
    """Every vertex, the middle of every side, and seeded points in and around it."""
    network = json.loads(path.read_text())
    vertices, triangles = np.array(network["vertices"])[:, :2], np.array(network["triangles"])
    middles = (vertices[triangles] + vertices[np.roll(triangles, 1, axis=1)]).reshape(-1, 2) / 2
    return np.concatenate([vertices[np.unique(triangles)], middles]).T, points(*np.sort(vertices.T)[:, [0, -1]])


@pytest.mark.parametrize(("code", "name"), [(1138, YKJ), (1137, N60)])
def test_finlands_networks(folder, code, name):
    op, theirs = geoproof.operation(code, {1064: folder / name}), proj(f"+proj=tinshift +file={folder / name}")
    on_sides, around = ([*x, 0 * x[0]][: len(op.method.inputs)] for x in in_the_network(folder / name))
    assert gap(op.reverse(*op.forward(*on_sides)), on_sides) < CLOSED
    ours, wanted = np.array(op.forward(*around)), np.array(theirs(*around))
    inside = np.isfinite(wanted[-1])
    assert 100 < inside.sum() < 500 and (np.isfinite(ours) == inside).all()
    assert gap(ours[:, inside], wanted[:, inside]) < CLOSED


def test_finlands_operations(folder):
    """YKJ has its northing first. The points are those of PROJ's test/gie/tinshift.gie."""
    op = geoproof.from_operation(10703, grids=folder)
    assert op.forward(6700000, 3210000) == pytest.approx((209948.3217, 6697187.0009), abs=5e-5, rel=0)
    op = geoproof.from_operation(10705, grids=folder)
    assert op.forward(6700000, 3210000, 10) == pytest.approx((6700000, 3210000, 10.2886), abs=5e-5, rel=0)


def test_ntv2_then_a_projection(folder):
    start, path = points((47.1, 55), (6, 15)), folder / "BETA2007.gsb"
    values = {8656: path, 8801: 0, 8802: 9, 8805: "0.9996", 8806: 500000, 8807: 0}
    op = geoproof.operation(1150, values, ellipsoid="GRS 1980")
    end = op.forward(*start)
    steps = (
        "+proj=unitconvert +xy_in=deg +xy_out=rad",
        f"+proj=hgridshift +grids={path}",
        "+proj=utm +zone=32 +ellps=GRS80",
    )
    assert gap(end, proj(*steps)(*start[::-1])) < PROJ
    assert gap(op.reverse(*end), start, DEGREES) < CLOSED
