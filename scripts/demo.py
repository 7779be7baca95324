"""Makes the README's animation, docs/game.gif, by playing the card game."""

import io
import json
import tempfile
import time
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from acb_core import cli
from acb_core.learn import sections
from acb_core.support.locations import APP_ROOT
from scripts.harness import chromium

FRAME_MS, END_MS = 110, 3000
CARDS_HELD, HOLD_FRAMES, ACB_SPEED, MOST_FRAMES = 4, 8, 5, 200


def play(page: Page) -> list[Image.Image]:
    """A few cards by hand, and then ACB's whole game, on a clock that only moves between frames."""
    game, frames = page.locator("section[data-part=game]"), list[Image.Image]()

    def capture(count: int, speed: int = 1) -> None:
        for _ in range(count):
            page.clock.run_for(FRAME_MS * speed)
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))

    capture(4)
    truth = json.loads(sections.content())["game"]["deals"][0]["truth"]
    for card, picture in enumerate(truth[:CARDS_HELD], start=1):
        game.get_by_role("button", name=f"Card {card}", exact=True).hover()
        page.mouse.down()
        capture(HOLD_FRAMES, 4)
        page.mouse.up()
        page.keyboard.press("abc"[picture])
        capture(2)
    game.locator("[data-part=skip]").dispatch_event("click")
    while "ACB got" not in game.inner_text() and len(frames) < MOST_FRAMES:
        capture(1, ACB_SPEED)
    capture(3, ACB_SPEED)
    return frames


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        cli.main(["lessons", "--out", str(path := Path(folder) / "learn.html")])
        page = browser.new_page(viewport={"width": 1200, "height": 640})
        page.clock.install()
        page.goto(path.as_uri())
        page.clock.pause_at(time.time() + 5)
        frames = play(page)
    both = Image.new("RGB", (frames[0].width, 2 * frames[0].height))
    for row, frame in enumerate((frames[len(frames) // 4], frames[-1])):
        both.paste(frame, (0, row * frame.height))
    palette = both.quantize(96, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [*[FRAME_MS] * len(rest), END_MS]
    first.save(
        APP_ROOT / "docs/game.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
