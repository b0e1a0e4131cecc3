"""The line that says what a loaded search took for granted."""

from collections.abc import Iterator

from gearopt.request.request import Request
from gearopt.units import show, show_number


def assumptions(request: Request, preset: object) -> Iterator[str]:
    load, service = request.load, request.load.service
    if load.housing is None:
        if load.is_loaded and request.stock is None:
            yield "The gears were sized alone; gearopt design counts their shafts, bearings and housing too."
        return
    materials = " with ".join(dict.fromkeys(material.name for material in service.materials))
    life = "at a stall" if service.stalled else f"a life of {service.life_h:,.6g} h"
    bending, pitting = map(show_number, (service.bending_safety, service.pitting_safety))
    phrases = [
        f"{materials}, {service.process or f'of quality {service.quality}'}",
        life + (f" at an overload of {service.overload:g}" if service.overload > 1 else ""),
        f"safeties of {bending} in bending and {pitting} in pitting",
        f"a peak of {service.peak_factor:.3g} times the load" if service.peak_factor else "no peak on the teeth",
        f"a housing of {load.housing.material.description}",
    ]
    if (across_n := load.housing.overhung_load_n) is None:
        phrases.append("the standard side load on the output")
    else:
        phrases.append(f"{show(across_n, 'force', load.units) if across_n else 'no load'} across the output")
    source = f" (--preset {str(preset).strip().lower()}, and your options)" if preset else ""
    yield f"Assumed{source}: {'; '.join(phrases)}."
