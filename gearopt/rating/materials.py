"""The named materials, and their look-up. `docs/rating.md` says where the figures come from."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearopt.errors import InputError, concerning, suggestion
from gearopt.rating.material import Casting, IsoClass, Material, Polymer, Strength, Treatment
from gearopt.units.customary import MPA_PER_PSI

THROUGH_HARDENED_HB = (150, 450)


def _psi(bending: float, contact: float) -> Strength:
    return Strength(bending * MPA_PER_PSI, contact * MPA_PER_PSI)


def _steel(name: str, description: str, treatment: Treatment, **figures: Any) -> Material:
    figures.setdefault("iso_class", treatment)
    return Material(name, description, "steel", 7830, 206_000, 0.3, treatment, **figures)


def through_hardened(hardness_hb: float, grade: int = 1) -> Material:
    """Return through-hardened steel of AGMA grade 1 or 2 at any Brinell hardness on AGMA's chart."""
    hb, (softest, hardest) = hardness_hb, THROUGH_HARDENED_HB
    if not softest <= hb <= hardest:
        raise InputError(f"through-hardened steel is rated from {softest} to {hardest} HB, not at {hb:g} HB")
    if grade == 1:
        agma, bevel = _psi(77.3 * hb + 12800, 322 * hb + 29100), _psi(44 * hb + 2100, 341 * hb + 23620)
    else:
        agma, bevel = _psi(102 * hb + 16400, 349 * hb + 34300), _psi(48 * hb + 5980, 363.6 * hb + 29560)
    # ISO has carbon steel up to about 200 HV and alloy steel from there to 360; HV is taken as HB.
    hv = min(hb, 360)
    iso = Strength(0.24 * hv + 163, 0.925 * hv + 360) if hv < 200 else Strength(0.425 * hv + 187, 1.313 * hv + 373)
    return _steel(
        f"through-hardened-{grade}-{hb:g}hb",
        f"through-hardened steel, {hb:g} HB, AGMA grade {grade}",
        "through-hardened",
        hardness_hb=hb,
        agma=agma,
        bevel=bevel,
        iso=iso,
        yield_mpa=3.62 * hb - 209,
    )


def _carburized(grade: int, agma: Strength, bevel: Strength, iso: Strength) -> Material:
    description = f"carburized and hardened steel, AGMA grade {grade}"
    return _steel(f"carburized-{grade}", description, "carburized", agma=agma, bevel=bevel, iso=iso)


def _induction_hardened(grade: int, agma: Strength) -> Material:
    description = f"flame or induction hardened to 50 HRC, roots too, AGMA grade {grade}"
    iso = Strength(360, 1160)
    return _steel(f"induction-hardened-{grade}", description, "induction-hardened", agma=agma, iso=iso)


def _nitrided(name: str, steel: str, agma: Strength, iso: Strength) -> Material:
    description = f"nitrided {steel}, 300 HB core, AGMA grade {name[-1]}"
    return _steel(name, description, "nitrided", hardness_hb=300, agma=agma, iso=iso)


def _iron(name: str, description: str, hb: float, agma: Strength) -> Material:
    iso_class: IsoClass
    if name.startswith("grey"):
        iso_class, iso, modulus = "grey-iron", Strength(0.256 * hb + 8, 1.033 * hb + 132), 152_000
    else:
        iso_class, iso, modulus = "nodular-iron", Strength(0.35 * hb + 119, 1.434 * hb + 211), 165_000
    return Material(name, description, "iron", 7200, modulus, 0.3, "none", hb, agma, iso=iso, iso_class=iso_class)


def _tin_bronze(name: str, process: str, casting: Casting) -> Material:
    agma = _psi(5700, 30000)
    return Material(name, f"tin bronze, {process}", "bronze", 8800, 110_000, 0.3, agma=agma, casting=casting)


def _printed(
    name: str, polymer: Polymer, density: float, modulus: float, stress: tuple[float, float], hottest: float
) -> Material:
    return Material(
        f"printed-{name}",
        f"filament-printed {name.upper()}, solid teeth printed flat",
        "plastic",
        density,
        modulus,
        0.35,
        polymer=polymer,
        root_stress_mpa=stress,
        max_temperature_c=hottest,
        low_confidence="no standard covers printed gears; the strength is judged from a few published tests",
    )


_NAMED = (
    _carburized(1, _psi(55000, 180000), _psi(30000, 200000), Strength(312, 1300)),
    _carburized(2, _psi(65000, 225000), _psi(35000, 225000), Strength(461, 1500)),
    _carburized(3, _psi(75000, 275000), _psi(40000, 250000), Strength(525, 1650)),
    _induction_hardened(1, _psi(45000, 170000)),
    _induction_hardened(2, _psi(55000, 190000)),
    _nitrided("nitrided-1", "4140 or 4340", _psi(82.3 * 300 + 12150, 150000), Strength(363, 998)),
    _nitrided("nitrided-2", "4140 or 4340", _psi(108.6 * 300 + 15890, 163000), Strength(363, 998)),
    _nitrided("nitralloy-1", "Nitralloy 135M", _psi(86.2 * 300 + 12730, 170000), Strength(420, 1250)),
    _nitrided("nitralloy-2", "Nitralloy 135M", _psi(113.8 * 300 + 16650, 183000), Strength(420, 1250)),
    replace(through_hardened(300, 1), name="through-hardened-1"),
    replace(through_hardened(300, 2), name="through-hardened-2"),
    replace(
        through_hardened(150),
        name="normalized-steel",
        description="normalized carbon steel, 150 HB, AGMA grade 1",
        iso=Strength(0.455 * 150 + 69, 150 + 190),
        iso_class="normalized",
    ),
    _iron("grey-iron-20", "grey cast iron, ASTM A48 class 20", 150, _psi(5000, 50000)),
    _iron("grey-iron-30", "grey cast iron, ASTM A48 class 30", 175, _psi(8500, 65000)),
    _iron("grey-iron-40", "grey cast iron, ASTM A48 class 40", 200, _psi(13000, 75000)),
    _iron("ductile-iron-80", "ductile iron, ASTM A536 80-55-06", 180, _psi(22000, 77000)),
    _iron("ductile-iron-100", "ductile iron, ASTM A536 100-70-03", 230, _psi(27000, 92000)),
    _iron("ductile-iron-120", "ductile iron, ASTM A536 120-90-02", 270, _psi(31000, 103000)),
    _tin_bronze("bronze", "sand cast", "sand"),
    _tin_bronze("bronze-chill-cast", "chill cast", "chill"),
    _tin_bronze("bronze-centrifugal", "centrifugally cast", "centrifugal"),
    Material(
        "aluminum-bronze", "aluminium bronze 954, heat treated", "bronze", 7450, 121_000, 0.3,
        agma=_psi(23600, 65000),
    ),
    Material(
        "pom", "moulded or machined acetal (POM)", "plastic", 1415, 3200, 0.35,
        polymer="pom", max_temperature_c=100,
    ),
    Material("pa66", "moulded or machined nylon 66", "plastic", 1140, 1850, 0.3, polymer="pa66"),
    _printed("pla", "other", 1240, 3500, (9, 6), 45),
    _printed("petg", "other", 1270, 2000, (6, 4), 55),
    _printed("abs", "other", 1040, 2100, (6, 3), 70),
    _printed("pa66", "pa66", 1140, 1700, (8, 8), 70),
    _printed("pa66-cf", "pa66", 1250, 4000, (15, 15), 80),
)  # fmt: skip
MATERIALS: Mapping[str, Material] = {material.name: material for material in _NAMED}
DEFAULT_MATERIAL = MATERIALS["carburized-1"]

_SPELLINGS = {
    "carburised": "carburized", "case-hardened": "carburized", "normalised": "normalized", "gray": "grey",
    "aluminium": "aluminum", "nodular": "ductile", "flame": "induction", "molded-": "", "moulded-": "",
    "grade-": "", "class-": "", "cast-iron": "iron", "thru": "through",
}  # fmt: skip
_ALIASES = {
    "steel": "normalized-steel", "mild-steel": "normalized-steel", "iron": "grey-iron-30",
    "grey-iron": "grey-iron-30", "ductile-iron": "ductile-iron-80", "tin-bronze": "bronze",
    "phosphor-bronze": "bronze", "sand-cast-bronze": "bronze", "acetal": "pom", "delrin": "pom",
    "nylon": "pa66", "nylon-66": "pa66", "pa-66": "pa66", "printed-nylon": "printed-pa66",
}  # fmt: skip
_STATED_HARDNESS = r"(?:through-hardened|steel)(?:-steel)?(?:-([12]))?-(?:hb-?)?(\d{2,4}(?:\.\d+)?)(?:-?hb)?"


def _plain(name: str) -> str:
    plain = re.sub(r"[\s_:@-]+", "-", name.strip().lower())
    for other, ours in _SPELLINGS.items():
        plain = plain.replace(other, ours)
    return plain


def find_material(name: str, own: Mapping[str, Material] | None = None) -> Material:
    """Return the material of that name, in any usual spelling; the user's `own` come first.

    >>> find_material("Carburised grade 2").name, find_material("through-hardened 240 HB").hardness_hb
    ('carburized-2', 240.0)
    """
    known = {**MATERIALS, **{_plain(key): material for key, material in (own or {}).items()}}
    plain = _plain(name)
    for key in (plain, _ALIASES.get(plain), f"{plain}-1", f"printed-{plain}", plain.replace("-steel", "") + "-1"):
        if key in known:
            return known[key]
    if stated := re.fullmatch(_STATED_HARDNESS, plain):
        return through_hardened(float(stated[2]), int(stated[1] or 1))
    raise InputError(f"there is no material '{name}'. {suggestion(plain, known)} Add your own with --materials.")


def material_from_fields(name: str, fields: Mapping[str, object]) -> Material:
    """Return a user's material from the fields of a file; `base` names a material to start from."""
    from gearopt.rating.own_material import build_material

    rest = dict(fields)
    with concerning(f"material '{name}'"):
        base = find_material(str(rest.pop("base"))) if "base" in rest else None
        return build_material(name, rest, base)
