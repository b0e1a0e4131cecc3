"""Every line of an ISO 6336 calculation: its symbol, its name, and whether the user may set it."""

from typing import NamedTuple


class Line(NamedTuple):
    name: str
    per_member: bool = False
    kind: str | None = None


# Facts about the gears that AGMA's method does not ask for, and factors that may replace computed ones.
SETTABLE = {
    "class": Line("flank tolerance class of ISO 1328-1", True),
    "fpT": Line("single pitch tolerance, µm", True),
    "ffalpha": Line("profile form tolerance, µm", True),
    "fHbeta": Line("helix slope tolerance, µm", True),
    "CR": Line("blank factor, below 1 with a thin web"),
    "Ca": Line("tip relief, µm"),
    "optimum": Line("1 if the tip relief suits the load"),
    "fsh": Line("misalignment from deflection, µm"),
    "fma": Line("misalignment from manufacture, µm"),
    "B1": Line("share of fsh left by helix modification"),
    "B2": Line("share of fma left by helix modification"),
    "KHbeta": Line("face load factor, contact"),
    "KFbeta": Line("face load factor, root"),
    "KHalpha": Line("transverse load factor, contact"),
    "KFalpha": Line("transverse load factor, root"),
    "ZH": Line("zone factor"),
    "Zeps": Line("contact ratio factor"),
    "Zbeta": Line("helix factor, contact"),
    "fZCa": Line("flank modification factor"),
    "ZBD": Line("single pair contact factors ZB and ZD", True),
    "sigmaHlim": Line("contact strength", True, "stress"),
    "nu40": Line("oil viscosity at 40 °C, mm²/s"),
    "Rz": Line("flank roughness, µm", True),
    "ZL": Line("lubricant factor"),
    "Zv": Line("velocity factor"),
    "Zrough": Line("roughness factor ZR"),
    "thinning": Line("tooth thinning for backlash, mm", True),
    "z0": Line("teeth of the ring's cutter"),
    "rho0": Line("tip radius of the ring's cutter, modules"),
    "feps": Line("load distribution factor in YF"),
    "YF": Line("form factor", True),
    "YS": Line("stress correction factor", True),
    "Ybeta": Line("helix factor, root"),
    "sigmaFlim": Line("bending strength", True, "stress"),
    "slip": Line("slip layer thickness, mm", True),
    "Ydelta": Line("notch sensitivity factor", True),
    "RzF": Line("root roughness, µm", True),
    "YR": Line("root surface factor", True),
    "YX": Line("size factor", True),
    "YM": Line("mean stress factor, 0.7 if bent both ways", True),
}
# Factors that mean the same in AGMA's method, and their key there.
SHARED_KEYS = {
    "KA": "Ko", "Kgamma": "Kgamma", "Kv": "Kv", "ZE": "Cp", "ZNT": "ZN", "ZW": "CH", "YB": "KB", "YNT": "YN",
}  # fmt: skip
LINES = SETTABLE | {
    "KA": Line("application factor"),
    "Kgamma": Line("load sharing factor"),
    "Kv": Line("dynamic factor"),
    "ZE": Line("elasticity factor, √MPa"),
    "ZNT": Line("life factor, contact", True),
    "ZW": Line("work hardening factor", True),
    "YB": Line("rim thickness factor", True),
    "YNT": Line("life factor, root", True),
    "Ft": Line("tangential load at the reference circle", kind="force"),
    "v": Line("velocity at the reference circle", kind="velocity"),
    "NL": Line("load cycles", True),
    "epsalpha": Line("transverse contact ratio"),
    "epsbeta": Line("overlap ratio"),
    "c'": Line("single pair stiffness, N/(mm·µm)"),
    "cgammaalpha": Line("mesh stiffness, N/(mm·µm)"),
    "cgammabeta": Line("mesh stiffness for face load, N/(mm·µm)"),
    "mred": Line("reduced mass, kg/mm"),
    "N": Line("resonance ratio"),
    "Bp": Line("pitch deviation parameter"),
    "Bf": Line("profile deviation parameter"),
    "Bk": Line("tip relief parameter"),
    "Fbetax": Line("initial misalignment, µm"),
    "Fbetay": Line("misalignment after running in, µm"),
    "sigmaH0": Line("nominal contact stress", kind="stress"),
    "sigmaH": Line("contact stress", True, "stress"),
    "sigmaHG": Line("pitting stress limit", True, "stress"),
    "SH": Line("safety factor, pitting", True),
    "den": Line("load diameter of the virtual gear", True, "length"),
    "alphaFen": Line("load angle", True, "angle"),
    "sFn": Line("root chord", True, "length"),
    "rhoF": Line("root fillet radius", True, "length"),
    "hFe": Line("bending arm", True, "length"),
    "qs": Line("notch parameter", True),
    "Ydeltastat": Line("notch sensitivity factor, static", True),
    "sigmaF0": Line("nominal root stress", True, "stress"),
    "sigmaF": Line("root stress", True, "stress"),
    "sigmaFG": Line("root stress limit", True, "stress"),
    "SF": Line("safety factor, bending", True),
}
