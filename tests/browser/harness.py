"""A real server on loopback and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VIEWPORT = {"width": 1366, "height": 768}
# With no graphics card, Chromium would emulate one, which is slower than drawing without.
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("LLLAB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


class Server:
    def __init__(self, url, process, log):
        self.url, self.process, self._log = url, process, log

    def log(self):
        return Path(self._log).read_text()


@contextmanager
def serving(command=(sys.executable, "-m", "streamlit", "run", "app.py"), cwd=ROOT):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryDirectory() as folder, open(Path(folder) / "log", "w") as log:
        options = [f"--server.port={port}", "--server.headless=true"]
        process = subprocess.Popen([*command, *options], cwd=cwd, stdout=log, stderr=log)
        server = Server(url, process, log.name)
        try:
            for _ in range(600):
                try:
                    direct.open(f"{url}/_stcore/health", timeout=1).close()
                    break
                except OSError:
                    assert process.poll() is None, server.log()
                    time.sleep(0.1)
            yield server
        finally:
            process.kill()
            process.wait()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        yield browser
        browser.close()
