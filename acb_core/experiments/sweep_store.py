"""Keeps a sweep's finished points on disk, whatever happens to the process or to its file."""

import warnings
from collections.abc import Collection
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from acb_core.experiments import sweep_file
from acb_core.experiments.sweep_file import Row
from acb_core.support.errors import InputError
from acb_core.support.held_file import HeldFile
from acb_core.support.phrases import counted, quoted

Key = tuple[str, ...]


def key_of(row: Row) -> Key:
    return tuple(row[column] for column in sweep_file.SETTING_COLUMNS)


class Store:
    """A sweep's rows. While its file is locked, as by Excel, they go to a spare file beside it."""

    def __init__(self, path: Path | None, overwrite: bool) -> None:
        self.rows: dict[Key, Row] = {}
        self.name = quoted(path.name) if path else ""
        self._overwriting = overwrite
        self._files: list[HeldFile] = []
        self._saved_in: HeldFile | None = None
        if path and path.suffix.lower() in (".xlsx", ".xls"):
            raise InputError("A sweep is saved as CSV: name a .csv file.")
        with ExitStack() as opened:
            for place in [path, path.with_name(f"{path.stem}.pending.csv")] if path else []:
                self._files.append(file := opened.enter_context(closing(HeldFile(place))))
                if overwrite:
                    file.accept(file.stamp())
                elif file.changed:
                    self._take_in(file)
                    self._saved_in = file
            self._opened = opened.pop_all()
        self._saved = set(self.rows)

    def add(self, row: Row) -> None:
        self.rows[key_of(row)] = row
        self._save()

    def finish(self) -> None:
        """Try the file itself once more, and warn if the points are not in it."""
        if not self._files:
            return
        if self._saved_in is self._files[0] and self._complete and not self._saved_in.changed:
            return
        if failure := self._save():
            advice = "The points are not all saved."
            if self._saved_in and self._complete:
                advice = (
                    f"The points are in {self._saved_in.name}: close the file or move it away, "
                    "and run the same sweep again."
                )
            warnings.warn(f"{failure} {advice}", stacklevel=3)

    def close(self) -> None:
        self._opened.close()

    def how_to_resume(self, wanted: Collection[Key]) -> str:
        """The end of the message for a sweep that stops early: what is saved, and what to do."""
        if not self._files:
            return "and nothing was saved: run it again with --out FILE.csv, so that it can resume."
        name = (self._saved_in or self._files[0]).name
        flag = " without --overwrite" if self._overwriting else ""
        return (
            f"with {len(self._saved.intersection(wanted))} of {counted(len(wanted), 'point')} "
            f"saved in {name}: run the same sweep{flag} to resume."
        )

    @property
    def _complete(self) -> bool:
        return len(self._saved) == len(self.rows)

    def _take_in(self, file: HeldFile) -> None:
        """Keep the points that the file holds, whoever wrote them."""
        content, stamp = file.read()
        self.rows = {key_of(row): row for row in sweep_file.parse(content, file.name)} | self.rows
        file.accept(stamp)

    def _save(self) -> str:
        """Returns why the file itself could not be written, if it could not."""
        failure = ""
        for file in self._files:
            try:
                if file.changed:
                    self._take_in(file)
                file.replace(sweep_file.to_csv(self.rows.values()).encode())
            except InputError as error:
                failure = failure or str(error)
                continue
            spare = self._files[1]
            if not failure and self._saved_in is spare and not spare.changed:
                with suppress(OSError):
                    spare.path.unlink()
            self._saved_in, self._saved = file, set(self.rows)
            break
        return failure
