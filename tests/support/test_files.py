import fcntl
import os
import stat
import sys
from pathlib import Path

from acb_core.support import files


def test_a_replaced_file_keeps_its_permissions_and_its_link(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    files.write(link, b"new")
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode)) == ("new", 0o640)
    assert link.is_symlink()


def test_the_file_is_synced_before_the_rename_and_its_folder_after(tmp_path, monkeypatch):
    done, replace = [], Path.replace

    def fsync(descriptor):
        status = os.fstat(descriptor)
        done.append("folder" if stat.S_ISDIR(status.st_mode) else status.st_size)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(Path, "replace", lambda *paths: done.append("rename") or replace(*paths))
    files.write(tmp_path / "a.csv", b"12345")
    assert done == [5, "rename", "folder"]


def test_macos_is_asked_to_empty_the_cache_of_the_disk(monkeypatch):
    calls = []
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda *call: calls.append(call))
    files.sync(7)
    assert calls == [(7, 51)]
