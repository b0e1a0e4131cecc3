"""What all tests share. Those that need Chromium skip without it, unless GEAROPT_NO_SKIPS is set."""

import gc
import os
import shutil
import signal

import pytest

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# A shell starts background jobs with Ctrl-C ignored, and children inherit that. Several tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)
# As on the command line, neither NumPy's idle threads nor frequent sweeps for garbage are worth their time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import Error, sync_playwright

    give_up = pytest.fail if os.environ.get("GEAROPT_NO_SKIPS") else pytest.skip
    path = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if path is None:
        give_up("Chromium is not installed")
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        except Error as error:
            give_up(f"{path} does not start: {error.message}")
        yield chromium
