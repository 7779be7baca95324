"""Keeps a sweep's finished points on disk, whatever happens to the process or to its file."""

import warnings
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from acb_core.experiments import sweep_file
from acb_core.experiments.sweep_file import Row
from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, quoted

Key = tuple[str, ...]


def key_of(row: Row) -> Key:
    return tuple(row[column] for column in sweep_file.SETTING_COLUMNS)


class Store:
    """While the file cannot be replaced, as when Excel has it open, a spare beside it is used."""

    def __init__(self, path: Path | None, overwrite: bool) -> None:
        self.rows: dict[Key, Row] = {}
        self.name = quoted(path.name) if path else ""
        self._places = [path, path.with_name(f"{path.stem}.pending.csv")] if path else []
        self._overwriting = overwrite
        if path:
            files.check_writable(path)
            if path.suffix.lower() in (".xlsx", ".xls"):
                raise InputError("A sweep is saved as CSV: name a .csv file.")
        self._saved_in: Path | None = None
        for place in self._places:
            if place.exists() and not overwrite:
                self.rows |= {key_of(row): row for row in sweep_file.read_rows(place)}
                self._saved_in = place
        self._saved = set(self.rows)

    def add(self, row: Row) -> None:
        self.rows[key_of(row)] = row
        self._save()

    def close(self) -> None:
        """Try the file itself once more, and warn if the points are not in it."""
        if not self._places or (self._saved_in == self._places[0] and self._complete):
            return
        if failure := self._save():
            sequel = "The points are not all saved."
            if self._saved_in and self._complete:
                sequel = (
                    f"The points are in {quoted(self._saved_in.name, 200)}: close the file, and "
                    "run the same sweep to move them."
                )
            warnings.warn(f"{failure} {sequel}", stacklevel=3)

    def prospects(self, wanted: Collection[Key]) -> str:
        """For a sweep that ends early: the rest of a sentence, on what is saved and what to do."""
        if not self._places:
            return "and nothing was saved: run it again with --out FILE.csv, so that it can resume."
        name = quoted((self._saved_in or self._places[0]).name, 200)
        return (
            f"with {len(self._saved.intersection(wanted))} of {counted(len(wanted), 'point')} "
            f"saved in {name}: run the same sweep{' without --overwrite' * self._overwriting} "
            "to resume."
        )

    @property
    def _complete(self) -> bool:
        return len(self._saved) == len(self.rows)

    def _save(self) -> str:
        """Returns why the file itself could not be written, if it could not."""
        failure = ""
        for place in self._places:
            try:
                files.write(place, sweep_file.to_csv(self.rows.values()).encode())
            except InputError as error:
                failure = failure or str(error)
                continue
            if not failure and self._saved_in not in (None, place):
                with suppress(OSError):
                    self._places[1].unlink()
            self._saved_in, self._saved = place, set(self.rows)
            break
        return failure
