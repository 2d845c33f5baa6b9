"""Naming the cause of a failure: the usual faults are tried, and the one that explains the residuals is given."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from geoproof.auditing import coding_faults, fitting, model_faults, precision
from geoproof.auditing.findings import FORWARD, ROUND_TRIP
from geoproof.auditing.judge import Verdict
from geoproof.auditing.misprints import errata_followed
from geoproof.auditing.reversal import other_reverses
from geoproof.auditing.trial import Explanation, Trial
from geoproof.errors import GeoproofError
from geoproof.registry.axes import GEOGRAPHIC, by_role
from geoproof.registry.uniform import route_of
from geoproof.reports.wording import metres
from geoproof.runtime.operation import Operation

UNKNOWN = "unknown"
_PERFECT = 1e-7  # metres; no other cause can fit better than one that leaves so little

# Where two explain the residuals equally well, the earlier is named.
_SUSPECTS = (
    model_faults.rotation_convention,
    coding_faults.swapped_axes,
    coding_faults.length_units,
    coding_faults.angle_units,
    coding_faults.prime_meridians,
    model_faults.ellipsoids,
    model_faults.siblings,
    precision.single_storage,
)


def diagnose(op: Operation, verdicts: Sequence[Verdict]) -> list[tuple[str, str]]:
    """(cause, sentence) pairs; none if no result is wrong. A round trip is explained by its two halves."""
    trials = [Trial(op, verdict) for verdict in verdicts]
    failed = [trial for trial in trials if trial.wrong.any()]
    found: dict[tuple[str, str], list[tuple[str, Explanation | None]]] = {}
    for trial in [x for x in failed if x.leg.name != ROUND_TRIP] or failed:
        with np.errstate(all="ignore"):
            explanations = [] if trial.leg.name == ROUND_TRIP else _explain(trial)
        for place, x in enumerate(explanations):
            text = x.text if place == 0 else f"Or, equally: {x.text.partition(': ')[2]}"
            found.setdefault((x.cause, text), []).append((trial.leg.name, x))
        if not explanations:
            found.setdefault((UNKNOWN, ""), []).append((trial.leg.name, None))
    sentences = [(cause, _sentence(text, legs)) for (cause, text), legs in found.items()]
    return sentences or [x for verdict in verdicts for x in _no_results(op, verdict)]


def _no_results(op: Operation, verdict: Verdict) -> list[tuple[str, str]]:
    """There are no residuals to explain, but a longitude that is taken for a latitude may be beyond the pole."""
    axes, leg = route_of(op).inputs, verdict.leg
    if leg.name != FORWARD or not verdict.wrong.any() or {x.role for x in axes[:2]} != set(GEOGRAPHIC):
        return []
    if not np.array_equal(verdict.wrong, np.abs(by_role(axes, list(leg.start))["longitude"]) > 90):
        return []
    text = (
        "Swapped axes may be the cause: it has no result just where the longitude, as a latitude, is beyond a pole. "
        f"The operation takes the {axes[0].name} first."
    )
    return [("swapped axes", text)]


def _sentence(text: str, legs: Sequence[tuple[str, Explanation | None]]) -> str:
    errors, explanations = f"the {' and '.join(name for name, _ in legs)} errors", [x for _, x in legs if x]
    if not explanations:
        return f"Nothing fits: none of the usual causes explains {errors}."
    left = max(x.left for x in explanations)
    if not all(x.whole for x in explanations):
        return f"{text} That explains most of {errors}, but leaves up to {metres(left)}."
    return f"{text} That explains {errors} to {metres(left)}." if left else f"{text} This is seen in {errors}."


def _best(found: Sequence[Explanation]) -> list[Explanation]:
    """Those that fit about as well as any, in their order."""
    found = [x for x in found if x.whole] or found
    least = min((x.size for x in found), default=0.0)
    return [x for x in found if x.size <= 1.5 * least + _PERFECT]


def _explain(trial: Trial) -> list[Explanation]:
    """A named fault is preferred to a fitted value, and a fit to what can only be suggested."""
    named = [*errata_followed(trial), *other_reverses(trial)]
    for suspects in _SUSPECTS:
        if not any(x.whole and x.size <= _PERFECT for x in named):
            named += filter(None, map(trial.tries, suspects(trial.op)))
    named = _best(named)[:1]
    if named and named[0].whole:
        return named
    fitted: list[Explanation] = []
    if trial.errors.size >= fitting.FEWEST_POINTS:
        with suppress(GeoproofError):  # an operation may have no Jacobian
            fitted = _best(fitting.wrong_parameter(trial))[:3]
        if not (fitted and fitted[0].whole):
            shapes = _best(list(fitting.unknown_shape(trial)))[:1]
            fitted = shapes if shapes and (shapes[0].whole or not fitted) else fitted
    if fitted and fitted[0].whole:
        return fitted
    suggested = precision.single_arithmetic(trial) or precision.rounded_start(trial)
    return [suggested] if suggested else _best([*named, *fitted])[:1]
