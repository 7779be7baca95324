"""`make bench` runs every group; `make bench ARGS="engine tables"` runs those named."""

import sys

from benchmarks import classroom, engine, pages, player, tables

GROUPS = {
    "engine": engine.main,
    "tables": tables.main,
    "classroom": classroom.main,
    "classroom-release": classroom.beside_the_release,
    "pages": pages.main,
    "certifier": pages.certifier,
    "player": player.main,
    "player-memory": player.memory,
}

for name in sys.argv[1:] or GROUPS:
    print(f"\n{name}")
    GROUPS[name]()
