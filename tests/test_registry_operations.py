"""from_operation beyond one plain step: concatenations, heights, grid files, and operations that PROJ leaves out."""

import pickle
import struct

import numpy as np
import pyproj
import pytest
from pyproj.crs import CoordinateOperation

import geoproof
from geoproof import GeoproofError, GeoproofWarning, from_operation
from geoproof.registry import database, supplement, uniform
from geoproof.registry.uniform import distance, route_of


def by_proj(code, *point):
    return pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}").transform(*point)


def test_a_concatenation_is_its_steps():
    op, point = from_operation(8094), (52.0, 1.0)  # grads from Paris
    assert op.forward(*point) == from_operation(1193).forward(*from_operation(1763).forward(*point))
    assert pickle.loads(pickle.dumps(op)).reverse(*op.forward(*point)) == pytest.approx(point, abs=1e-13)
    assert [(step, parameter.code) for step, parameter in op.parameters] == [(1, 8602), (2, 8605), (2, 8606), (2, 8607)]
    assert "2.X" in op.reference(20).steps(*point)
    with pytest.raises(GeoproofError, match="not one method but 2"):
        _ = op.method


def there_and_elsewhere():
    """OSGB36 to WGS 84, then back along another transformation, which PROJ writes with its signs reversed."""
    first, second = (CoordinateOperation.from_epsg(code).to_json_dict() for code in (1314, 1311))
    undone = second | {
        "name": f"Inverse of {second['name']}",
        "source_crs": second["target_crs"],
        "target_crs": second["source_crs"],
        "parameters": [x | {"value": -x["value"]} for x in second["parameters"]],
        "id": {"authority": "INVERSE(EPSG)", "code": 1311},
    }
    ends = {"source_crs": first["source_crs"], "target_crs": second["source_crs"]}
    return {"type": "ConcatenatedOperation", "name": "OSGB36 to ED50", "steps": [first, undone], **ends}


def test_an_inverse_step_is_the_true_inverse():
    op = from_operation(there_and_elsewhere())
    assert op.forward(55, 1) == from_operation(1311).reverse(*from_operation(1314).forward(55, 1))


@pytest.mark.parametrize("definition", [8094, there_and_elsewhere()], ids=["rotated", "inverse step"])
def test_derivatives_follow_the_chain(definition):
    op, point = from_operation(definition), np.array([55.0, 1.0])
    columns = [np.subtract(op.forward(*point + h), op.forward(*point - h)) / 2e-3 for h in np.eye(2) * 1e-3]
    np.testing.assert_allclose(op.jacobian(*point), np.transpose(columns), atol=1e-9)
    for column, ((step, parameter), value) in enumerate(op.parameters.items()):
        low, high = (uniform.changed(op, {parameter.code: value + h}, step=step - 1) for h in (-0.1, 0.1))
        slope = np.subtract(high.forward(*point), low.forward(*point)) / 0.2
        np.testing.assert_allclose(op.parameter_jacobian(*point)[:, column], slope, rtol=1e-6, atol=1e-12)
    for name in ("jacobian", "parameter_jacobian"):
        exact = np.array(getattr(op.reference(20), name)(*point).tolist(), float)
        np.testing.assert_allclose(getattr(op, name)(*point), exact, atol=1e-12)
    assert np.isnan(op.jacobian([55, 120], 1)).all(axis=(1, 2)).tolist() == [False, True]


def test_a_datum_shift_counts_longitude_from_greenwich():
    from_paris = CoordinateOperation.from_epsg(1193).to_json_dict() | {"source_crs": pyproj.CRS(4807).to_json_dict()}
    assert from_operation(from_paris).forward(52, 1) == from_operation(8094).forward(52, 1)


def test_a_geocentric_method_between_geographic_crss():
    ends = {"source_crs": pyproj.CRS(7912).to_json_dict(), "target_crs": pyproj.CRS(7931).to_json_dict()}
    op = from_operation(CoordinateOperation.from_epsg(8405).to_json_dict() | ends)
    geocentric = geoproof.operation(9602, ellipsoid="GRS 1980")
    expected = geocentric.reverse(*from_operation(8405).forward(*geocentric.forward(50, 5, 100), epoch=2020))
    assert op.forward(50, 5, 100, epoch=2020) == expected


def test_heights_depths_and_their_units():
    assert from_operation(7965).forward(100) == pytest.approx(
        (30.48007491 - 2.7,)
    )  # 1936 feet to metres, then an offset
    for code in (7977, 7987):  # between depths; and a change of sense, a change of unit and an offset
        assert from_operation(code).forward(10) == pytest.approx(by_proj(code, 0, 0, 10)[2:])


def test_a_change_of_height_takes_a_position():
    lat, lon, height = from_operation(4651).forward(52, -1, 100)
    assert (lat, lon) == (52, -1) and height == pytest.approx(by_proj(4651, -1, 52, 100)[2], abs=1e-9)
    assert from_operation(4651, always_xy=True).forward(-1, 52, 100) == (-1, 52, height)


def write_ntv2(path, north, west):
    """A shift of so many arc-seconds everywhere in western Europe."""

    def header(*records):
        packed = {int: "<8si4x", float: "<8sd", bytes: "<8s8s"}
        return b"".join(
            struct.pack(packed[type(x)], key.ljust(8), x.ljust(8) if type(x) is bytes else x) for key, x in records
        )

    names = [(key, b"NONE") for key in (b"VERSION", b"SYSTEM_F", b"SYSTEM_T")]
    axes = [(key, 6378137.0) for key in (b"MAJOR_F", b"MINOR_F", b"MAJOR_T", b"MINOR_T")]
    labels = [(key, b"NONE") for key in (b"SUB_NAME", b"PARENT", b"CREATED", b"UPDATED")]
    keys = b"S_LAT", b"N_LAT", b"E_LONG", b"W_LONG", b"LAT_INC", b"LONG_INC"
    limits = [(key, 3600.0 * x) for key, x in zip(keys, (40, 60, -20, 10, 20, 30), strict=True)]
    path.write_bytes(
        header((b"NUM_OREC", 11), (b"NUM_SREC", 11), (b"NUM_FILE", 1), (b"GS_TYPE", b"SECONDS"), *names, *axes)
        + header(*labels, *limits, (b"GS_COUNT", 4))
        + struct.pack("<4f", north, west, 0, 0) * 4
        + header((b"END", 0.0))
    )


@pytest.mark.parametrize("name", ["BETA2007.gsb", "beta2007.GSB", "DE_ADV_beta2007.tif"])
def test_a_grid_is_found_under_either_name_in_any_case(tmp_path, name):
    write_ntv2(tmp_path / name, 36, 72)
    assert from_operation(15948, grids=str(tmp_path)).forward(50, 10) == pytest.approx((50.01, 9.98), abs=1e-12)


@pytest.mark.parametrize(("name", "sense"), [("rgf93_ntf.gsb", 1), ("ntf_r93.gsb", -1)])
def test_a_grid_that_proj_holds_the_other_way_round(tmp_path, name, sense):
    write_ntv2(tmp_path / name, 36, 0)
    assert from_operation(15958, grids=tmp_path).forward(48, 2) == pytest.approx((48 + sense * 0.01, 2), abs=1e-12)


def test_a_missing_grid_is_named(tmp_path):
    with pytest.raises(GeoproofError, match=r"BETA2007.gsb \(or PROJ's de_adv_BETA2007.tif\), so give the folder"):
        from_operation(15948)
    (tmp_path / "conus.las").touch()
    with pytest.raises(GeoproofError, match=r"grid file conus.los \(or PROJ's us_noaa_conus.tif.*not in"):
        from_operation(1241, grids=tmp_path)


@pytest.mark.parametrize(("code", "name"), [(15948, "BETA2007.gsb"), (15958, "ntf_r93.gsb"), (7970, "vertconc.gtx")])
def test_real_grids_agree_with_proj(shared, tmp_path, code, name):
    (tmp_path / name).symlink_to(shared / "grids" / name)
    op = from_operation(code, grids=tmp_path, always_xy=True)
    point = [x[4:] for x in uniform.sample(op, 12)]
    shift = "vgridshift multiplier=0.001" if name.endswith("gtx") else "hgridshift"
    theirs = pyproj.Transformer.from_pipeline(f"proj={shift} grids={tmp_path / name}")
    expected = theirs.transform(*point, direction="INVERSE" if code == 15958 else "FORWARD")
    assert distance(route_of(op).outputs, op.forward(*point), expected).max() < 1e-4


# PROJ has none of these. Each is compared with the way that PROJ does take between the same CRSs.
@pytest.mark.parametrize(
    ("code", "source", "target", "position", "metres"),
    [
        (1041, 4300, 4258, (53.5, -8), 1),  # a polynomial whose unused terms are left out
        (1044, 28992, 23031, (52, 5), 5),  # a complex one
        (1052, 4230, 4326, (53.5, 4), 10),  # of degree 13
        (1450, 4230, 4326, (63, 3), 10),  # between two other operations
    ],
)
@pytest.mark.filterwarnings("ignore::geoproof.GeoproofWarning")
def test_operations_that_proj_leaves_out(code, source, target, position, metres):
    op = from_operation(code)
    point = uniform.place(op, *position)
    theirs = pyproj.Transformer.from_crs(source, target).transform(*point)
    assert distance(route_of(op).outputs, op.forward(*point), theirs) < metres


def test_faults_in_the_values_of_an_operation_are_said():
    with pytest.warns(GeoproofWarning, match="arc-seconds"):
        from_operation(1052)
    with pytest.warns(GeoproofWarning, match="do not use its results.*hundreds of kilometres"):
        from_operation(15950)


def test_the_values_that_proj_drops_from_a_conversion():
    crs = pyproj.CRS(5516)
    theirs = pyproj.Transformer.from_crs(crs.geodetic_crs, crs).transform(50, 15)
    for form in (5516, crs.to_wkt()):
        op = geoproof.from_crs(form)
        assert 0.003 < distance(route_of(op).outputs, op.forward(50, 15), theirs) < 0.004
        built_into_proj = uniform.changed(op, {1036: "30°17'17.30311\""})
        assert built_into_proj.forward(50, 15) == pytest.approx(theirs, abs=1e-5)


def test_a_crs_that_geoproof_carries():
    assert [x.name for x in route_of(from_operation(1035)).inputs] == ["first local axis", "second local axis"]
    by_proj_9_8_1 = 17.63080012291297, -63.229374221124544
    assert from_operation(10676).forward(17.63, -63.23) == pytest.approx(by_proj_9_8_1, abs=1e-12)


@pytest.mark.skipif(database.epsg_version() > "v12.029", reason="a later PROJ knows these CRSs")
def test_a_crs_that_is_newer_than_pyproj():
    assert route_of(from_operation(11200)).inputs[0].name == "geocentric X"
    with pytest.warns(GeoproofWarning, match="does not know the CRS.*taken to be"):
        from_operation(11388)
    with pytest.raises(GeoproofError, match="needs the ellipsoid of EPSG:11037"):
        from_operation(11397)
    with pytest.raises(GeoproofError, match="needs the grid file"):
        from_operation(11397, ellipsoid="GRS 1980")


def test_the_values_that_proj_drops_from_a_transformation():
    whole = supplement.operation_definition(10808)
    cut = whole | {"parameters": [x for x in whole["parameters"] if x["id"]["code"] == 1072]}
    files = {x["id"]["code"]: x["value"] for x in supplement.parameters(cut)}
    assert [files[x] for x in (1072, 1073, 1074)] == [f"NKG_RF17vel_{x}.GRI" for x in "NEU"]
    assert supplement.parameters(cut | {"id": {"authority": "EPSG", "code": 1}}) == cut["parameters"]


def test_an_engineering_crs_is_sampled_through_the_projected_one():
    offsets = ", ".join(f'PARAMETER["{x} offset", 1000, LENGTHUNIT["metre", 1]]' for x in ("Easting", "Northing"))
    op = from_operation(
        'COORDINATEOPERATION["site", SOURCECRS[ENGCRS["site", EDATUM["site"], CS[Cartesian, 2], AXIS["(x)", east], '
        f'AXIS["(y)", north], LENGTHUNIT["metre", 1]]], TARGETCRS[{pyproj.CRS(32631).to_wkt()}], '
        f'METHOD["Cartesian Grid Offsets", ID["EPSG", 9656]], {offsets}]'
    )
    assert uniform.place(op, 0, 3) == pytest.approx([499000, -1000], abs=1e-6)


def test_operations_that_are_newer_than_the_oldest_pyproj():
    by_proj_9_8_1 = -2925.337216, -6368.700817
    projection = from_operation(10640, ellipsoid="International 1924")
    assert projection.forward(17.56, -63.31) == pytest.approx(by_proj_9_8_1, abs=1e-5)
    assert from_operation(10648).method.code == 9603
