"""The pages in Debian's Chromium, served on loopback."""

import io
import shutil
import socket
import threading

import pdfplumber
import pytest
import uvicorn
from playwright.sync_api import sync_playwright

from cspec.tools.cli.sources import load
from cspec.tools.web.app import make_app
from support import CONTRACTS

CHROMIUM = shutil.which("chromium")
pytestmark = [pytest.mark.clients, pytest.mark.skipif(not CHROMIUM, reason="chromium is absent")]

CHANA = "/contracts/NCDEX/CHANA/2021-04"
ORDER = f"{CHANA}/orders?price=5000.5&quantity=15"


@pytest.fixture(scope="module")
def address():
    app = make_app(load((CONTRACTS,)).catalogue)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="off", ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{port}"
        server.should_exit = True
        thread.join()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, address):
    """A page as wide as a phone, which must fetch only from us and keep to our policy."""
    page, requests, messages = browser.new_page(base_url=address), [], []
    page.set_viewport_size({"width": 360, "height": 740})
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    yield page
    page.close()
    assert all(url.startswith((f"{address}/", "data:")) for url in requests)
    assert [text for text in messages if "status of 422" not in text] == []


def press(page, key="Enter"):
    with page.expect_navigation():
        page.keyboard.press(key)


def focused(page):
    return page.locator(":focus")


def test_an_order_is_judged_by_keyboard_alone(page):
    page.goto(CHANA)
    page.keyboard.press("Tab")
    assert focused(page).inner_text() == "Skip to the content"
    assert focused(page).bounding_box()["y"] >= 0
    page.keyboard.press("Enter")
    for _ in range(20):
        page.keyboard.press("Tab")
        if page.locator("#ask-orders summary:focus").count():
            break
    assert focused(page).evaluate("e => getComputedStyle(e).outlineStyle") == "solid"
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("5000")
    page.keyboard.press("Tab")
    page.keyboard.type("ten")
    press(page)
    page.get_by_role("alert").get_by_role("link").press("Enter")
    assert focused(page).get_attribute("aria-invalid") == "true"
    assert page.get_by_label("Price of the order").input_value() == "5000"
    page.keyboard.press("Control+A")
    page.keyboard.type("10")
    press(page)
    assert page.locator("h1").inner_text() == "Accepted"


@pytest.mark.parametrize(
    "path",
    [
        "/?on=2026-12-21",
        "/?ticker=CHANA",
        CHANA,
        "/contracts/MCX/GOLD/2027-02",
        ORDER,
        f"{CHANA}/outbound?retest_moisture={'x' * 300}",
    ],
    ids=lambda path: path[:45],
)
def test_a_page_fits_a_phone_and_labels_its_fields(page, path):
    page.goto(path)
    page.locator("details").evaluate_all("all => all.forEach(e => e.open = true)")
    assert page.locator("html").evaluate("e => e.scrollWidth") == 360
    boxes = page.locator("input:not([type=hidden]), select")
    assert boxes.evaluate_all("all => all.every(e => e.labels.length == 1)")


@pytest.mark.parametrize("job", ["deliveries", "outbound"])
@pytest.mark.parametrize(("reading", "verdict"), [("0.01", "Accepted"), ("12", "Rejected")])
def test_an_answer_prints_on_one_sheet_and_can_be_shared(page, job, reading, verdict):
    page.goto(CHANA)
    form = page.locator(f"#ask-{job}")
    form.locator("summary").click()
    for box in form.locator("fieldset input").all():
        is_part = "part of" in box.locator("..").inner_text()
        box.fill("0" if is_part else reading)
    if job == "deliveries":
        form.get_by_label("Settlement price").fill("5000")
        form.get_by_label("Weight delivered").fill("10")
        form.get_by_label("Delivery centre").select_option(index=1)
        form.get_by_label("Lot's variety").select_option(index=1)
    form.get_by_role("button").focus()
    press(page)
    answer = page.locator("main").inner_text()
    page.goto(page.url)
    assert page.locator("main").inner_text() == answer
    with pdfplumber.open(io.BytesIO(page.pdf(prefer_css_page_size=True))) as printed:
        [sheet] = printed.pages
        assert (sheet.width, sheet.height) == pytest.approx((595, 842), abs=1)
        assert verdict in sheet.extract_text() and "Not checked" in sheet.extract_text()
