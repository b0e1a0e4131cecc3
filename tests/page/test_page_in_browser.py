"""`gearopt serve` as a user meets it: the real command, and headless Chromium."""

import json
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from click.testing import CliRunner

from gearopt.cli import cli

PATIENCE_MS = 90_000


@pytest.fixture(scope="module")
def address():
    """Ctrl-C must end the server without a word."""
    server = subprocess.Popen(
        [sys.executable, "-m", "gearopt", "serve", "--port", "0"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        yield server.stdout.readline().strip()
        server.send_signal(signal.SIGINT)
        # Its workers share this pipe, so it closes only once they are gone too.
        _, said = server.communicate(timeout=60)
        assert said.splitlines() == ["The page is ready at this address. Ctrl-C ends it."]
    finally:
        server.kill()


@pytest.fixture
def visit(browser, address):
    """Open a page. It must raise no error, and ask for nothing from elsewhere."""
    contexts, trouble = [], []

    def open_page(path, width=1280):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, reduced_motion="reduce"))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda request: address in request.url or trouble.append(request.url))
        page.goto(address + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not trouble


def answer_of(page):
    page.wait_for_selector("#progress", state="hidden")
    page.wait_for_selector("#answer")
    return page.frame_locator("#report")


def focused(page):
    return page.evaluate("document.activeElement.name || document.activeElement.id")


def test_the_command_prints_its_address_and_serves_it(address):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", address)
    with build_opener(ProxyHandler({})).open(address) as response:
        assert b"A gearbox for a load" in response.read()


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = CliRunner().invoke(cli, ["serve", "--port", str(taken.getsockname()[1])])
    assert (done.exit_code, "it is in use" in done.stderr) == (2, True)


def test_by_keyboard_from_a_fault_to_a_download(visit):
    page = visit("teeth")
    keys = page.keyboard
    for _ in range(6):
        keys.press("Tab")
    assert focused(page) == "ratio"
    keys.type("<img src=x onerror=alert(1)>")
    keys.press("Tab")
    keys.press("Enter")
    assert "<img src=x" in page.wait_for_selector("#field-ratio-fault").inner_text()
    assert focused(page) == "ratio"
    keys.press("Control+A")
    keys.type("3")
    page.focus("#more > summary")
    keys.press("Enter")
    keys.press("Tab")
    keys.type("hunting")
    keys.press("Enter")
    assert focused(page) == "coprime"
    keys.press("Space")
    keys.press("Enter")
    assert answer_of(page).locator("h1").inner_text() == "34:101"
    assert page.inner_text("#command") == "gearopt solve 3 --teeth 15..120 --coprime"
    with page.expect_download() as download:
        page.get_by_role("link", name="Result, JSON").press("Enter")
    assert json.loads(Path(download.value.path()).read_text())["status"] == "optimal"
    page.fill("[name=ratio]", "4")
    assert page.is_visible("#stale")


def test_on_a_phone_a_link_restores_an_upload_and_the_answer(visit, address):
    page = visit("teeth", width=360)
    page.fill("[name=ratio]", "3")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file for Gears you own").click()
    content = "teeth;name\n21;Rädchen\n63;Rad".encode("utf-16")
    chooser.value.set_files({"name": "my gears.csv", "mimeType": "text/csv", "buffer": content})
    page.wait_for_selector(".attached:visible")
    page.click("#run")
    answer_of(page)
    again = visit(page.get_attribute("#link", "href").removeprefix(address), width=360)
    report = answer_of(again)
    assert report.locator("h1").inner_text() == "21:63"
    assert again.input_value("[name=stock]") == "my gears.csv"
    assert again.evaluate("document.documentElement.scrollWidth") == 360
    footer, frame = report.locator("footer").bounding_box(), again.locator("#report").bounding_box()
    assert footer["y"] + footer["height"] <= frame["y"] + frame["height"]


def test_escape_stops_a_search_and_keeps_its_best(visit):
    page = visit("teeth#ratio=3.14159265358979&closest=yes&stages=1..5&time_limit=600")
    page.get_by_text("so far").wait_for()
    page.keyboard.press("Escape")
    assert answer_of(page).locator(".verdict").inner_text().startswith("Feasible, not proven")


def test_empty_fields_show_the_values_of_the_preset(visit):
    page = visit("")
    assert page.get_attribute("[name=material]", "placeholder") == "carburized-2"
    page.select_option("[name=preset]", "printed")
    assert page.get_attribute("[name=material]", "placeholder") == "printed-pla"
