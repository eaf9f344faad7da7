"""Read the arrays in a .npy or .npz file. Sizes are checked first, and nothing is unpickled."""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from spectralfactor.errors import InputError, SpectralFactorError
from spectralfactor.messages import at, shown
from spectralfactor_invariants.limits import current_limits


@contextmanager
def damage_refused(kind: str) -> Iterator[None]:
    """The readers of numpy, scipy and zipfile meet a damaged file with errors of many classes."""
    try:
        yield
    except SpectralFactorError:
        raise
    except Exception as error:
        raise InputError(f"this is not a readable {kind} file: {shown(str(error))}") from None


def require_unpacked(length: int) -> None:
    current_limits().require("file_bytes", length, "the number of bytes, once unpacked,")


def read_npy(data: bytes) -> Any:
    """The array, or the plain value if it has no axes."""
    import numpy

    form, stream = numpy.lib.format, io.BytesIO(data)
    with damage_refused(".npy"):
        read_header = (
            form.read_array_header_1_0 if form.read_magic(stream)[0] == 1 else form.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise InputError(
                "the array holds Python objects, which are never unpickled; save numbers or strings"
            )
        require_unpacked(math.prod(max(n, 1) for n in shape) * max(dtype.itemsize, 1))
        return numpy.load(io.BytesIO(data), allow_pickle=False)[()]


def read_npz(data: bytes) -> dict[str, object]:
    arrays: dict[str, object] = {}
    with damage_refused(".npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        require_unpacked(sum(member.file_size for member in members))
        for member in members:
            name = member.filename.removesuffix(".npy")
            if name == member.filename or member.compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise InputError(
                    "this is a zip archive, but not one from numpy.savez; save a spreadsheet as CSV"
                )
            if name in arrays:
                raise InputError(f"the key {shown(name)} comes twice")
            with at(shown(name)), archive.open(member) as stream:
                arrays[name] = read_npy(stream.read(member.file_size))
    return arrays
