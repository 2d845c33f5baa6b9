"""Each block is inverted by its declared inverse, at 50 digits. Every derived reverse that uses one rests on this."""

import inspect
import random

import pytest
from sympy import Symbol

from geoproof.formulas import blocks
from geoproof.formulas.language.sheet import Block, Choices, Record, Sheet
from geoproof.formulas.language.steps import Assign, Group, Require
from geoproof.verify.arithmetic import arithmetic

BLOCKS = {name: block for name, block in vars(blocks).items() if isinstance(block, Block)}
POINTS = 120
# By the argument's name, in radians and metres. Any other name is tried between -1 and 1.
RANGES = {
    "lat": (-1.57, 1.57),
    "lon": (-3.14, 3.14),
    "h": (-1e6, 4e7),
    "Q": (0.01, 20),
    "m": (0.01, 20),
    "centre": (-1.57, 1.57),
    "tilt": (-3.14, 3.14),
    "azimuth": (-3.14, 3.14),
    "a": (6.3e6, 6.4e6),
    "e2": (0, 0.1),
}
ARITHMETIC = arithmetic(50)


def run(steps, values):
    """Whether every requirement held."""
    for step in steps:
        if isinstance(step, Assign):
            values[step.symbol.name] = ARITHMETIC.compile(step.expr)(values)
        elif not ARITHMETIC.compile(step.condition)(values):
            assert isinstance(step, Require)
            return False
    return True


def errors(block):
    """At seeded points of its domain: how far the inverse is from each input, and from each equation it states."""
    arguments = list(inspect.signature(block.forward).parameters.values())[1:]
    inputs = [Symbol(x.name) for x in arguments if x.kind != x.KEYWORD_ONLY]
    constants = {x.name: Symbol(x.name) for x in arguments if x.kind == x.KEYWORD_ONLY}
    record = Record(Choices([], frozenset()), {x.name for x in arguments}, set(inputs))
    sheet = Sheet(record)
    for place, output in enumerate(block(*inputs, **constants)):
        sheet[f"result{place}"] = output
    *fixed, group = record.frames[0].steps
    assert isinstance(group, Group)
    pairs = [*zip(group.inputs, group.recovered, strict=True), *((x.left, x.right) for x in group.equations)]
    generator, mp = random.Random(block.title), ARITHMETIC.mp
    for count in range(POINTS):
        values = {x.name: mp.mpf(generator.uniform(*RANGES.get(x.name, (-1, 1)))) for x in arguments}
        # Zeros put the point on an axis or at the centre, and make the ellipsoid a sphere.
        zeros = [x for x in values if RANGES.get(x, (-1, 1))[0] <= 0 and count % 3 == 0 and generator.random() < 0.6]
        values |= dict.fromkeys(zeros, mp.zero)
        if not (run(fixed, values) and run(group.body, values)):
            continue
        hidden = {x.name for x in inputs} | {x.symbol.name for x in group.body if isinstance(x, Assign)}
        back = {name: x for name, x in values.items() if name not in hidden or Symbol(name) in group.outputs}
        assert run(group.inverse, back), values
        sides = [(ARITHMETIC.compile(x)(values), ARITHMETIC.compile(y)(back)) for x, y in pairs]
        yield mp.fsum(abs(x - y) / max(1, abs(x)) for x, y in sides)


@pytest.mark.parametrize("name", BLOCKS)
def test_the_inverse_inverts_the_block(name):
    found = list(errors(BLOCKS[name]))
    assert len(found) > POINTS / 3
    assert all(error < 1e-50 for error in found), max(found)


def test_a_wrong_inverse_is_seen():
    right = blocks.rotate_sphere
    wrong = Block(right.title, right.outputs, right.forward)
    wrong.inverse(lambda s, lat, lon, tilt: right.backward(s, lat, lon, tilt=tilt + tilt / 10**40))
    assert any(error > 1e-50 for error in errors(wrong))
