"""Claims that several methods make, because they quote the same series under the same step names."""

from geoproof.formulas.language.quoted import Quotation, quotes

FROM_CONFORMAL = quotes("latitude from conformal", "lat", of="chi", to=("e", 8), bound="1.3e-5", published=True)


def from_authalic(beta: str) -> Quotation:
    return quotes("latitude from authalic", "lat", of=beta, to=("e", 6), bound="0.0016", published=True)


def arc_to_e6(M: str) -> Quotation:
    return quotes("meridian arc", M, of="lat", to=("e", 6), bound="0.001")


def from_arc(lat: str, mu: str, M: str, e1: str = "e1") -> tuple[Quotation, Quotation]:
    """The footpoint latitude from mu, and the radius that gives mu from the arc M."""
    return (
        quotes("footpoint latitude", lat, of=mu, to=(e1, 4), bound="6e-7", published=True),
        quotes("rectifying radius", lambda s: s[M] / s[mu], to=("e", 6), bound="2.2e-4", published=True),
    )
