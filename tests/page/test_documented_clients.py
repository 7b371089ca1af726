"""Runs the snippets of docs/clients.md."""

import re
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from support.command import environment
from support.paths import PROGRAM, ROOT

MANUAL = (ROOT / "docs/clients.md").read_text()


def snippets(language):
    found = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    assert found
    return found


def aimed_at(daemon, snippet):
    snippet = snippet.replace("http://127.0.0.1:8080", daemon.url)
    assert ":8080" not in snippet
    return snippet


def run(*words, **settings):
    env = environment(**settings)
    env["PATH"] = f"{PROGRAM.parent}:{env['PATH']}"
    done = subprocess.run(words, capture_output=True, text=True, env=env, cwd=ROOT, timeout=90)
    assert done.returncode == 0, done.stderr
    return done.stdout


def check_printed_optimum(line):
    status, objective, x = line.split()
    assert status == "optimal"
    assert (float(objective), float(x)) == (
        pytest.approx(0.25, abs=1e-6),
        pytest.approx(2, abs=0.01),
    )


@pytest.mark.parametrize("snippet", snippets("sh"), ids=lambda text: text[:30])
def test_shell(shared_daemon, snippet):
    output = run("bash", "-euo", "pipefail", "-c", aimed_at(shared_daemon, snippet))
    last = output.split("event: end")[-1].split("\n\n")[-1] if "events" in snippet else output
    assert "optimal" in last and "4.0608" in last


def test_python(daemon):
    (snippet,) = snippets("python")
    token = daemon.create_token("ada")
    check_printed_optimum(run(sys.executable, "-c", aimed_at(daemon, snippet), RATIOD_TOKEN=token))


def test_fetch_from_another_origin(browser, start_daemon, tmp_path):
    (snippet,) = snippets("js")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as app:
        origin = f"http://127.0.0.1:{app.server_port}"
        daemon = start_daemon("--cors-origin", origin)
        threading.Thread(target=app.serve_forever, args=(0.01,)).start()
        page = browser.new_page()
        try:
            page.goto(origin)
            with page.expect_console_message(lambda message: message.type == "log") as printed:
                page.evaluate(f"async () => {{ {aimed_at(daemon, snippet)} }}")
            check_printed_optimum(printed.value.text)
        finally:
            page.close()
            app.shutdown()
