"""A user's own material, from the fields of a file."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from gearopt.errors import InputError, concerning, suggestion
from gearopt.rating.material import Casting, Family, IsoClass, Material, Polymer, Strength, Treatment
from gearopt.rating.materials.lookup import find_material
from gearopt.units import normal_key, parse_choice, parse_number, parse_quantity, quoted, unit_name


def _between(kind: str | None, low: float, high: float) -> Callable[[object], float]:
    def parse(value: object) -> float:
        number = float(parse_quantity(value, kind) if kind else parse_number(value))
        if not low <= number <= high:
            unit = f" {unit_name(kind)}" if kind else ""
            raise InputError(f"{quoted(value)} is not from {low:g} to {high:g}{unit}.")
        return number

    return parse


def _one_of(choices: object) -> Callable[[object], str]:
    return partial(parse_choice, choices=get_args(choices))


_stress = _between("stress", 0.1, 4000)
# Each key of the file: the field of `Material` that it sets, and its parser.
_PLAIN: Mapping[str, tuple[str, Callable[[object], Any]]] = {
    "description": ("description", str),
    "family": ("family", _one_of(Family)),
    "treatment": ("treatment", _one_of(Treatment)),
    "density": ("density_kg_m3", _between("density", 100, 25_000)),
    "elastic_modulus": ("elastic_modulus_mpa", _between("stress", 300, 700_000)),
    "poisson_ratio": ("poisson_ratio", _between(None, 0, 0.5)),
    "hardness": ("hardness_hb", _between(None, 10, 800)),
    "yield_strength": ("yield_mpa", _stress),
    "iso_class": ("iso_class", _one_of(IsoClass)),
    "casting": ("casting", _one_of(Casting)),
    "polymer": ("polymer", _one_of(Polymer)),
    "max_temperature": ("max_temperature_c", _between("temperature", 0, 300)),
    "low_confidence": ("low_confidence", str),
}
_STRENGTHS = {
    "agma": ("bending_strength", "contact_strength"),
    "bevel": ("bevel_bending_strength", "bevel_contact_strength"),
    "iso": ("iso_bending_strength", "iso_contact_strength"),
}
_PLASTIC_STRESSES = ("root_stress_1e5", "root_stress_1e6")
_KEYS = (*_PLAIN, *(key for keys in _STRENGTHS.values() for key in keys), *_PLASTIC_STRESSES)
_UNIT_ENDINGS = ("_mpa", "_kg_m3", "_hb", "_c")
# Density, elastic modulus and Poisson's ratio, where a file gives none.
_TYPICAL = {
    "steel": (7830, 206_000, 0.3),
    "iron": (7200, 152_000, 0.3),
    "bronze": (8800, 110_000, 0.3),
    "aluminum": (2700, 69_000, 0.33),
    "plastic": (1200, 2500, 0.35),
}


def material_from_fields(name: str, fields: Mapping[str, object]) -> Material:
    """Return a user's material from the fields of a file; `base` names a material to start from."""
    rest = {key: value for key, value in fields.items() if normal_key(key) != "base"}
    with concerning(f"material '{name}'"):
        base = next((find_material(str(value)) for key, value in fields.items() if key not in rest), None)
        return _build_material(name, rest, base)


def _build_material(name: str, fields: Mapping[str, object], base: Material | None) -> Material:
    """Return `base`, or a typical material of its family, with the given fields changed."""
    values = dict(_parsed(key, value) for key, value in fields.items())
    if base is None:
        family = values.get("family", "plastic" if values.keys() & set(_PLASTIC_STRESSES) else "steel")
        base = Material(name, "", family, *_TYPICAL[family])
    changes = {field: values[key] for key, (field, _) in _PLAIN.items() if key in values}
    material = replace(base, name=name, **{"description": "your own material", **changes})
    material = _with_plastic_strength(material, values) if material.plastic else _with_strengths(material, values)
    if material.iso and not material.iso_class:
        raise InputError(f"ISO strengths need an iso_class, one of {', '.join(get_args(IsoClass))}.")
    return material


def _parsed(typed_key: str, value: object) -> tuple[str, Any]:
    key = normal_key(typed_key)
    for ending in _UNIT_ENDINGS:
        key = key.removesuffix(ending)
    if key not in _KEYS:
        raise InputError(f"there is no field {quoted(typed_key)}. {suggestion(key, ('base', *_KEYS))}")
    with concerning(key):
        return key, (_PLAIN[key][1] if key in _PLAIN else _stress)(value)


def _with_strengths(metal: Material, values: Mapping[str, Any]) -> Material:
    if misplaced := values.keys() & set(_PLASTIC_STRESSES):
        raise InputError(f"{min(misplaced)} is for plastics; give a metal's bending_strength.")
    changes: dict[str, Any] = {}
    for method, keys in _STRENGTHS.items():
        inherited = getattr(metal, method)
        if values.keys() & set(keys):
            pair = (inherited.bending_mpa, inherited.contact_mpa) if inherited else (None, None)
            bending, contact = (values.get(key, old) for key, old in zip(keys, pair, strict=True))
            if bending is None or contact is None:
                raise InputError(f"give both {keys[0]} and {keys[1]}.")
            changes[method] = Strength(bending, contact)
        elif "agma" in changes:
            changes[method] = None  # the base's figures are those of another strength
    metal = replace(metal, **changes)
    if metal.agma is None:
        raise InputError("give bending_strength and contact_strength, or a base material to start from.")
    return metal


def _with_plastic_strength(plastic: Material, values: Mapping[str, Any]) -> Material:
    """One `bending_strength` is the root stress allowed up to 1e6 cycles."""
    if misplaced := values.keys() & {key for keys in _STRENGTHS.values() for key in keys} - {"bending_strength"}:
        raise InputError(f"{min(misplaced)} is for metals; a plastic is rated by its root stress.")
    long = values.get("root_stress_1e6", values.get("bending_strength"))
    short = values.get("root_stress_1e5", long)
    if long is not None:
        if short < long:
            raise InputError("root_stress_1e5 is below root_stress_1e6; strength falls with the cycles.")
        plastic = replace(plastic, root_stress_mpa=(short, long))
    elif short is not None or (plastic.root_stress_mpa is None and plastic.polymer in (None, "other")):
        raise InputError("give root_stress_1e6, the root stress allowed at a million cycles.")
    return replace(plastic, agma=None, bevel=None, iso=None)
