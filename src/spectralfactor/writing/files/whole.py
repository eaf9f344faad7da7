"""The one place that writes a file."""

from __future__ import annotations

import os
import stat
from contextlib import suppress

from spectralfactor.errors import InputError
from spectralfactor.messages import FilePath, file_name


def write_whole(path: FilePath, data: bytes) -> None:
    """Write a file whole or not at all. An old file keeps its permissions, and a link its target."""
    name = file_name(path)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            _replace(os.path.realpath(path), data, mode)
        else:  # a pipe or a device must not be replaced
            with open(path, "wb") as stream:
                stream.write(data)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {name}: {getattr(error, 'strerror', None) or error}") from None


def _replace(target: str, data: bytes, mode: int | None) -> None:
    scratch = os.path.join(os.path.dirname(target), f".spectralfactor-{os.urandom(8).hex()}")
    try:
        with open(scratch, "xb") as stream:
            if mode is not None:
                os.chmod(scratch, stat.S_IMODE(mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch, target)
    finally:
        with suppress(OSError):
            os.unlink(scratch)
