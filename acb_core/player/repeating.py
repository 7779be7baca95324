"""The commands and the Python that repeat a run, or all the lanes of a race."""

from collections.abc import Sequence

from acb_core.player.rivals import AtDim, Rival, entrants, rivals_in
from acb_core.runs.setting import Setting, with_imports


def commands(setting: Setting, rivals: Sequence[Rival]) -> str:
    """One command for each lane. A race decides how long a method goes on if it cannot stop by
    itself, so a single run cannot repeat that lane.
    """
    if not rivals:
        return setting.command()
    return "\n".join(
        lane.command()
        if lane.method.entry.stops_itself
        else f"# {lane.method.title} does not stop by itself. The Python below repeats its lane."
        for lane in entrants(setting, rivals)
    )


def python(setting: Setting, rivals: Sequence[Rival]) -> str:
    if not rivals:
        return setting.python()
    lanes = entrants(setting, rivals)
    listed = "".join(
        f"    {repr(rival.key) if isinstance(rival, AtDim) else lane.method_code()},\n"
        for rival, lane in zip(rivals_in(lanes), lanes[1:], strict=True)
    )
    return with_imports(
        f"problem = {setting.problem_code()}\n"
        f"method = {setting.method_code()}\n"
        f"rivals = [\n{listed}]\n"
        f"race = acb_core.play(problem, method, seed={setting.seed}, against=rivals)\n"
        "race.save('race.html')\n"
    )
