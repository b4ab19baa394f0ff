"""What a person does on the page."""

import re
from contextlib import suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as Timeout
from playwright.sync_api import expect


class Visitor:
    def __init__(self, browser, address, patience):
        # What a browser leaves of a screen of 1366 by 768.
        self.page = page = browser.new_page(viewport={"width": 1366, "height": 657})
        self.faults = []
        page.set_default_timeout(patience * 1000)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", lambda m: "Security Policy" in m.text and self.faults.append(m.text))
        own = (address, "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        page.goto(address)
        self.editor = page.locator("#text textarea")
        # The editor loads after the page, and a text typed before the first would be replaced.
        page.locator("#badge button", has_not_text="Checking").wait_for()
        self.editor.wait_for()

    def sees(self, place, text):
        found = self.page.locator(place)
        with suppress(Timeout):  # This looks more often than `expect`, which explains better.
            found.filter(has_text=text).first.wait_for(state="attached", timeout=5000)
        expect(found).to_contain_text(text)

    def holds(self, part):
        expect(self.editor).to_have_value(re.compile(re.escape(part)))

    def finds(self, fields):
        for label, value in fields.items():
            expect(self.field(label)).to_have_value(value)

    def drag(self, name, to):
        """To a node, or by so many pixels."""
        start = self.centre(name)
        end = self.centre(to) if isinstance(to, str) else (start[0] + to[0], start[1] + to[1])
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()

    def centre(self, name):
        box = self.button(name).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def counts(self, place, number):
        expect(self.page.locator(place)).to_have_count(number)

    def proved(self):
        self.sees("#badge", "proved equivalent")

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def unfold(self, title):
        self.page.locator("summary:visible", has_text=title).click()

    def field(self, label):
        """Whose label starts so."""
        named = self.page.get_by_label(re.compile(rf"^\s*{re.escape(label)}"))
        return named.and_(self.page.locator(":is(input, select, textarea):visible")).first

    def fill(self, fields):
        for label, value in fields.items():
            field = self.field(label)
            is_choice = field.evaluate("control => control.tagName") == "SELECT"
            field.select_option(value) if is_choice else field.fill(value)

    def form(self, opener, fields=None, action="Apply", asked=None):
        """`asked` is part of what the page must first point out. With no opener it is open."""
        if opener:
            self.press(opener)
        self.fill(fields or {})
        self.press(action)
        if asked:
            self.sees("dialog .question", asked)
            self.press("Go ahead")
        self.page.locator("dialog").wait_for(state="detached")

    def open_example(self, name):
        self.page.once("dialog", lambda question: question.accept())
        self.form("Open…", {"Or an example": name}, "Open")
        self.sees("#file-name", name)

    def paste(self, label, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.field(label).focus()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")

    def rows(self, place):
        rows = self.page.locator(f"{place} table").first.locator("tbody tr")
        return [row.locator("th, td").all_inner_texts() for row in rows.all()]

    def download(self, control):
        with self.page.expect_download() as coming:
            control.click()
        return coming.value.suggested_filename, Path(coming.value.path()).read_bytes()
