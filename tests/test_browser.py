"""JupyterLab and the site in a real browser, on the loopback address only."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from derivations.batch.catalogue import notebook_names
from derivations.batch.pairs import Pair

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
PATIENCE_MS = 180_000

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="there is no chromium on PATH"
)


@pytest.fixture
def page(tmp_path):
    """A page that can reach only files and this machine. It leaves a screenshot in the test's folder."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        page.outside = []

        def refuse(route):
            page.outside.append(route.request.url)
            route.abort()

        page.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
        yield page
        page.screenshot(path=tmp_path / "screenshot.png")
        browser.close()


def wait_for(condition, page=None):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline
        page.wait_for_timeout(200) if page else time.sleep(0.2)


@pytest.fixture
def run_in_lab(page, course, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    private = {
        f"{name}_DIR": str(tmp_path / name) for name in ("JUPYTER_CONFIG", "JUPYTER_DATA", "JUPYTER_RUNTIME")
    }
    command = [
        Path(sys.executable).with_name("jupyter-lab"),
        course,
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
    ]
    offline = [
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with subprocess.Popen(
        [*command, *offline, "--IdentityProvider.token=test", "--expose-app-in-browser"],
        env=os.environ | private,
        stderr=subprocess.DEVNULL,
    ) as server:

        def is_up():
            assert server.poll() is None
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        def run(name):
            wait_for(is_up)
            page.goto(f"http://127.0.0.1:{port}/lab/tree/{name}.ipynb?token=test")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
            )
            for action in ("clear-all-cell-outputs", "run-all-cells"):
                page.evaluate(f"jupyterapp.commands.execute('notebook:{action}').then(() => null)")
            cells = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
            return [output for cell in cells for output in cell.get("outputs", ())]

        try:
            yield run
        finally:
            page.screenshot(path=tmp_path / "lab.png")
            server.terminate()


def test_a_lesson_runs_and_a_saved_edit_reaches_the_script(page, run_in_lab, course):
    pair = Pair(course, "02_distance_and_path_gain")
    before = pair.path("py").read_text(encoding="utf-8")
    outputs = run_in_lab(pair.name)
    assert {output["output_type"] for output in outputs} == {"display_data"}
    assert str(outputs).count("The folded solution passes") == 3
    expect(page.locator(".jp-InputPlaceholder", has_text="Solution 3")).to_be_visible(timeout=PATIENCE_MS)

    page.locator(".cm-line", has_text="answer_3 = None").click()
    page.keyboard.press("End")
    for _ in "None":
        page.keyboard.press("Backspace")
    page.keyboard.insert_text("2 * d / R**2")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("Correct.")).to_be_visible(timeout=PATIENCE_MS)
    page.keyboard.press("Control+s")
    wait_for(
        lambda: (
            "answer_3 = 2 * d" in pair.path("py").read_text(encoding="utf-8") and pair.state() == "in step"
        ),
        page,
    )
    assert pair.path("py").read_text(encoding="utf-8") == before.replace(
        "answer_3 = None", "answer_3 = 2 * d / R**2"
    )


def test_a_slider_changes_the_plot(page, run_in_lab):
    run_in_lab("19_explorer")
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(3, 'center').then(() => null)")
    expect(page.get_by_text("0.5097")).to_be_visible(timeout=PATIENCE_MS)
    picture = page.locator("img.widget-image")
    before = picture.screenshot()
    page.locator(".noUi-handle").first.press("ArrowRight")
    expect(page.get_by_text("0.5097")).to_be_hidden(timeout=PATIENCE_MS)
    wait_for(lambda: picture.screenshot() != before, page)


def test_every_page_of_the_site_renders_offline(page, cli, course, tmp_path):
    assert cli("site", "--output-dir", tmp_path / "site")[0] == 0
    page.goto((tmp_path / "site" / "index.html").as_uri())
    names = notebook_names(course)
    for name in names:
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise")
        prose = page.evaluate(
            "[...document.querySelectorAll('main p, main td, main li, aside')].map(e =>"
            " e.innerText).join(' ')"
        )
        assert "$" not in prose and "\\" not in prose, name
        assert page.locator("[data-mjx-error], [data-mml-node='merror'], [fill='red']").count() == 0, name
        assert page.locator("mjx-container").count() or "$" not in Pair(course, name).path("py").read_text(
            encoding="utf-8"
        ), name
        assert page.evaluate(
            "[...document.querySelectorAll('mjx-container[display]')].every(e => e.scrollWidth <="
            " e.clientWidth + 2)"
        ), name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), name
        links = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
        assert all(
            (tmp_path / "site" / link).exists() for link in links if not link.startswith(("#", "https:"))
        ), name
        if name != names[-1]:
            page.click("a[rel=next]")
            page.wait_for_url(f"**/{names[names.index(name) + 1]}.html")
    assert page.locator("a[rel=next]").count() == 0 < page.locator("a[rel=prev]").count()
    assert page.outside == []
