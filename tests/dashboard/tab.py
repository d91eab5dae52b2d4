"""A browser tab, worked as a person would."""

from playwright.sync_api import Error, expect

from tests.towns import at

MAP_VIEW = "document.querySelector('.map-view').view"
expect.set_options(timeout=60_000)


class Tab:
    def __init__(self, page, url):
        self.page, self.faults, self._url, self.sent = page, [], url, 0
        own = (url, url.replace("http", "ws"), "data:", "blob:")

        def check(asked):
            if not asked.url.startswith(own):
                self.faults.append(asked.url)

        def count(_):
            self.sent += 1

        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        page.on("request", check)
        page.on("websocket", lambda socket: (check(socket), socket.on("framesent", count)))

    def go(self, address):
        self.page.goto(self._url + address)
        self.page.wait_for_selector(".map-view .clock:not(:empty), p.title")
        return self.settle()

    def settle(self):
        """Until the server has been quiet a while, as one run of a page may start another."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
              const quiet = document.querySelector("[data-test-script-state=notRunning]");
              if (!quiet) busyAt = performance.now();
              return performance.now() - busyAt > 500;
            }"""
        )
        return self

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).last.click()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label, exact=True)
        wanted = self.page.get_by_role("option", name=option).first
        box.fill(option[:-1])
        try:
            wanted.click(timeout=10_000)
        except Error:  # the list closes if the page scrolls or is redrawn meanwhile
            self.settle()
            box.clear()
            box.press_sequentially(option[:-1])
            wanted.click()
        return self.settle()

    def fill(self, label, value):
        self.page.get_by_label(label, exact=True).first.fill(str(value))
        self.page.keyboard.press("Tab")
        return self.settle()

    def click_map(self, x, y=0):
        """In the town's metres."""
        place = at(x, y)
        self.page.wait_for_selector(".map-view .clock:not(:empty)")
        left, top = self.page.evaluate(f"p => {MAP_VIEW}.boards[0].project([p.lon, p.lat])", place)
        self.page.locator(".ground").first.click(position={"x": left, "y": top})
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).click()
        return download.value

    def sees(self, words, where="body"):
        expect(self.page.locator(where).first).to_contain_text(words)

    def figure(self, name):
        return self.page.locator(f"[data-figure={name}] strong").all_inner_texts()

    def map_view(self, expression):
        return self.page.evaluate(f"{MAP_VIEW}.{expression}")

    def map_picture(self):
        return self.page.locator(".overlay").first.evaluate("canvas => canvas.toDataURL()")
