"""Conversion factors are the defined ones, or the usual seven-figure values."""

from fractions import Fraction as F

import pytest

from gearopt.errors import InputError
from gearopt.units import Range, convert, parse_box, parse_positive, parse_quantity, parse_range, show
from gearopt.units.pitch import parse_pitch
from gearopt.units.quantities import KINDS


@pytest.mark.parametrize(
    ("typed", "kind", "held"),
    [
        ("2in", "length", 50.8), ('1-1/2"', "length", 38.1), ("½″", "length", 12.7), ("0,5 m", "length", 500),
        ("1e2", "length", 100), ("1e-1m", "length", 100), ("2 inches", "length", 50.8), (12, "length", 12),
        ("1750 rev/min", "speed", 1750), ("1750RPM", "speed", 1750), ("1450 1/min", "speed", 1450),
        ("1450 min⁻¹", "speed", 1450), ("1450 min-1", "speed", 1450), ("1 rad/s", "speed", 9.549297),
        ("1750 r.p.m.", "speed", 1750), ("14½°", "angle", 14.5), ("20 degrees", "angle", 20),
        ("20 HP", "power", 14913.997), ("1,5 kW", "power", 1500), ("1PS", "power", 735.49875),
        ("5MW", "power", 5e6), ("5mW", "power", 0.005), ("1/2 hp", "power", 372.84994),
        ("113 N·m", "torque", 113), ("113 N m", "torque", 113), ("1000 lbf.in", "torque", 112.98483),
        ("1 ft-lbs", "torque", 1.355818), ("1 oz-in", "torque", 0.007061552),
        ("10 kg.cm", "torque", 0.980665),
        ("12 000 h", "life", 12000), ("2 years", "life", 17532), ("12h", "duration", 43200),
        ("29.530589d", "duration", 2551442.89), ("500ms", "duration", 0.5), ("55 kpsi", "stress", 379.21165),
        ("300 N/mm²", "stress", 300), ("1000 ft/min", "velocity", 5.08), ("1 lbf", "force", 4.448222),
        ("212 °F", "temperature", 100), ("-40F", "temperature", -40), ("293.15 K", "temperature", 20),
        ("7.85 g/cm3", "density", 7850),
    ],
)  # fmt: skip
def test_quantities(typed, kind, held):
    assert float(parse_quantity(typed, kind)) == pytest.approx(held, rel=1e-6)


def test_an_inch_is_exact():
    assert parse_quantity("1/16in", "length") == F(127, 80)


@pytest.mark.parametrize(
    ("typed", "kind", "cause"),
    [
        ("20", "power", "needs a unit. Write it like 20W or 20kW or 20hp"), (113, "torque", "needs a unit"),
        ("20 kg", "length", "no unit of length"), ("1,750 rpm", "speed", "decimal comma"),
        ("nan rpm", "speed", "not a number"), ("1e999999999W", "power", "out of range"),
        ("0mm", "length", "above zero"), ("5m", "duration", "no unit"),
    ],
)  # fmt: skip
def test_bad_quantities(typed, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse_positive(typed, kind)


@pytest.mark.parametrize(
    ("typed", "low", "high"), [("1..2in", "25.4", "50.8"), ("1in..2", "25.4", "50.8"), ("10mm..1in", "10", "25.4")]
)
def test_one_unit_serves_both_ends_of_a_range(typed, low, high):
    assert parse_range(typed, lambda end: parse_quantity(end, "length")) == Range(F(low), F(high))


@pytest.mark.parametrize("typed", ["10x10x20in", "254 × 254 × 508", '10" x 10" x 20"', [254, "10in", 508]])
def test_boxes(typed):
    assert parse_box(typed) == (254, 254, 508)


@pytest.mark.parametrize(("typed", "cause"), [("10x10", "three sides"), ("10x0x10", "above zero")])
def test_bad_boxes(typed, cause):
    with pytest.raises(InputError, match=cause):
        parse_box(typed)


@pytest.mark.parametrize(
    ("typed", "kind", "module_mm"),
    [("M2", None, 2), ("0,5 mod", None, 0.5), ("32P", "module", 0.79375), ("CP5", None, 1.591549)],
)
def test_pitches(typed, kind, module_mm):
    assert float(parse_pitch(typed, kind)) == pytest.approx(module_mm)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("system", ["si", "us"])
def test_what_is_shown_reads_back(kind, system):
    assert float(parse_quantity(show(1234.5, kind, system), kind)) == pytest.approx(1234.5, rel=1e-3)


def test_output():
    assert show(1052.125, "length") == "1052.125 mm"
    assert show(-0.0, "force") == "0 N"
    assert convert(100, "temperature", "us") == pytest.approx(212)
