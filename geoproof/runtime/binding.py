"""From what a user gives to the exact values that a method's formula takes."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from geoproof import units
from geoproof.errors import GeoproofError, GeoproofWarning, suggestion
from geoproof.runtime.catalogue import AxisInfo, MethodInfo, ParameterInfo
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid
from geoproof.runtime.quantities import exact
from geoproof.units import Exact

# Names that EPSG used before v11, and that much WKT still carries.
_FORMER_NAMES = {8813: "Azimuth of initial line", 8815: "Scale factor on initial line"}

Parameters = Mapping[Any, Any] | Iterable[tuple[Any, Any]] | None


@dataclass(frozen=True)
class Binding:
    """A method with its ellipsoids and its parameter values: an Exact in the kind's unit, or an opened file.

    A label is an int or a str, or None if it was left out.
    """

    method: MethodInfo
    values: tuple[Any, ...]
    ellipsoids: tuple[Ellipsoid, ...]
    settled: tuple[tuple[str, float], ...] = ()  # keyword inputs, by name, that the definition itself gives

    @property
    def given(self) -> tuple[AxisInfo, ...]:
        """The keyword inputs that are left to the user."""
        return tuple(axis for axis in self.method.given if axis.name not in dict(self.settled))

    def settling(self, **inputs: float) -> "Binding":
        return replace(self, settled=tuple((inputs | dict(self.settled)).items()))

    @property
    def arguments(self) -> tuple[Any, ...]:
        """a and f of each ellipsoid, then the parameters: the order in which generated code takes them."""
        return (*(Exact(x) for ellipsoid in self.ellipsoids for x in (ellipsoid.a, ellipsoid.f)), *self.values)


def bind(method: MethodInfo, parameters: Parameters, ellipsoid: Any = None, target_ellipsoid: Any = None) -> Binding:
    if method.undefined:
        raise GeoproofError(f"{method} is undefined: {method.undefined}")
    given: dict[ParameterInfo, tuple[Any, Any]] = {}
    for key, value in _pairs(parameters):
        parameter = find_parameter(method, key)
        if parameter in given:
            raise GeoproofError(f"{method}: {parameter} is given twice, as {given[parameter][0]!r} and as {key!r}.")
        given[parameter] = key, value
    given = {p: (None, None) for p in method.parameters if p.kind.dimension == "label"} | given
    if missing := [parameter for parameter in method.parameters if parameter not in given]:
        listed = ", ".join(f"{parameter} [{parameter.unit}]" for parameter in missing[:8])
        more = f" and {len(missing) - 8} more" if len(missing) > 8 else ""
        terms = all(parameter.kind == units.COEFFICIENT for parameter in missing)
        hint = " Give 0 for a term that the operation does not use." if terms else ""
        raise GeoproofError(f"{method}: missing {listed}{more}.{hint}")
    values = tuple(_value(method, parameter, given[parameter][1]) for parameter in method.parameters)
    settled = tuple(
        (p.options["settles"], float(value))
        for p, value in zip(method.parameters, values, strict=True)
        if "settles" in p.options and float(value) != p.options["unless"]
    )
    return Binding(method, values, _ellipsoids(method, ellipsoid, target_ellipsoid), settled)


def _pairs(parameters: Parameters) -> list[tuple[Any, Any]]:
    if isinstance(parameters, Mapping):
        return list(parameters.items())
    try:
        return [(key, value) for key, value in parameters or ()]
    except (TypeError, ValueError):
        raise GeoproofError("Parameters must be a mapping from each parameter's code or name to its value.") from None


def _snake(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def find_parameter(method: MethodInfo, key: Any) -> ParameterInfo:
    """The parameter with this EPSG code, this name in any case or in snake_case, or this symbol."""
    wanted = re.sub(r"^epsg_(?=[0-9]+$)", "", _snake(str(key)))
    for parameter in method.parameters:
        if wanted == (str(parameter.code) if wanted.isdigit() else _snake(parameter.name)):
            return parameter
    for parameter in method.parameters:
        if key == parameter.symbol or wanted == _snake(_FORMER_NAMES.get(parameter.code or 0, parameter.name)):
            return parameter
    takes = ", ".join(map(str, method.parameters[:16])) or "none"
    near = suggestion(str(key), (parameter.name for parameter in method.parameters))
    raise GeoproofError(f"{method} has no parameter {key!r}.{near or f' Its parameters: {takes}.'}")


def _code(value: Any) -> int:
    found = re.fullmatch(r"(?:EPSG:+)?([1-9][0-9]{0,8})(?:\.0*)?", str(value).strip(), re.IGNORECASE)
    if not found:
        raise GeoproofError(f"expected an EPSG code such as 4258 or 'EPSG:4258', not {value!r}")
    return int(found[1])


def _value(method: MethodInfo, parameter: ParameterInfo, value: Any) -> Any:
    try:
        if parameter.kind.dimension == "label":
            return None if value is None else _code(value) if parameter.kind == units.CRS_CODE else str(value)
        if parameter.kind == units.OPERATION_CODE:
            return exact(_code(float(value) if isinstance(value, Exact) else value), parameter.kind)
        if not parameter.kind.numeric:
            module, _, function = parameter.options["opener"].partition(":")
            return getattr(import_module(module), function)(value, parameter)
        number = exact(value, parameter.kind)
        value = float(value) if isinstance(value, Exact) else value  # as the messages show it
        if parameter.kind == units.LATITUDE and abs(float(number)) > 90:
            raise GeoproofError(f"a latitude lies between -90 and 90 degrees, not at {value}")
        if parameter.kind == units.LONGITUDE and abs(float(number)) > 360:
            raise GeoproofError(f"a longitude lies between -360 and 360 degrees, not at {value}")
        if parameter.kind == units.SCALE and number.ratio <= 0:
            raise GeoproofError(f"a scale factor must be positive, not {value}")
        return number
    except GeoproofError as error:
        raise GeoproofError(f"{method}: {parameter}: {error}") from None


def _ellipsoids(method: MethodInfo, source: Any, target: Any) -> tuple[Ellipsoid, ...]:
    found = []
    for place, (name, key) in enumerate((("ellipsoid", source), ("target_ellipsoid", target))):
        if place < method.ellipsoids:
            if key is None:
                raise GeoproofError(f"{method}: missing {name} (an Ellipsoid, or an EPSG code or name).")
            found.append(find_ellipsoid(key))
        elif key is not None:
            find_ellipsoid(key)
            warnings.warn(f"{method} takes no {name}; the one given has no effect.", GeoproofWarning, stacklevel=4)
    return tuple(found)
