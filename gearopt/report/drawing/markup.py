"""SVG elements, built so that text can never become markup."""

import re
from collections.abc import Iterable
from importlib.resources import files

from markupsafe import Markup, escape

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def tag(name: str, style: str = "", *children: str, **attributes: object) -> Markup:
    """Return an element of the CSS class `style`. An underscore in an attribute's name stands for a hyphen.

    >>> print(tag("text", "label", "<b>", data_turns=0.5))
    <text class="label" data-turns="0.5">&lt;b&gt;</text>
    """
    values = ({"class": style} if style else {}) | attributes
    head = "".join(f' {key.replace("_", "-")}="{escape(_plain(value))}"' for key, value in values.items())
    body = _NOT_IN_XML.sub("", joined(children))
    return Markup(f"<{name}{head}>{body}</{name}>" if body else f"<{name}{head}/>")


def joined(children: Iterable[str]) -> Markup:
    return Markup("").join(children)


def path(style: str, *lines: Iterable[complex], closed: bool = False) -> Markup:
    """Return one element that draws straight lines through each run of points."""
    end = "Z" if closed else ""
    runs = ("M" + " ".join(map(coordinates, line)) + end for line in lines)
    return tag("path", style, d="".join(runs))


def circle(style: str, center: complex, radius: float) -> Markup:
    return tag("circle", style, cx=center.real, cy=center.imag, r=radius)


def coordinates(point: complex) -> str:
    return f"{_plain(point.real)},{_plain(point.imag)}"


def asset(name: str) -> Markup:
    """Return one of the package's own style sheets or scripts."""
    return Markup((files("gearopt.report") / "assets" / name).read_text(encoding="utf-8"))


def _plain(value: object) -> str:
    return f"{round(value, 6) + 0.0:.6g}" if isinstance(value, float) else str(value)
