"""The lessons of assets/lessons.toml."""

import tomllib
from dataclasses import dataclass

from acb_core.player.rivals import Rival, every_rival
from acb_core.runs.setting import BY_KEY, Setting
from acb_core.support.locations import ASSETS


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    question: str
    watch: str
    point: str
    controls: dict[str, object]
    """The settings, under their keys in a link. All other settings take their defaults."""
    page: str = "run"
    tally: bool = False
    in_learn: bool = True
    """Whether Learn lists it. A lesson that is not listed opens from a link, or with Next."""

    @property
    def rivals(self) -> list[Rival]:
        keys = str(self.controls.get("race", "")).split(",")
        return [every_rival()[key] for key in keys if key]

    @property
    def setting(self) -> Setting:
        known = {key: value for key, value in self.controls.items() if key in BY_KEY}
        return Setting.build({BY_KEY[key].name: value for key, value in known.items()})

    @property
    def query(self) -> dict[str, str]:
        return {key: str(value) for key, value in self.controls.items()} | {"lesson": self.name}


LESSONS = {
    name: Lesson(name, **fields)
    for name, fields in tomllib.loads((ASSETS / "lessons.toml").read_text(encoding="utf-8")).items()
}
