import json
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


class Browser(webdriver.Chrome):
    _untouched = None

    def _resize(self, width):
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def show(self, page, width=1440):
        self._untouched = None
        self.get("about:blank")
        self._resize(width)
        self.get_log("browser"), self.get_log("performance")
        self.get(page.as_uri())

    def look_at(self, page, width=1440):
        """For a test that changes nothing, and so can share a page that is slow to load."""
        if page == self._untouched:
            self._resize(width)
        else:
            self.show(page, width)
        self._untouched = page

    def one(self, selector):
        return self.find_element("css selector", selector)

    def texts(self, selector):
        """Of the elements that a reader can see."""
        return self.execute_script(
            """return [...document.querySelectorAll(arguments[0])]
                .filter(each => each.checkVisibility())
                .map(each => (each.innerText ?? each.textContent).split("\\n")[0].trim())""",
            selector,
        )

    def requests(self):
        events = (json.loads(each["message"])["message"] for each in self.get_log("performance"))
        sent = (each for each in events if each["method"] == "Network.requestWillBeSent")
        return [each["params"]["request"]["url"] for each in sent]


@pytest.fixture(scope="session")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "these tests need Debian's chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # Chromium's sandbox does not start as root, which is how containers run tests.
    for flag in ("headless=new", "no-sandbox", "disable-gpu", "disable-dev-shm-usage"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with Browser(options, Service(driver)) as started:
        started.set_script_timeout(300)  # a busy machine is slow to unfold the whole study
        yield started
