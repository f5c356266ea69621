"""Headless Chromium and Firefox, behind the few WebDriver commands that export_web_browser.py needs."""
# Selenium 4.8 leaves some of its own functions without types.
# mypy: allow-untyped-calls
import base64
import json
import os
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Callable

from selenium.webdriver import Chrome, ChromeOptions
from selenium.webdriver.chrome.service import Service

Json = dict[str, Any]

# Both browsers take this name for 127.0.0.1, but do not trust it as they do localhost.
PLAIN_HOST: str = "page.test"


def wait_until(is_done: Callable[[], object]) -> None:
    deadline: float = time.monotonic() + 120
    while not is_done():
        if time.monotonic() > deadline:
            raise TimeoutError("the browser did not answer")
        time.sleep(0.05)


class Browser(ABC):
    @abstractmethod
    def visit(self, address: str) -> None: ...

    @abstractmethod
    def run(self, script: str, *arguments: object) -> Any: ...

    @abstractmethod
    def act(self, device: Json) -> None: ...

    @abstractmethod
    def choose_file(self, file: Path) -> None: ...

    @abstractmethod
    def screenshot(self) -> bytes: ...

    @abstractmethod
    def close(self) -> None: ...

    def use_key(self, key: str, *moves: str) -> None:
        self.act({"type": "key", "id": "keys", "actions": [{"type": move, "value": key} for move in moves]})

    def repeat_space(self) -> None:
        self.use_key(" ", "keyDown")


class Chromium(Browser):
    FLAGS: list[str] = [
        "--headless=new", "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking",
        "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run", "--window-size=1100,1000",
        "--no-proxy-server", f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND",
        "--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream",
    ]

    def __init__(self, profile: Path, downloads: Path) -> None:
        options: ChromeOptions = ChromeOptions()
        for flag in [*self.FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver: Chrome = Chrome(service=Service("/usr/bin/chromedriver"), options=options)
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(downloads)})

    def visit(self, address: str) -> None:
        self.driver.get(address)

    def run(self, script: str, *arguments: object) -> Any:
        return self.driver.execute_script(script, *arguments)

    def act(self, device: Json) -> None:
        self.driver.execute("actions", {"actions": [device]})

    def choose_file(self, file: Path) -> None:
        self.driver.find_element("css selector", "input[type=file]").send_keys(str(file))

    def screenshot(self) -> bytes:
        return self.driver.get_screenshot_as_png()

    def repeat_space(self) -> None:
        """ChromeDriver would send a fresh press."""
        self.driver.execute_cdp_cmd("Input.dispatchKeyEvent",
                                    {"type": "keyDown", "key": " ", "code": "Space", "text": " ", "autoRepeat": True})

    def become_phone(self) -> None:
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                    {"width": 360, "height": 640, "deviceScaleFactor": 1, "mobile": True})
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def close(self) -> None:
        errors: list[Json] = self.driver.get_log("browser")
        self.driver.quit()
        if errors:
            raise RuntimeError(errors)


class Firefox(Browser):
    """Debian has no geckodriver, so this speaks Firefox's own Marionette: each message is LENGTH:JSON.

    Its audio starts only if ALSA has a default card.
    """

    PREFERENCES: Json = {
        "marionette.port": 0, "browser.download.folderList": 2, "browser.download.alwaysOpenPanel": False,
        "media.navigator.streams.fake": True, "media.navigator.permission.disabled": True,
        "media.cubeb.backend": "alsa", "media.cubeb.sandbox": False, "security.sandbox.content.level": 0,
        # No network, but for the test's own server.
        "network.dns.localDomains": PLAIN_HOST, "network.proxy.type": 0,
        "network.trr.mode": 5, "dom.security.https_first": False, "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False, "services.settings.server": "data:,", "dom.push.enabled": False,
        "app.normandy.enabled": False, "datareporting.policy.dataSubmissionEnabled": False,
        "datareporting.healthreport.uploadEnabled": False, "browser.region.network.url": "",
        "browser.newtabpage.enabled": False, "browser.safebrowsing.update.enabled": False,
        "extensions.update.enabled": False, "media.gmp-manager.updateEnabled": False,
    }

    def __init__(self, profile: Path, downloads: Path) -> None:
        preferences: Json = {**self.PREFERENCES, "browser.download.dir": str(downloads)}
        (profile / "user.js").write_text(
            "".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()))
        self.process: subprocess.Popen[bytes] = subprocess.Popen(
            ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", str(profile)],
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            env={**os.environ, "HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"})
        try:
            port: Path = profile / "MarionetteActivePort"
            wait_until(lambda: port.exists() and port.read_text())
            self.stream = socket.create_connection(("127.0.0.1", int(port.read_text())), 120).makefile("rwb")
            self.receive()
            self.send("NewSession")
        except OSError:
            self.close()
            raise

    def receive(self) -> Any:
        length: bytes = b""
        while (byte := self.stream.read(1)).isdigit():
            length += byte
        return json.loads(self.stream.read(int(length)))

    def send(self, command: str, **parameters: object) -> Any:
        message: bytes = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        if error:
            raise RuntimeError(error)
        return result.get("value")

    def visit(self, address: str) -> None:
        self.send("Navigate", url=address)

    def run(self, script: str, *arguments: object) -> Any:
        return self.send("ExecuteScript", script=script, args=arguments)

    def act(self, device: Json) -> None:
        self.send("PerformActions", actions=[device])

    def choose_file(self, file: Path) -> None:
        [element] = self.send("FindElement", using="css selector", value="input[type=file]").values()
        self.send("ElementSendKeys", id=element, text=str(file))

    def screenshot(self) -> bytes:
        return base64.b64decode(self.send("TakeScreenshot", full=False))

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()
