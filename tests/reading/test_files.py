"""Bytes, JSON, and files that are written whole."""

import os

import pytest

from spectralfactor import InputError, LimitError, Limits
from spectralfactor.reading.files import parse_json, read_bytes, read_json
from spectralfactor.writing.files.whole import write_whole
from spectralfactor_invariants.limits import applied


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings(tmp_path, mark, encoding):
    path = tmp_path / "a.json"
    path.write_bytes(f'{mark}{{"a":\r\n["z⁻¹", 0.10, 1e400, 7]}}\r\n'.encode(encoding))
    assert read_json(path) == {"a": ["z⁻¹", "0.10", "1e400", 7]}


def test_long_integers_and_brackets_in_strings():
    assert parse_json("-1" + "0" * 10_000) == -(10**10_000)
    assert parse_json('"\\"' + "[" * 500 + '"') == '"' + "[" * 500


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ('{"a": 1,\n "b" 2}', InputError, "line 2, column 6"),
        ('{"a": 1, "a": 2}', InputError, '"a" comes twice'),
        (" ", InputError, "nothing to read"),
        ("[" * 100_000, LimitError, "nesting="),
        ("1" * 30_000, LimitError, "coefficient_digits="),
    ],
    ids=range(5),
)
def test_bad_json(text, error, message):
    with pytest.raises(error, match=message):
        parse_json(text)


def test_unreadable_and_long_files(tmp_path):
    for path in (tmp_path / "missing", tmp_path, "a\0b", 0):
        with pytest.raises(InputError):
            read_bytes(path)
    (tmp_path / "long").write_bytes(b"1" * 101)
    with applied(Limits(file_bytes=100)), pytest.raises(LimitError, match="file_bytes=100"):
        read_bytes(tmp_path / "long")


def test_permissions_are_ordinary_or_kept_and_a_link_is_followed(tmp_path):
    plain, ours, link = (tmp_path / name for name in ("plain", "ours", "link"))
    plain.write_bytes(b"")
    write_whole(ours, b"one")
    assert ours.stat().st_mode == plain.stat().st_mode
    ours.chmod(0o640)
    link.symlink_to(ours)
    write_whole(link, b"two")
    assert (ours.read_bytes(), ours.stat().st_mode & 0o777, link.is_symlink()) == (b"two", 0o640, True)


@pytest.mark.parametrize(
    ("failure", "seen"), [(OSError(28, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure, seen):
    def fail(_):
        raise failure

    path = tmp_path / "result.json"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        write_whole(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_place_that_cannot_be_written(tmp_path):
    for path in (tmp_path / "no" / "file", tmp_path):
        with pytest.raises(InputError, match="cannot write"):
            write_whole(path, b"")
    assert not list(tmp_path.iterdir())
