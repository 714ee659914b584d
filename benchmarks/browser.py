"""The wait after a move of the slider, in Chromium, for one visitor and for a class."""

import asyncio
import json
import random

import numpy as np
import psutil
from playwright.async_api import Browser, Page, async_playwright

from benchmarks.serving import IDLE, Server, chromium_options, dashboard
from benchmarks.solving import ROOT, header, row

_CLASS_SIZE = 30
_PATIENCE_MS = 300_000
_ANSWERS = json.loads((ROOT / "tests/cases/budget-example.json").read_text())["sequential"]

# From letting go of the slider to the first frame in which all that is on screen shows the new Δ.
_WATCH = """() => { window.moved = new Promise((resolve) => {
    document.addEventListener("pointerup", (event) => {
        const text = (selector) => document.querySelector(selector)?.textContent ?? "";
        const check = () => {
            const delta = text(".st-key-delta_slider [data-testid=stSliderThumbValue]");
            const settled = text(".st-key-lead").includes(`within ${delta} point`)
                && text(".st-key-curves .annotation-text") === `Δ = ${delta}`
                && document.querySelector("[data-test-script-state=notRunning]");
            if (!settled) return setTimeout(check, 10);
            const metrics = [...document.querySelectorAll("[data-testid=stMetricValue]")];
            requestAnimationFrame(() => resolve([
                performance.now() - event.timeStamp, +delta, ...metrics.map((m) => m.textContent)
            ]));
        };
        setTimeout(check, 10);
    }, { once: true, capture: true });
}); }"""


async def _open(browser: Browser, server: Server) -> Page:
    page = await browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(_PATIENCE_MS)
    await page.goto(server.url)
    await page.wait_for_selector(".st-key-map .main-svg")
    await page.wait_for_function(IDLE)
    return page


async def _moves(page: Page, seed: int, count: int, longest_pause: float) -> list[float]:
    """Click along the slider, check each answer against enumeration, and return the waits."""
    rng, waits = random.Random(seed), []
    track = await page.locator(".st-key-delta_slider").bounding_box()
    thumb = await page.locator(
        ".st-key-delta_slider [data-testid=stSliderThumbValue]"
    ).bounding_box()
    assert track
    assert thumb
    for move in range(count):
        await asyncio.sleep(rng.uniform(0, longest_pause))
        # From side to side, so that every click changes Δ, and within the enumerated 0 to 150.
        along = rng.uniform(0.62, 0.76) if move % 2 else rng.uniform(0.08, 0.42)
        await page.evaluate(_WATCH)
        await page.mouse.click(
            track["x"] + along * track["width"], thumb["y"] + thumb["height"] + 7
        )
        answer = asyncio.wait_for(page.evaluate("window.moved"), _PATIENCE_MS / 1000)
        milliseconds, delta, worst_off, mean, *_ = await answer
        right = next(known for known in _ANSWERS if known["from"] <= delta <= known["to"])
        errors = await page.locator("[data-testid=stException], [role=alert]").count()
        if errors or (float(worst_off), float(mean)) != (right["worst_off"], right["mean"]):
            raise RuntimeError(f"A wrong answer or an error at Δ = {delta}.")
        waits.append(milliseconds / 1000)
    return waits


def _server_seconds(server: Server) -> float:
    return sum(psutil.Process(server.pid).cpu_times()[:2])


async def _measure(name: str, pages: list[Page], server: Server, count: int, pause: float) -> None:
    before = _server_seconds(server)
    moves = (_moves(page, seed, count, pause) for seed, page in enumerate(pages))
    waits = np.concatenate(await asyncio.gather(*moves))
    process = psutil.Process(server.pid)
    memory = sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    row(
        name,
        len(waits),
        *(f"{seconds:.2f} s" for seconds in np.percentile(waits, [50, 95])),
        f"{(_server_seconds(server) - before) / len(waits):.2f} s",
        f"{memory / 2**20:.0f} MB",
    )


async def _run(class_size: int) -> None:
    if (options := chromium_options()) is None:
        print("\nSkipped the browser: there is no Chromium on PATH.")
        return
    with dashboard() as server:
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(**options)
            header("Visitors", "Moves", "Median", "95th percentile", "Server CPU a move", "Memory")
            pages = [await _open(browser, server)]
            await _measure("1", pages, server, 40, 1.0)
            if class_size > 1:
                pages += [await _open(browser, server) for _ in range(class_size - 1)]
                await _measure(f"{class_size}, pausing 0–30 s", pages, server, 4, 30.0)
                await _measure(f"{class_size}, with no pause", pages, server, 4, 0.0)


def slider() -> None:
    asyncio.run(_run(1))


def classroom() -> None:
    asyncio.run(_run(_CLASS_SIZE))
