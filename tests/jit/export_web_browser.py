#!/usr/bin/python3
"""Uses an exported page in a headless browser, as a person would.

Usage: export_web_browser.py chromium|firefox PAGE STEP...   where a step is VERB=ARGUMENT, and each verb is a method of
`Visitor`. It prints a line for each step that gives something, and fails if the page has an error.
"""
import functools
import http.server
import json
import shutil
import sys
import tempfile
import threading
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from export_web_drivers import PLAIN_HOST, Browser, Chromium, Firefox, Json, wait_until

KEYS: dict[str, str] = {"space": " ", "tab": "\ue004", "up": "\ue013"}


class Visitor:
    def __init__(self, browser: Browser, page: Path, downloads: Path) -> None:
        self.browser: Browser = browser
        self.page: Path = page
        self.downloads: Path = downloads
        self._load(page.as_uri())

    def _load(self, address: str) -> None:
        self.browser.visit(address)
        self.browser.run(Path(__file__).with_name("export_web_probes.js").read_text())

    def _value(self, expression: str, *arguments: object) -> Any:
        return self.browser.run(f"return {expression}", *arguments)

    def _stroke(self, pointer: str, selector: str, right: int = 0, down: int = 0) -> None:
        x, y = self._value("probes.middleOf(arguments[0])", selector)
        moves: list[Json] = [{"type": "pointerMove", "duration": 0, "x": x + right * i // 10, "y": y + down * i // 10}
                             for i in range(11 if right or down else 1)]
        self.browser.act({"type": "pointer", "id": pointer, "parameters": {"pointerType": pointer}, "actions": [
            moves[0], {"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]})

    def ask(self, expression: str) -> str:
        return json.dumps(self._value(expression))

    def do(self, script: str) -> None:
        self.browser.run(script)

    def text(self, selector: str) -> str:
        """Of each such element, if it shows."""
        return "|".join(self._value(
            "[...document.querySelectorAll(arguments[0])].filter((each) => each.checkVisibility())"
            ".map((each) => each.innerText.replace(/\\s+/g, ' '))", selector))

    def status(self, start: str) -> str:
        """Once the status line starts so."""
        wait_until(lambda: self.text("#status").startswith(start))
        return self.text("#status")

    def choose(self, file: str) -> None:
        self.browser.choose_file(Path(file).resolve())

    def open(self, file: str) -> str:
        self.choose(file)
        return self.status(Path(file).name)

    def press(self, name: str) -> None:
        self._stroke("mouse", f"#{name}")

    def key(self, name: str) -> None:
        self.browser.use_key(KEYS[name], "keyDown", "keyUp")

    def hold_space(self, repeats: str) -> None:
        self.browser.use_key(" ", "keyDown")
        for _ in range(int(repeats)):
            self.browser.repeat_space()
        self.browser.use_key(" ", "keyUp")

    def knob(self, symbol: str) -> str:
        return str(self._value(f"document.querySelector('input[type=range][name={symbol}]').value"))

    def turn(self, symbol: str) -> str:
        """Drags a knob up by 30 pixels."""
        self._stroke("mouse", f"[name={symbol}]", down=-30)
        return self.knob(symbol)

    def swipe(self, argument: str) -> str:
        """SYMBOL,RIGHT,DOWN: a finger, from that knob."""
        symbol, right, down = argument.split(",")
        self._stroke("touch", f"[name={symbol}]", int(right), int(down))
        return self.knob(symbol)

    def listen(self, _: str) -> None:
        """Waits until the scope shows sound."""
        wait_until(lambda: self._value("probes.traceHeight()") > 0.05)

    def tone(self, hertz: str) -> str:
        """The level of that sine at the speaker, and of all else there, in dB of a full-scale sine."""
        wait_until(lambda: self._value("probes.speaker !== undefined"))
        start: float = self._value("probes.speaker.context.currentTime")
        wait_until(lambda: self._value("probes.speaker.context.currentTime") > start + 1)
        rate, heard = self._value("probes.heard()")
        angles: NDArray[np.float64] = 2 * np.pi * float(hertz) / rate * np.arange(len(heard))
        waves: NDArray[np.float64] = np.column_stack([np.sin(angles), np.cos(angles)])
        sine: NDArray[np.float64] = waves @ np.linalg.lstsq(waves, np.array(heard), rcond=None)[0]
        return " ".join(f"{10 * np.log10(2 * np.mean(part ** 2) + 1e-30):.2f}" for part in [sine, heard - sine])

    def collect(self, file: str) -> None:
        """Moves the download that the page names there. Until it is whole, it is empty or has another name."""
        saved: Path = self.downloads / self.status("Saved ").split()[1].rstrip(".")
        wait_until(lambda: saved.exists() and saved.stat().st_size > 0 and list(self.downloads.iterdir()) == [saved])
        shutil.move(saved, file)

    def save(self, file: str) -> None:
        self.press("save")
        self.collect(file)

    def copy(self, argument: str) -> None:
        """FROM,TO"""
        source, target = argument.split(",")
        shutil.copy(source, target)

    def serve(self, _: str) -> None:
        """Opens the page again, over plain http."""
        handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=str(self.page.parent))
        with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            self._load(f"http://{PLAIN_HOST}:{server.server_port}/{self.page.name}")
            server.shutdown()

    def phone(self, _: str) -> None:
        assert isinstance(self.browser, Chromium)
        self.browser.become_phone()
        self._load(self.page.as_uri())

    def shot(self, file: str) -> None:
        Path(file).write_bytes(self.browser.screenshot())


def main(name: str, page: Path, steps: list[str]) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile, tempfile.TemporaryDirectory() as downloads:
        browser: Browser = (Firefox if name == "firefox" else Chromium)(Path(profile), Path(downloads))
        with closing(browser):
            visitor: Visitor = Visitor(browser, page.resolve(), Path(downloads))
            for step in steps:
                verb, _, argument = step.partition("=")
                answer: str | None = getattr(visitor, verb)(argument)
                if answer is not None:
                    print(answer, flush=True)
            if errors := browser.run("return probes.errors"):
                sys.exit(str(errors))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), sys.argv[3:])
