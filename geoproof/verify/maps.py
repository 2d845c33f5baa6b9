"""Sampling a projection over a whole area, for figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from geoproof.exhibits import ErrorField, Graticule
from geoproof.runtime.backends import numpy_kernel
from geoproof.runtime.execute import as_arrays, run
from geoproof.verify import ground
from geoproof.verify.subject import Subject, Trial

_REFERENCE_CELLS = 14  # a side; each costs a run of the reference
_FLOAT_CELLS = 90
_SPACINGS = 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30  # degrees between lines of a graticule


def _extent(trial: Trial) -> tuple[bool, float]:
    (south, north), (west, east) = trial.case.area[:2]
    return trial.binding.ellipsoids[0].f != 0, (north - south) * (east - west)


def _ticks(low: float, high: float) -> np.ndarray:
    step = next((x for x in _SPACINGS if (high - low) / x <= 8), _SPACINGS[-1])
    return np.unique([low, *np.arange(np.ceil(low / step + 0.3), high / step - 0.3) * step, high])


class View:
    """A projection on its widest parameter set, with an ellipsoid rather than a sphere if it has one."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.trial = subject, max(subject.trials, key=_extent)
        (south, north), (west, east), *others = self.trial.case.area
        self.area = (float(south), float(north)), (float(west), float(east))
        self._others = [(low + high) / 2 for low, high in others]

    def graticule(self) -> Graticule:
        parallels, meridians = (_ticks(*span) for span in self.area)
        along_meridian, along_parallel = (np.linspace(*span, 181) for span in self.area)
        lines = [*self._on_map(parallels[:, None], along_parallel), *self._on_map(along_meridian, meridians[:, None])]
        lat, lon = (x.ravel() for x in np.meshgrid(*((x[1:] + x[:-1]) / 2 for x in (parallels, meridians))))
        centres, slopes = self._on_map(lat, lon), self._compass().T @ self._slopes(lat, lon)[:, :2]
        turn = np.linspace(0, 2 * np.pi, 49)
        shapes = np.swapaxes(slopes @ np.array([np.cos(turn), np.sin(turn)]), 1, 2)
        size = np.nanmax(np.nanmax(centres, axis=0) - np.nanmin(centres, axis=0)) / max(len(parallels), len(meridians))
        return Graticule(lines, list(centres[:, None] + 0.2 * size * shapes / np.nanmedian(np.abs(shapes).max((1, 2)))))

    def error_fields(self) -> Iterator[ErrorField]:
        if self.subject.info.has_published_reverse and not self.subject.method.irreversible:
            caption = "How far the published reverse lands from the point that was projected, computed in float64."
            yield ErrorField("published", caption, self.area, self._published_errors())
        caption = "The generated float64 forward against the reference, on the ground."
        yield ErrorField("float64", caption, self.area, self._float_errors())

    def _published_errors(self) -> np.ndarray:
        lat, lon = self._cells(_FLOAT_CELLS)
        back = self._run(
            "published_reverse", [*self._forward(lat, lon), *self._given()], len(self.trial.formula.source)
        )
        east = ((back[1] - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
        return (np.radians(np.hypot(back[0] - lat, east)) * self.trial.radius).reshape(_FLOAT_CELLS, -1)

    def _float_errors(self) -> np.ndarray:
        lat, lon = self._cells(_REFERENCE_CELLS)
        axes, found = self.trial.formula.target, np.transpose(self._forward(lat, lon))
        exact = [self.trial.image((*point, *self._others)) for point in zip(lat, lon, strict=True)]
        on_map = np.array([ground.differences(axes, *pair)[:2] for pair in zip(exact, found.tolist(), strict=True)])
        (a, b), (c, d) = np.moveaxis(self._slopes(lat, lon)[:, :2], 0, -1)
        with np.errstate(all="ignore"):
            x, y = on_map.T
            return np.abs(np.hypot(d * x - b * y, a * y - c * x) / (a * d - b * c)).reshape(_REFERENCE_CELLS, -1)

    def _cells(self, count: int) -> list[np.ndarray]:
        centres = (low + (high - low) * (np.arange(count) + 0.5) / count for low, high in self.area)
        return [x.ravel() for x in np.meshgrid(*centres, indexing="ij")]

    def _given(self) -> list[float]:
        return self._others[len(self.trial.formula.source) - 2 :]

    def _run(self, name: str, inputs: Sequence[object], count: int) -> list[np.ndarray]:
        kernel = numpy_kernel(self.trial.binding, name, self.subject.module)
        return run(kernel, as_arrays(inputs, [""] * len(inputs)), count, "nan", whole=name != "jacobian")

    def _forward(self, lat: np.ndarray, lon: np.ndarray) -> list[np.ndarray]:
        return self._run("forward", [lat, lon, *self._others], len(self.trial.formula.target))

    def _compass(self) -> np.ndarray:
        return np.array([ground.COMPASS[axis.name] for axis in self.trial.formula.target[:2]])

    def _on_map(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        return np.stack(self._forward(lat, lon)[:2], axis=-1) @ self._compass()

    def _slopes(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """From metres north and east on the ground to the method's results; shape (points, results, 2)."""
        rows, columns = len(self.trial.formula.target), len(self.trial.formula.source)
        matrix = np.transpose(self._run("jacobian", [lat, lon, *self._others], rows * columns))
        metres = np.radians(self.trial.radius) * np.stack([np.ones_like(lat), np.cos(np.radians(lat))], axis=-1)
        return matrix.reshape(-1, rows, columns)[:, :, :2] / metres[:, None]
