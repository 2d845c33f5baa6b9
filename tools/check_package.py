"""Install geoproof as a new user would, into an empty environment outside the checkout, and run its main job."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = "9807", "9606", "9615"
EXTRAS = "[proj,grids,dask]"

TRANSFORM = """
import importlib.resources, sys, geoproof
geoproof.operation(9602, ellipsoid="WGS 84").forward(50, 5, 0)
assert "sympy" not in sys.modules
assert importlib.resources.files("geoproof").joinpath("py.typed").is_file()
"""
# Each needs an extra, and its call must either work or name that extra.
NEEDING = {
    "proj": "geoproof.from_crs(27700).forward(50, 0)",
    "grids": "geoproof.operation(9665, {8666: 'geoid.tif'})",
}


def run(*command: str | Path, folder: Path, check: bool = True) -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if check and done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done


def build(folder: Path) -> dict[str, str]:
    """From a copy of the tracked files, so that nothing left in the checkout gets in. The wheel is of the sdist."""
    for name in run("git", "ls-files", folder=ROOT).stdout.splitlines():
        (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / "source" / name)
    run(sys.executable, "-m", "build", "--outdir", folder, folder / "source", folder=folder)
    (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
    git = ROOT.as_uri().replace("file://", "git+file://localhost", 1)  # pip 23 refuses a URL with no host
    return {"wheel": wheel.as_uri(), "sdist": sdist.as_uri(), "git": git}


def check(python: str, url: str, extras: str, targets: tuple[str, ...]) -> str:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(python, "-m", "venv", "env", folder=folder)
        inside = folder / "env" / "bin" / "python"
        run(inside, "-m", "pip", "install", "--no-compile", f"geoproof{extras} @ {url}", folder=folder)
        run(inside, "-c", TRANSFORM, folder=folder)
        (folder / "geoid.tif").write_bytes(b"II*\0" + bytes(100))
        for extra, call in NEEDING.items():
            message = run(inside, "-c", f"import geoproof; {call}", folder=folder, check=False).stderr
            if (f"geoproof[{extra}]" in message) == bool(extras):
                sys.exit(f"With extras {extras or 'none'}, {call} said:\n{message}")
        printed = run(inside.with_name("geoproof"), "report", *targets, folder=folder).stdout
        methods = json.loads((folder / "geoproof-report" / "report.json").read_text("utf-8"))["methods"]
        if not any(method["values"] for method in methods):
            sys.exit("The report checked no printed value: the example files are not in the package.")
        return printed.splitlines()[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", nargs="+", default=[sys.executable], help="the interpreters to try")
    parser.add_argument("--source", nargs="+", default=["wheel"], choices=["wheel", "sdist", "git"])
    parser.add_argument("--extras", action="store_true", help="try each with the extras too")
    parser.add_argument("--whole", action="store_true", help="report on the whole catalogue, not on three methods")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        urls = build(Path(folder))
        for python, source, extras in product(options.python, options.source, ["", EXTRAS][: 1 + options.extras]):
            totals = check(python, urls[source], extras, () if options.whole else SAMPLE)
            print(f"{python}, {source}{extras}: {totals}", flush=True)


if __name__ == "__main__":
    main()
