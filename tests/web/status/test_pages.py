"""The status page in a real browser."""

import asyncio
import re
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect, sync_playwright

from exporter.simulator.wire import Wire
from tests.support.exporter import running
from tests.support.polling import PROFILES, meter, twin
from tests.support.programs import free_port, need
from tests.web.clients import fetch, write_site

HTML = """<img src=x onerror="alert(1)">&amp;'/?#</title><script>alert(2)</script>"""
PHONE = {"width": 360, "height": 740}

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need("chromium"))


@pytest.fixture
def page(browser):
    """It fails the test on a script's error or a breach of the content security policy."""
    with browser.new_context() as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        yield page
    assert not faults


@pytest.fixture(scope="module")
def demo():
    with running("demo", "--interval", "1s") as exporter:
        exporter.page_where(lambda page: [each.value for each in page.find("meter_up")] == [1] * 6)
        yield exporter


@contextmanager
def on_tcp(wire):
    """Serve the wire from a thread, since the browser's driver has this thread's loop."""
    loop, serving = asyncio.new_event_loop(), wire.on_tcp()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    try:
        yield asyncio.run_coroutine_threadsafe(serving.__aenter__(), loop).result()
    finally:
        asyncio.run_coroutine_threadsafe(serving.__aexit__(None, None, None), loop).result()
        loop.call_soon_threadsafe(loop.stop)


@contextmanager
def behind_prefix(exporter, prefix):
    """A proxy, and the paths that it was asked for."""
    asked = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            response = fetch(exporter, self.path.removeprefix(prefix))
            self.send_response_only(response.status)
            for header in response.getheaders():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(response.body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{prefix}/", asked
        server.shutdown()


def row(page, name):
    return page.locator("tbody tr").filter(has=page.get_by_role("link", name=name, exact=True))


def reading(page, title):
    return page.locator(".readings tr").filter(has=page.get_by_text(title, exact=True)).locator("td")


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_demo_shows_buses_meters_circuits_and_readings_behind_a_prefix(demo, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with behind_prefix(demo, "/site/a") as (url, asked):
        assert "default-src 'none'" in page.goto(url).headers["content-security-policy"]
        expect(page.locator("h2")).to_have_text(["plant-room", "risers"])
        expect(page.locator(".tile p")).to_have_text(["2 of 2", "6 of 6", "8 of 8", "0"])
        for name in "incomer", "Server room":
            readings = re.compile(r"up\s+-?[\d.]+ k?W\s+([\d,.]+ kWh\s+)+\d+ s ago")
            expect(row(page, name)).to_contain_text(readings)
            expect(row(page, name).locator("path")).to_have_attribute("d", re.compile(r"M.+ 60,\d+h0"))
        expect(row(page, "solar").locator(".exported")).to_have_text(re.compile(r"[1-9][\d,.]+ kWh"))
        expect(row(page, "Server room").locator(".label")).to_have_text(["tenant=law-firm"])
        page.get_by_role("link", name="Tree").click()
        expect(page.locator(".remark .power")).to_have_text([re.compile(r"[\d.]+ k?W")] * 2)
        expect(page.locator(".depth-2 a")).to_have_text(["Server room"])
        page.get_by_role("link", name="Buses").click()
        page.get_by_role("searchbox").fill("FLOORS server")
        page.get_by_role("button", name="Find").click()
        expect(page.locator("tbody a")).to_have_text(["Server room"])
        page.get_by_role("link", name="Server room").click()
        expect(reading(page, "Voltage")).to_have_text(["", re.compile(r"2\d\d(\.\d+)? V"), "", ""])
        page.get_by_role("link", name="floors").click()
        expect(page.locator(".circuit")).to_have_count(5)
        page.get_by_role("link", name="risers").click()
        expect(page.locator("h2")).to_have_text(["risers"])
        page.get_by_role("link", name="Metrics").click()
        expect(page.locator("body")).to_contain_text("meter_up{")
    assert "/site/a/static/status.js" in asked
    assert [each for each in requested if not each.startswith(url) and "favicon" not in each] == []


def test_it_fits_a_phone_in_light_and_dark(demo, page):
    page.set_viewport_size(PHONE)
    for path in "/", "/tree", "/meter?name=incomer", "/meter?name=shops", "/meter?name=shops&circuit=1":
        page.goto(f"http://{demo.address}{path}")
        expect(page.locator("tbody td", has_text="W").first).to_be_visible()
        assert fits(page)
    for scheme, is_light in ("light", True), ("dark", False):
        page.emulate_media(color_scheme=scheme)
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        assert (int(re.search(r"\d+", colour)[0]) > 128) is is_light


def test_it_follows_a_meter_that_changes_fails_and_recovers(tmp_path, page):
    wire = Wire({1: (image := twin())})
    with on_tcp(wire) as address, ExitStack() as stack:
        bus = {"name": "b", "tcp": address, "timeout": 0.2, "retries": 0, "meters": [meter()]}
        site = write_site(tmp_path, bus, interval="500ms", profile_dirs=[str(PROFILES)])
        exporter = stack.enter_context(running("serve", "--config.file", site))
        page.goto(f"http://{exporter.address}/meter?name=m1")
        page.get_by_role("link", name="All meters").focus()
        expect(reading(page, "Voltage")).to_contain_text(["230 V"])
        image.put(0, 2415)
        expect(reading(page, "Voltage")).to_contain_text(["241.5 V"])
        del wire.units[1]
        expect(page.locator(".problem")).to_contain_text("check the unit, the wiring")
        expect(page.locator(".readings")).to_have_count(0)
        wire.units[1] = image
        expect(page.locator(".state")).to_have_text("up")
        expect(page.get_by_text("Earlier: ")).to_contain_text("check the unit")
        expect(page.get_by_role("link", name="All meters")).to_be_focused()
        stack.close()
        expect(page.get_by_role("alert")).to_contain_text("The exporter does not answer")


def test_a_name_with_html_stays_text(tmp_path, page):
    name = HTML + "w" * 100
    named = {"name": name, "profile": "frer", "unit": 1, "labels": {"tenant": HTML}}
    site = write_site(tmp_path, {"name": HTML, "tcp": f"127.0.0.1:{free_port()}", "meters": [named]})
    page.set_viewport_size(PHONE)

    def is_clean():
        return fits(page) and page.locator("img, script").count() == 2

    with running("serve", "--config.file", site) as exporter:
        page.goto(f"http://{exporter.address}/")
        expect(page.locator(".problems")).to_contain_text(f"Bus {HTML} Cannot connect")
        page.locator("h2 a").click()
        expect(page.get_by_label(f"Only {HTML}")).to_be_checked()
        page.get_by_role("searchbox").fill(HTML)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.get_by_role("searchbox")).to_have_value(HTML)
        assert is_clean()
        page.locator("tbody a").click()
        expect(page.locator("h1")).to_have_text(name)
        expect(page.locator("dl")).to_contain_text(f"tenant={HTML}")
        assert page.title() == f"{name} · meter-exporter"
        assert is_clean()
        page.get_by_role("link", name="Tree").click()
        expect(page.locator(".label")).to_have_text([f"tenant={HTML}"])
        assert is_clean()


def test_2000_meters_come_in_pages_and_the_one_problem_is_on_the_first(tmp_path, page):
    with ExitStack() as stack:
        buses = []
        for number in range(10):
            units = range(1, 201)
            wire = Wire({unit: twin() for unit in units if (number, unit) != (9, 150)})
            meters = [meter(unit, name=f"m{number}-{unit}") for unit in units]
            buses.append({"name": f"b{number}", "tcp": stack.enter_context(on_tcp(wire)), "meters": meters})
        site = write_site(tmp_path, *buses, interval="1h", profile_dirs=[str(PROFILES)])
        exporter = stack.enter_context(running("serve", "--config.file", site))
        page.goto(f"http://{exporter.address}/")
        expect(page.locator(".tile p")).to_have_text(["10 of 10", "1,999 of 2,000", "1"])
        expect(page.locator("tbody tr")).to_have_count(100)
        expect(page.locator(".problems a")).to_have_text(["m9-150"])
        page.get_by_role("link", name="Next").click()
        expect(page.locator("tbody a").first).to_have_text("m0-101")
        page.get_by_label("Only problems").click()
        expect(page.locator("tbody a")).to_have_text(["m9-150"])
        expect(page.locator("tbody")).to_contain_text("check the unit, the wiring")
        for query, shown in (
            ("page=999", "Page 20 of 20"),
            ("page=-²", "Page 1 of"),
            ("q=zz", "Nothing matches"),
        ):
            page.goto(f"http://{exporter.address}/?{query}")
            expect(page.locator("#buses")).to_contain_text(shown)
        assert page.goto(f"http://{exporter.address}/meter?name=m0-1&circuit=1").status == 404
