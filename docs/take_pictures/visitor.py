"""A person at a browser, who may use only the labels that a walk-through names."""

import io
import re
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Locator, ViewportSize, expect

DOCS = Path(__file__).resolve().parents[1]
DESKTOP = ViewportSize(width=1100, height=800)
PHONE = ViewportSize(width=390, height=800)
# The first search on a machine also compiles the solver.
LONGEST_WAIT_MS = 300_000
STEP_WAIT_MS = 60_000
CHART_ANIMATION_MS = 1_200
MARGIN = 12
COLOURS = 256
LARGEST_PICTURE_BYTES = 100_000
CAPTION_HEIGHT = 22


class WalkThrough:
    """The text of a walk-through, against which each step is checked so that neither can change alone."""

    def __init__(self, path: Path) -> None:
        self.name, self.text = path.name, " ".join(path.read_text("utf-8").split())

    def require(self, words: str) -> None:
        if words not in self.text:
            raise SystemExit(f"{self.name} does not mention {words}, which this step uses.")


class Visitor:
    """One signed-in person. Each action fails unless its label is both on the page and in the walk-through."""

    def __init__(self, browser: Browser, text: WalkThrough, pictures: Path, viewport: ViewportSize = DESKTOP) -> None:
        self.browser, self.text, self.pictures = browser, text, pictures
        self.page = browser.new_context(viewport=viewport, locale="en-GB", reduced_motion="reduce").new_page()
        self.page.set_default_timeout(STEP_WAIT_MS)
        self.page.on("dialog", lambda dialog: dialog.accept())

    def on_a_phone(self) -> "Visitor":
        """Someone else, who is not signed in."""
        return Visitor(self.browser, self.text, self.pictures, PHONE)

    def press(self, label: str) -> None:
        """Follows the link or presses the button, and waits for the next page."""
        self.text.require(f"**{label}**")
        name = re.compile(rf"^{re.escape(label)}($| ?:)")
        target = self.page.get_by_role("link", name=name).or_(self.page.get_by_role("button", name=name))
        in_main = target.and_(self.page.locator("main *"))
        target.first.wait_for(timeout=LONGEST_WAIT_MS)
        with self.page.expect_navigation():
            (in_main if in_main.count() else target).first.click()

    def field(self, label: str) -> Locator:
        self.text.require(f"**{label}**")
        return self.page.get_by_label(label, exact=True).locator("visible=true").first

    def upload(self, label: str, sample: str) -> None:
        self.text.require(f"(samples/{sample})")
        self.field(label).set_input_files(DOCS / "samples" / sample)

    def see(self, words: str) -> None:
        expect(self.page.locator("main")).to_contain_text(words, timeout=LONGEST_WAIT_MS)

    def take_picture(self, name: str, first: str, last: str = "") -> None:
        """Saves the page from the top of one element to the foot of another, marked as generated data."""
        self.text.require(f"(pictures/{name}.png)")
        self.page.wait_for_load_state()
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.activeElement.blur()")
        if self.page.locator("[data-chart]").count():
            self.page.locator(last or first).first.scroll_into_view_if_needed()
            self.page.wait_for_timeout(CHART_ANIMATION_MS)
        self.page.evaluate("scrollTo(0, 0)")
        top, foot = (self.page.locator(selector).first.bounding_box() for selector in (first, last or first))
        if not top or not foot:
            raise SystemExit(f"Part of the picture {name} is not on the page.")
        whole = Image.open(io.BytesIO(self.page.screenshot(full_page=True))).convert("RGB")
        left = max(0, min(top["x"], foot["x"]) - MARGIN)
        right = min(whole.width, max(top["x"] + top["width"], foot["x"] + foot["width"]) + MARGIN)
        bottom = min(whole.height, foot["y"] + foot["height"] + MARGIN)
        path = self.pictures / f"{name}.png"
        picture = _with_caption(whole.crop((left, max(0, top["y"] - MARGIN), right, bottom)))
        picture.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)
        if path.stat().st_size > LARGEST_PICTURE_BYTES:
            raise SystemExit(f"The picture {name} is over {LARGEST_PICTURE_BYTES:,} bytes. Crop it.")


def _with_caption(picture: Image.Image) -> Image.Image:
    framed = Image.new("RGB", (picture.width, picture.height + CAPTION_HEIGHT), "#dce1e8")
    framed.paste(picture)
    place = (framed.width - MARGIN, framed.height - CAPTION_HEIGHT / 2)
    ImageDraw.Draw(framed).text(place, "Generated data", fill="#1b2430", anchor="rm", font_size=13)
    return framed
