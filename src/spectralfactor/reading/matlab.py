"""Read the variables in a MATLAB .mat file.

scipy builds whatever a header describes. So the file is first unpacked within the limit, and each
header is held against the bytes that follow it.
"""

from __future__ import annotations

import io
import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from typing import Any

from spectralfactor.errors import InputError, LimitError
from spectralfactor.extras import require
from spectralfactor.messages import shown
from spectralfactor.reading.arrays import damage_refused, require_unpacked
from spectralfactor_invariants.limits import current_limits

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _SPARSE, _LAST_NUMERIC = 1, 2, 4, 5, 15
_COMPLEX = 0x800
_BYTES_AN_ARRAY = 256  # about what an empty one takes in memory
_RESAVE = "save it again with save(name, '-v7')"


def read_mat(data: bytes, picking: bool = False) -> dict[str, object]:
    """The variables by name, or the fields of the one structure that the file holds.

    A caller that is `picking` some of them gets those that can be read, and no error for the others.
    """
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"this is a MATLAB 7.3 (HDF5) file; {_RESAVE}")
    if data.startswith(b"# Created by Octave"):
        raise InputError(f"this is a file in Octave's own text format; {_RESAVE}")
    scipy_io = require("scipy.io", "scipy")
    with damage_refused(".mat"):
        if data.startswith(b"MATLAB"):
            data = _unpacked(data, picking)
        elif 0 not in data[:4]:  # the mark of version 4, which has neither compression nor nesting
            raise ValueError("it has no MATLAB header")
        found = {k: v for k, v in scipy_io.loadmat(io.BytesIO(data)).items() if not k.startswith("__")}
        if len(found) == 1 and isinstance(fields := _plain(*found.values()), dict):
            return fields
        return {name: _plain(value) for name, value in found.items()}


def _unpacked(data: bytes, picking: bool) -> bytes:
    order, limits = "<" if data[126:128] == b"IM" else ">", current_limits()
    whole = bytearray(data[:_HEADER])
    for kind, body in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            whole += zlib.decompressobj().decompress(body, max(limits.file_bytes - len(whole), 0) + 1)
        else:
            whole += struct.pack(f"{order}II", kind, len(body)) + body
        if len(whole) > limits.file_bytes:
            raise LimitError(f"the file is too long once unpacked, {limits.advice('file_bytes')}")
    kept, arrays = [data[:_HEADER]], 0
    for kind, body in _elements(memoryview(whole)[_HEADER:], order):
        with suppress(InputError) if picking else nullcontext():
            arrays += _check(kind, body, order, 1)
            require_unpacked(_BYTES_AN_ARRAY * arrays)
            kept.append(struct.pack(f"{order}II", kind, len(body)) + body)
    return b"".join(kept)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each data element."""
    start = seen = 0
    while start < len(data):
        seen += 1
        require_unpacked(_BYTES_AN_ARRAY * seen)
        kind, length = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # up to four bytes, packed into the tag
            yield kind & 0xFFFF, data[start + 4 : start + 8][: kind >> 16]
            length = 0
        elif start + 8 + length > len(data):
            raise ValueError("it is cut short")
        else:
            yield kind, data[start + 8 : start + 8 + length]
        start += 8 + length + (0 if kind == _COMPRESSED else -length % 8)


def _check(kind: int, body: memoryview, order: str, depth: int) -> int:
    """Refuse an array that is not as its header says. Returns the number of arrays in it, itself included."""
    if kind != _MATRIX or (depth > 1 and len(body) % 8):
        raise ValueError("an element is not an array")
    if not body:
        return 1
    if depth > 4:
        raise InputError("cells and structures are nested more deeply than any problem needs")
    (_, flags), *parts = _elements(body, order)
    (word,) = struct.unpack_from(f"{order}I", flags)
    group = word & 0xFF
    if group not in (_CELL, _STRUCT) and not _CHAR <= group <= _LAST_NUMERIC:
        raise InputError(
            "the file holds a MATLAB object, such as a tf or ss model; save the arrays of tfdata or ssdata"
        )
    shape = struct.unpack(f"{order}{len(parts[0][1]) // 4}i", parts[0][1])
    count, arrays = math.prod(max(abs(n), 1) for n in shape[:32]), 1
    require_unpacked(count)
    if not 2 <= len(shape) <= 32 or min(shape) < 0:
        raise ValueError("an array has no proper shape")
    if group in (_CELL, _STRUCT):
        expected, children = (2, parts[2:]) if group == _CELL else (4, parts[4:])
        fields = 1 if group == _CELL else len(parts[3][1]) // struct.unpack(f"{order}i", parts[2][1])[0]
        is_sound = len(children) == math.prod(shape) * fields and count <= len(body)
        for child in children:
            arrays += _check(*child, order, depth + 1)
            require_unpacked(_BYTES_AN_ARRAY * arrays)
    else:
        expected = (5 if group == _SPARSE else 3) + bool(word & _COMPLEX)
        is_sound = len(parts) == expected and (group == _SPARSE or math.prod(shape) <= len(parts[2][1]))
    if not is_sound or len(flags) != 8 or any(kind not in _DATA for kind, _ in parts[:expected]):
        raise ValueError("an array does not match its header")
    return arrays


def _plain(value: Any) -> Any:
    """Cells as lists, text as strings, and a structure as a dictionary."""
    if hasattr(value, "toarray"):
        require_unpacked(8 * math.prod(value.shape))
        if hasattr(value, "check_format"):
            value.check_format()
        return value.toarray()
    if value.dtype.names and value.size == 1:
        return {name: _plain(value[name].item()) for name in value.dtype.names}
    if value.dtype.kind == "U" and value.size == 1:
        return str(value.item())
    if value.dtype == object:
        if value.size == max(value.shape):
            return [_plain(cell) for cell in value.flat]
        return [[_plain(cell) for cell in row] for row in value]
    return value


def lag_first(value: Any, name: str) -> object:
    """A stack of matrices with the lag on the first axis. MATLAB puts it last, and scipy's savemat first."""
    if getattr(value, "ndim", 0) != 3 or value.dtype.kind not in "iuf" or not value.size:
        return value
    stacks = [stack for stack in (value.transpose(2, 0, 1), value) if stack.shape[1] == stack.shape[2]]
    if len(stacks) == 2 and not (stacks[0] == stacks[1]).all():
        pages = [stack[0].astype(float) for stack in stacks]
        stacks = [
            s for s, page in zip(stacks, pages) if not abs(page - page.T).max() > 1e-6 * abs(page).max()
        ]
        if len(stacks) != 1:
            raise InputError(
                f"{shown(name)} has three axes of one length, so it is ambiguous which is the lag; "
                "save a cell array of matrices, or add one more lag of zeros"
            )
    return stacks[0] if stacks else value.transpose(2, 0, 1)
