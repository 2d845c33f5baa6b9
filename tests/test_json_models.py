"""Triangulations and deformation models, on small invented files."""

import copy
import hashlib
import json
import pickle
import random

import numpy as np
import pyproj
import pytest

import geoproof
from geoproof import GeoproofError, Grid

# An L: the square from (2000, 2000) to (3000, 3000) is missing. The last triangle has no area.
CORNERS = [(x, y) for y in (1000, 2000, 3000) for x in (1000, 2000, 3000)]
TIN = {
    "file_type": "triangulation_file",
    "format_version": "1.0",
    "transformed_components": ["horizontal", "vertical"],
    "vertices_columns": ["source_x", "source_y", "target_x", "target_y", "offset_z"],
    "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
    "vertices": [[x, y, x + 5000 + k**2, y - 3 * k % 7, k**2 / 10] for k, (x, y) in enumerate(CORNERS)],
    "triangles": [[0, 1, 4], [0, 3, 4], [1, 2, 5], [1, 4, 5], [3, 4, 7], [3, 6, 7], [0, 1, 2]],
}


def saved(tmp_path, document):
    (path := tmp_path / "model.json").write_text(json.dumps(document))
    return path


def test_a_network_is_linear_in_each_triangle_and_ends_at_its_edges(tmp_path):
    op = geoproof.operation(1138, {1064: saved(tmp_path, TIN)})
    assert op.forward(1500, 1250) == pytest.approx((6500 + 1 / 4 + 16 / 4, 1250 - 3 / 4 - 5 / 4), abs=1e-9, rel=0)
    used = np.array(TIN["vertices"][:8]).T
    assert np.array(op.forward(*used[:2])) == pytest.approx(used[2:4], abs=1e-9, rel=0)
    assert np.array(op.reverse(*used[2:4])) == pytest.approx(used[:2], abs=1e-9, rel=0)
    east, _ = op.forward([2500, 999.99, np.nan, np.inf, 1e300, 2500], [2500, 1500, 1500, 1500, 0, 2000])
    assert np.isnan(east).tolist() == [True] * 5 + [False]
    for direction in op.forward, op.reverse:
        with pytest.raises(GeoproofError, match="outside the triangulation"):
            direction(2500, 2500, errors="raise")
    assert op.forward([], [])[0].shape == (0,)
    assert pickle.loads(pickle.dumps(op)).forward(1500, 1250) == op.forward(1500, 1250)


@pytest.mark.parametrize("strategy", ["nearest_side", "nearest_centroid"])
def test_fallback_agrees_with_proj(tmp_path, strategy):
    network = TIN | {"format_version": "1.1", "fallback_strategy": strategy, "triangles": TIN["triangles"][:-1]}
    path, points = saved(tmp_path, network), ([2500, 2200, 900, 1400, 3100], [2200, 2600, 1600, 900, 1300])
    theirs = pyproj.Transformer.from_pipeline(f"+proj=tinshift +file={path}").transform(*points)
    assert np.array(geoproof.operation(1138, {1064: path}).forward(*points)) == pytest.approx(np.array(theirs), 1e-12)


def test_a_fan_of_slivers_is_searched_in_full():
    turns = np.linspace(0, 2 * np.pi, 2001)
    rim = [[1e5 * np.cos(x), 1e5 * np.sin(x), k % 2] for k, x in enumerate(turns)]
    fan = TIN | {
        "vertices_columns": ["source_x", "source_y", "offset_z"],
        "vertices": [*rim, [0, 0, 0]],
        "triangles": [[k, k + 1, 2001] for k in range(2000)],
    }
    east, north, wanted = 0.7 * np.array(rim).T
    assert geoproof.operation(1137, {1064: fan}).forward(east, north, 0)[2] == pytest.approx(wanted, abs=1e-9)


def test_a_geographic_network_has_longitude_first_and_wraps():
    vertices = [[179, -40, 179.001, -40], [182, -40, 182.001, -40], [179, -37, 179.001, -36.997]]
    network = TIN | {"vertices_columns": TIN["vertices_columns"][:4], "vertices": vertices, "triangles": [[0, 1, 2]]}
    op = geoproof.operation(1145, {1064: network})
    assert op.forward(-39, -179.5) == pytest.approx((-38.999, -179.499), abs=1e-12, rel=0)
    assert op.reverse(-38.999, -179.9995) == pytest.approx((-39, 179.9995), abs=1e-12, rel=0)
    with pytest.raises(GeoproofError, match="not longitudes and latitudes"):
        geoproof.operation(1145, {1064: TIN})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"file_type": "deformation_model_master_file"}, "where triangulation_file is expected"),
        ({"format_version": "2.0"}, "only version 1"),
        ({"transformed_components": ["vertical"]}, "needs horizontal"),
        ({"vertices_columns": ["source_x", "source_y", "x", "target_y", "z"]}, "lacks target_x"),
        ({"triangles": [[0, 1, 9]]}, "names vertex 9"),
        ({"triangles": [[0, 1, -1]]}, "names vertex -1"),
        ({"triangles": [[0, 1]]}, "rows of 3 values"),
        ({"triangles": [[0, 1, 2]]}, "has an area"),
        ({"vertices": [[None] * 5] * 9}, "other than a number"),
        ({"fallback_strategy": "guess"}, "nearest_side or nearest_centroid"),
    ],
)
def test_a_faulty_network_is_refused(tmp_path, change, message):
    with pytest.raises(GeoproofError, match=f"model.json is not a usable .*{message}"):
        geoproof.operation(1138, {1064: saved(tmp_path, TIN | change)})


def box(*limits):
    return {"extent": {"type": "bbox", "parameters": {"bbox": list(limits)}}}


def component(grid, kind, **timing):
    return box(170, -50, -170, -30) | {
        "displacement_type": "vertical",
        "spatial_model": {"interpolation_method": "bilinear", "filename": grid},
        "time_function": {"type": kind, "parameters": timing},
    }


def model(*components):
    span = {"first": "1990-01-01T00:00:00Z", "last": "2030-01-01T00:00:00Z"}
    kind = {"file_type": "deformation_model_master_file", "format_version": "1.0"}
    return kind | box(170, -50, 190, -30) | {"time_extent": span, "components": list(components)}


def test_components_add_up_where_and_when_they_apply():
    wide = Grid({"vertical_offset": [[0.01, 0.01], [0.03, 0.03]]}, south=-50, west=170, spacing=20)
    patch = Grid({"vertical_offset": [[1, 2, np.nan], [3, 8, 0]]}, south=-41, west=179.5, spacing=(0.7, 1))
    rising = component(wide, "velocity", reference_epoch="2002-01-01T00:00:00Z")
    op = geoproof.operation(1079, {1050: model(rising, component(patch, "step", step_epoch="2012-07-02T00:00:00Z"))})
    lat, steady = -40.65, 0.01 + 0.02 * 9.35 / 20
    heights = op.reverse(lat, [[180], [-180], [175]], 0, epoch=[2012.49, 2012.5])[2]
    assert heights == pytest.approx(steady * np.array([10.49, 10.5]) + [[0, 3.5], [0, 3.5], [0, 0]], abs=1e-12)
    assert op.forward(lat, 181, 0, epoch=2002)[2] == pytest.approx(0, abs=1e-15)
    assert pickle.loads(pickle.dumps(op)).forward(lat, 180, 0, epoch=2020) == op.forward(lat, 180, 0, epoch=2020)
    for lon, epoch, cause in (181, 2020, "no value"), (169, 2020, "outside the grid"), (175, 2031, "span of time"):
        with pytest.raises(GeoproofError, match=cause):
            op.forward(lat, lon, 0, epoch=epoch, errors="raise")


@pytest.fixture
def on_disk(tmp_path):
    (tmp_path / "up.gtx").write_bytes(data := np.array([-50, 170, 20, 20], ">f8").tobytes() + GTX_NODES)
    ramp = [{"epoch": f"{year}-01-01T00:00:00Z", "scale_factor": year - 2000} for year in (2000, 2010)]
    part = component("up.gtx", "piecewise", model=ramp, before_first="zero", after_last="constant")
    part["spatial_model"]["md5_checksum"] = hashlib.md5(data).hexdigest()
    return model(part)


GTX_NODES = np.array([2, 2], ">i4").tobytes() + np.full(4, 0.5, ">f4").tobytes()


def test_a_models_grids_lie_beside_it_and_must_be_its_own(tmp_path, on_disk):
    path, grid = saved(tmp_path, on_disk), tmp_path / "up.gtx"
    assert geoproof.operation(1079, {1050: path}).forward(-40, 175, 0, epoch=2004)[2] == pytest.approx(-2)
    grid.write_bytes(grid.read_bytes()[:-1] + b"\1")
    with pytest.raises(GeoproofError, match="component 1: up.gtx .* md5_checksum differs"):
        geoproof.operation(1079, {1050: path})
    grid.unlink()
    with pytest.raises(GeoproofError, match="cannot read .*up.gtx"):
        geoproof.operation(1079, {1050: path})
    with pytest.raises(GeoproofError, match="horizontal_offset_unit is 'degree'"):
        geoproof.operation(1079, {1050: on_disk | {"horizontal_offset_unit": "degree"}})
    path.write_bytes(b"PK\3\4")
    with pytest.raises(GeoproofError, match="give the model's JSON master file"):
        geoproof.operation(1079, {1050: path})


def damaged(document, generator):
    """Cut short, or with one member somewhere removed or replaced."""
    if generator.random() < 0.1:
        return (text := json.dumps(document))[: generator.randrange(len(text))]
    owner = document = copy.deepcopy(document)
    while True:
        key = generator.choice(list(owner) if isinstance(owner, dict) else range(len(owner)))
        if not isinstance(owner[key], dict | list) or generator.random() < 0.25:
            break
        owner = owner[key]
    owner[key] = generator.choice([None, "", "\0", [], [[]], {}, -1, 0.5, 1e8, 1e308, 10**400, np.nan, True])
    if generator.random() < 0.2:
        del owner[key]
    return json.dumps(document)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("code", [1079, 1137, 1138])
def test_damaged_files_work_or_give_one_error(tmp_path, on_disk, code):
    generator, path, refused = random.Random(code), tmp_path / "damaged.json", 0
    point, given = {1079: ((-40, 175, 0), {"epoch": 2004}), 1137: ((1500, 1250, 0), {}), 1138: ((1500, 1250), {})}[code]
    for _ in range(300):
        path.write_text(damaged(on_disk if code == 1079 else TIN, generator))
        try:
            op = geoproof.operation(code, {geoproof.method(code).parameters[0].code: path})
        except GeoproofError as error:
            assert "damaged.json" in str(error)
            refused += 1
        else:
            op.reverse(*op.forward(*point, **given), **given)
    assert 150 < refused < 300
