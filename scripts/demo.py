"""Makes the README's animation, docs/player.gif, from the player itself."""

import io

from PIL import Image

from acb_core.support.locations import APP_ROOT
from scripts.harness import chromium, explorer, open_run, seek

DECISION_MS, ASSIGNMENT_MS, END_MS = 900, 250, 3500


def main() -> None:
    frames, durations = [], []
    with explorer() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        open_run(page, server.url)
        last = int(page.get_by_role("slider", name="Step").get_attribute("max") or 0)
        for step in range(1, last + 1):
            seek(page, step)
            page.get_by_role("slider", name="Step").blur()
            deciding = "SRI" in page.locator("[data-part=decisions-title]").inner_text()
            if deciding or (last - step) % 2 == 0:
                frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
                durations.append(
                    END_MS if step == last else DECISION_MS if deciding else ASSIGNMENT_MS
                )
    palette = frames[-1].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        APP_ROOT / "docs/player.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
