"""Keeps other sites out. A page that the user visits can send requests to this machine, or point its own name here."""

from flask import Response, abort, request

ADDRESS = "127.0.0.1"
_OWN_NAMES = (ADDRESS, "localhost")
_OWN_SITES = ("same-origin", "none")  # "none" is an address that was typed or bookmarked
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "frame-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)
# The report brings a policy of its own, for its inline script and styles.
REPORT_POLICY = "frame-ancestors 'self'"


def refuse_strangers() -> None:
    host = request.headers.get("Host", "").lower()
    name, colon, port = host.partition(":")
    if name not in _OWN_NAMES or (colon and not port.isdigit()):
        abort(403, f"This page answers only to the names {' and '.join(_OWN_NAMES)}.")
    has_other_origin = request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}"
    if has_other_origin or (is_from_another_site() and not _is_a_link_to_a_form()):
        abort(403, "Requests from other sites are refused.")


def is_from_another_site() -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in _OWN_SITES
    return bool(request.referrer) and not request.referrer.startswith(request.host_url)


def _is_a_link_to_a_form() -> bool:
    """A link in a mail may open a form, which then waits for the user."""
    return (
        request.method == "GET"
        and request.endpoint == "page.form"
        and request.headers.get("Sec-Fetch-Dest") == "document"
    )


def add_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.headers["Cross-Origin-Opener-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response
