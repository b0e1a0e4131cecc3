"""Serves the page to this machine alone."""

import errno
import logging
import os
import socket
from collections.abc import Callable
from contextlib import closing

from waitress import create_server

from gearopt.errors import InputError
from gearopt.page.app import MOST_REQUEST_BYTES, create_app
from gearopt.page.guard import ADDRESS
from gearopt.page.searches import Searches

_THREADS = 8


def serve(port: int, or_any_other: bool, on_ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `on_ready` is told the page's address."""
    with _listener(port, or_any_other) as listener, closing(Searches()) as searches:
        # Up to twice the limit, the page words the refusal. Beyond it, Waitress does not even read the request.
        server = create_server(
            create_app(searches),
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=2 * MOST_REQUEST_BYTES,
            ident="gearopt",
        )
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        searches.warm_up()
        on_ready(f"http://{ADDRESS}:{listener.getsockname()[1]}/")
        server.run()


def _listener(port: int, or_any_other: bool) -> socket.socket:
    try:
        return socket.create_server((ADDRESS, port))
    except OSError as error:
        if or_any_other:
            return _listener(0, False)
        cause = "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0).lower()
        raise InputError(f"--port {port} cannot be opened ({cause}); choose another, or 0 for any.") from None
