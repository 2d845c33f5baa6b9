from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from geoproof import GeoproofError
from geoproof.cli import main
from geoproof.runtime.compiler import find_compiler

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the project: the EPSG tables, GIGS and the agencies' grids."""
    if not SHARED.is_dir():
        pytest.skip("../shared, which holds files that are not part of the project, is absent")
    return SHARED


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process; gives the exit status, standard output and standard error."""
    monkeypatch.setenv("GEOPROOF_JOBS", "1")

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session", autouse=True)
def c_cache(tmp_path_factory):
    """Keeps compiled code out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEOPROOF_CACHE", str(folder := tmp_path_factory.mktemp("c-cache")))
        yield folder


@pytest.fixture(scope="session")
def compiler():
    try:
        return find_compiler()
    except GeoproofError as error:
        pytest.skip(str(error))


@pytest.fixture(params=["numpy", "c"])
def backend(request):
    if request.param == "c":
        request.getfixturevalue("compiler")
    return request.param
