"""Makes the README's animation, docs/player.gif, from the player itself."""

import io
import time

from PIL import Image

from acb_core.support.locations import APP_ROOT
from scripts.harness import chromium, explorer, open_run

ADDRESS = "?arms=40&groups=4&dim=50&step=0"
FRAME_MS, END_MS = 80, 2500
SRI_SPEED, ADC_SPEED = 1.7, 2.6


def main() -> None:
    frames: list[Image.Image] = []
    with explorer() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 660})
        page.clock.install()
        player = open_run(page, server.url + ADDRESS)
        page.clock.pause_at(time.time() + 5)
        page.keyboard.press("Space")
        while not frames or player.get_attribute("data-moving") is not None:
            sorting = "SRI" not in str(
                page.locator("[data-part=scrub]").get_attribute("aria-valuetext")
            )
            page.clock.run_for(round(FRAME_MS * (ADC_SPEED if sorting else SRI_SPEED)))
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    both = Image.new("RGB", (frames[0].width, 2 * frames[0].height))
    for row, frame in enumerate((frames[len(frames) // 4], frames[-1])):
        both.paste(frame, (0, row * frame.height))
    palette = both.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [*[FRAME_MS] * len(rest), END_MS]
    first.save(
        APP_ROOT / "docs/player.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
