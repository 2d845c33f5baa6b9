"""Operations under pickle, Dask and xarray."""

import dataclasses
import pickle

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError

da = pytest.importorskip("dask.array", reason="the dask extra is not installed")
xr = pytest.importorskip("xarray", reason="the dask extra is not installed")

UTM = {8801: 0, 8802: 3, 8805: "0.9996", 8806: 500000, 8807: 0}
LAT, LON = np.linspace(40, 60, 6)[:, None], np.linspace(0, 6, 5)
equal = np.testing.assert_array_equal


def by_method(**options):
    return geoproof.operation(9807, UTM, ellipsoid="WGS 84", **options)


def by_crs(**options):
    pytest.importorskip("pyproj", reason="the proj extra is not installed")
    return geoproof.from_crs(32631, **options)


@pytest.fixture(params=[by_method, by_crs])
def make(request):
    return request.param


@pytest.fixture
def op(make):
    return make()


def never():
    raise AssertionError("it was computed")


def test_a_pickled_operation_keeps_its_options(make, backend):
    op = make(backend=backend, threads=2, errors="raise")
    copy = pickle.loads(pickle.dumps(op))
    equal(copy.forward(LAT, LON), op.forward(LAT, LON))
    assert (copy._backend, copy._threads) == (backend, 2)
    with pytest.raises(GeoproofError, match="beyond a pole"):
        copy.forward(200, 0)


def test_dask_arrays_stay_lazy(op):
    import dask

    trap = da.from_delayed(dask.delayed(never)(), (4,), float)
    east, north = op.forward(trap, 1)
    assert (east.shape, north.dtype, op.jacobian(trap, trap).shape) == ((4,), np.float64, (4, 2, 2))
    with pytest.raises(AssertionError, match="it was computed"):
        east.compute()


def test_dask_arrays_broadcast_with_others(op):
    lat, expected = da.from_array(LAT, chunks=4), op.forward(LAT, LON)
    for lon in (da.from_array(LON, chunks=2), LON, LON.tolist()):
        equal(da.compute(*op.forward(lat, lon)), expected)
    east, north = da.from_array(expected[0], chunks=2), da.from_array(expected[1], chunks=(5, 3))
    equal(da.compute(*op.reverse(east, north, published=True)), op.reverse(*expected, published=True))
    equal(da.compute(*op.forward(lat[0, 0], 2)), op.forward(LAT[0, 0], 2))


def test_chunks_of_unknown_size(op):
    lon = da.from_array(LON, chunks=2)
    equal(da.compute(*op.forward(50, lon[lon > 1])), op.forward(50, LON[LON > 1]))


def test_different_operations_do_not_share_tasks():
    lon, ops = da.from_array(LON), [geoproof.operation(9807, UTM | {8806: x}, ellipsoid=7030) for x in (0, 100)]
    one, other = da.compute(*(op.forward(50, lon)[0] for op in ops))
    np.testing.assert_allclose(other - one, 100)


def test_derivatives_of_dask_arrays(op):
    lat, covariance = da.from_array(LAT, chunks=4), np.array([[2.0, 1], [1, 3]]) * (1 + LON)[:, None, None]
    equal(op.jacobian(lat, LON).compute(), op.jacobian(LAT, LON))
    equal(op.parameter_jacobian(lat, LON).compute(), op.parameter_jacobian(LAT, LON))
    equal(op.distortion(lat, LON).convergence.compute(), op.distortion(LAT, LON).convergence)
    equal(op.propagate(da.from_array(covariance, chunks=1), lat, LON).compute(), op.propagate(covariance, LAT, LON))


def test_an_epoch_may_be_lazy():
    op = geoproof.operation(1053, {p.code: 1 for p in geoproof.method(1053).parameters})
    epoch = 2000 + LON
    found = op.forward(4e6, 1e6, 4e6, epoch=da.from_array(epoch, chunks=2))
    equal(da.compute(*found), op.forward(4e6, 1e6, 4e6, epoch=epoch))


def test_a_failure_is_named_by_its_index_in_the_whole_array(op):
    lat = np.full((6, 5), 50.0)
    lat[4, 3] = 200
    for array, index in ((lat, r"\(4, 3\)"), (lat.ravel(), "23")):
        lazy = op.forward(da.from_array(array, chunks=2), 3, errors="raise")[0]
        with pytest.raises(GeoproofError, match=rf"index {index} \(200.0, 3.0\): the latitude is beyond a pole"):
            lazy.compute()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda op, x: op.forward(x), "2 coordinates"),
        (lambda op, x: op.forward(x, x, epoch=2020), "takes no epoch"),
        (lambda op, x: op.forward(x, x, errors="skip"), "errors must be"),
        (lambda op, x: op.forward(x, "north"), "real number"),
        (lambda op, x: op.forward(x, x * 1j), "real number"),
        (lambda op, x: op.forward(x, x[:3]), "do not fit"),
        (lambda op, x: op.propagate(np.eye(3), x, x), "covariance"),
        (lambda op, x: op.propagate(1, x, x), "matrix"),
    ],
)
@pytest.mark.parametrize("container", [da.from_array, xr.DataArray])
def test_bad_calls_are_refused_at_once(op, container, call, message):
    with pytest.raises(GeoproofError, match=message):
        call(op, container(LON))


@pytest.mark.parametrize("lazy", [False, True])
def test_xarray_keeps_dimensions_and_coordinates(op, lazy):
    lat = xr.DataArray(LAT[:, 0], {"y": ("y", np.arange(6), {"axis": "Y"})}, name="lat", attrs={"units": "degree"})
    lon = xr.DataArray(LON, {"x": list("abcde")})
    lat = lat.chunk(4) if lazy else lat
    for found, expected in zip(op.forward(lat, lon), op.forward(LAT, LON), strict=True):
        assert isinstance(found.data, da.Array) == lazy
        xr.testing.assert_identical(found.compute(), xr.DataArray(expected, {"y": lat.y, "x": lon.x}))
    assert (lat.name, lat.attrs) == ("lat", {"units": "degree"})
    assert op.jacobian(lat, lon).dims == ("y", "x", "output", "input")
    assert {x.dims for x in dataclasses.astuple(op.distortion(lat, lon))} == {("y", "x")}
    equal(op.propagate(np.eye(2), lat, lon), op.propagate(np.eye(2), LAT, LON))
    with pytest.raises(GeoproofError, match="do not fit"):
        op.forward(lat, lat.assign_coords(y=np.arange(1, 7)))


@pytest.fixture(scope="module")
def client(c_cache):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    scheduler = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    cluster = distributed.LocalCluster(**options, scheduler_kwargs=scheduler)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_on_a_cluster(client, make, backend):
    op = make(backend=backend)
    lat, lon = xr.DataArray(LAT[:, 0], dims="y").chunk(2), xr.DataArray(LON, dims="x").chunk(2)
    there = op.forward(lat, lon)
    found = client.compute([*there, *op.reverse(*there)], sync=True)
    equal(found[:2], op.forward(LAT, LON))
    np.testing.assert_allclose(found[2:], np.broadcast_arrays(LAT, LON), rtol=0, atol=1e-12)


def test_a_grid_travels_to_the_workers(client):
    geoid = geoproof.Grid(np.arange(9.0).reshape(3, 3), south=40, west=0, spacing=10)
    op = geoproof.operation(9665, {8666: geoid})
    found = client.compute(op.forward(da.from_array(LAT, chunks=2), LON, 100)[2], sync=True)
    np.testing.assert_allclose(found, 100 - 0.3 * (LAT - 40) - 0.1 * LON)


@pytest.mark.filterwarnings("ignore:EPSG has deprecated")
def test_hemisphere_letters_beside_dask_arrays():
    op, degrees = geoproof.operation(9638), da.from_array(LON, chunks=2)
    equal(da.compute(*op.forward(degrees, "S", 1.5, list("EWEWE"))), op.forward(LON, "S", 1.5, list("EWEWE")))
