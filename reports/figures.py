"""Figures as PNG, drawn without pyplot so that no window system is touched."""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator, NullLocator

from geoproof.exhibits import ErrorField, Graticule

INK, ACCENT = "#33404d", "#b4451f"
_FLOOR = 1e-9  # metres; float64 resolves no less on the Earth, and a smaller error takes this colour


def canvas(box: tuple[float, float, float, float] = (0.13, 0.13, 0.67, 0.83)) -> tuple[Figure, Any]:
    figure = Figure(figsize=(5, 3.9), dpi=130)
    axes = figure.add_axes(box)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
    axes.tick_params(labelsize=8)
    return figure, axes


def png(figure: Figure) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()


def error_scale(metres: np.ndarray) -> LogNorm:
    """Whole powers of ten around the errors."""
    finite = np.log10(np.maximum(metres[np.isfinite(metres)], _FLOOR))
    high = np.ceil(finite.max(initial=np.log10(_FLOOR) + 2))
    return LogNorm(10 ** min(np.floor(finite.min(initial=high)), high - 1), 10**high, clip=True)


def error_bar(figure: Figure, painted: Any) -> None:
    bar = figure.colorbar(painted, cax=figure.add_axes((0.83, 0.13, 0.03, 0.83)), format=EngFormatter("m"))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    bar.ax.tick_params(labelsize=8)


def graticule(curves: Graticule) -> bytes:
    figure, axes = canvas((0.02, 0.02, 0.96, 0.96))
    axes.add_collection(LineCollection(curves.lines, colors=INK, linewidths=0.6))
    whole = [x for x in curves.ellipses if np.isfinite(x).all()]
    axes.add_collection(PolyCollection(whole, facecolors=f"{ACCENT}55", edgecolors=ACCENT, linewidths=0.6))
    axes.set_aspect("equal", "datalim")
    axes.autoscale()
    axes.set_axis_off()
    return png(figure)


def error_field(errors: ErrorField) -> bytes:
    figure, axes = canvas()
    (south, north), (west, east) = errors.area
    shown, scale = np.maximum(errors.metres, _FLOOR), error_scale(errors.metres)
    painted = axes.imshow(shown, "magma_r", scale, aspect="auto", origin="lower", extent=(west, east, south, north))
    axes.set_facecolor("#c8ced4")
    axes.set_xlabel("longitude (°)", fontsize=8)
    axes.set_ylabel("latitude (°)", fontsize=8)
    error_bar(figure, painted)
    return png(figure)


def error_points(labels: tuple[str, str], x: Any, y: Any, metres: Any) -> bytes:
    """Errors at scattered points. An infinite one is a cross."""
    figure, axes = canvas()
    x, y, metres = (np.asarray(values, float) for values in (x, y, metres))
    known, shown = np.isfinite(metres), np.clip(metres, _FLOOR, 1e12)
    style: dict[str, Any] = {"cmap": "magma_r", "edgecolors": INK, "linewidths": 0.3}
    most = np.sort(shown[known])[known.sum() // 10 :]  # a few exact points must not take up the scale
    painted = axes.scatter(x[known], y[known], 26, shown[known], norm=error_scale(most), **style)
    axes.scatter(x[~known], y[~known], 26, ACCENT, marker="x")
    axes.set_xlabel(labels[0], fontsize=8, parse_math=False)
    axes.set_ylabel(labels[1], fontsize=8, parse_math=False)
    error_bar(figure, painted)
    return png(figure)
