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
from typing import Any

from spectralfactor.errors import InputError, LimitError
from spectralfactor.messages import shown
from spectralfactor.reading.arrays import damage_refused, require_unpacked
from spectralfactor.reading.keys import Cells, Unreadable
from spectralfactor_invariants.limits import current_limits

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _SPARSE, _LAST_NUMERIC, _OPAQUE = 1, 2, 4, 5, 15, 17
_REGIONS = ("poles", "zeros")
_COMPLEX = 0x800
_BYTES_AN_ARRAY = 256  # about what an empty one takes in memory
_RESAVE = "save it again with save(name, '-v7')"


def read_mat(data: bytes, notes: list[str] | None = None) -> dict[str, object]:
    """The variables by name. If there is one structure, its fields take its place.

    A variable that holds nothing is left out, and goes to `notes`. One that cannot be read is `Unreadable`.
    """
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"this is a MATLAB 7.3 (HDF5) file; {_RESAVE}")
    if data.startswith(b"# Created by Octave"):
        raise InputError(f"this is a file in Octave's own text format; {_RESAVE}")
    import scipy.io

    with damage_refused(".mat"):
        unread: dict[str, object] = {}
        if data.startswith(b"MATLAB"):
            data = _unpacked(data, unread)
        elif 0 not in data[:4]:  # the mark of version 4, which has neither compression nor nesting
            raise ValueError("it has no MATLAB header")
        loaded = scipy.io.loadmat(io.BytesIO(data))
        found = {name: _plain(value) for name, value in loaded.items() if not name.startswith("__")} | unread
    empty = _drop_empty(found)
    structures = [
        name for name, value in found.items() if isinstance(value, dict) and name.lower() not in _REGIONS
    ]
    if len(structures) == 1 and all(
        isinstance(v, str | dict | Unreadable) or k.lower() in ("dt", "ts") for k, v in found.items()
    ):
        fields: Any = found.pop(structures[0])
        if twice := fields.keys() & found.keys():
            raise InputError(f"the key {shown(min(twice))} comes twice")
        found |= fields
        empty += _drop_empty(found)
    if empty and notes is not None:
        notes.append(f"the empty {', '.join(map(shown, empty[:6]))}")
    return found


def _drop_empty(found: dict[str, Any]) -> list[str]:
    """A model with no states keeps its empty A, B and C."""
    is_model = {"A", "B", "C", "D"} <= set(map(str.upper, found))
    empty = [
        name
        for name, value in found.items()
        if (value == {} if isinstance(value, dict) else 0 in getattr(value, "shape", ()))
        and not (is_model and name.upper() in ("A", "B", "C"))
    ]
    for name in empty:
        del found[name]
    return empty


def _unpacked(data: bytes, unread: dict[str, object]) -> bytes:
    """The file without compression, and without the variables that go to `unread`."""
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
        try:
            arrays += _check(kind, body, order, 1)
            require_unpacked(_BYTES_AN_ARRAY * arrays)
            kept.append(struct.pack(f"{order}II", kind, len(body)) + body)
        except InputError as error:
            (_, flags), *parts = _elements(body, order)
            is_opaque = struct.unpack_from(f"{order}I", flags)[0] & 0xFF == _OPAQUE  # it has no dimensions
            if name := bytes(parts[0 if is_opaque else 1][1]).decode("latin-1"):
                unread[name] = Unreadable(str(error))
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
        raise InputError("has cells and structures nested more deeply than any problem needs")
    (_, flags), *parts = _elements(body, order)
    (word,) = struct.unpack_from(f"{order}I", flags)
    group = word & 0xFF
    if group not in (_CELL, _STRUCT) and not _CHAR <= group <= _LAST_NUMERIC:
        raise InputError(
            "holds a MATLAB object, which cannot be read. For a string, save char(name) or write "
            "'text' in single quotes; for a tf or ss model, save the arrays of tfdata or ssdata"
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
        if value.size == 1 and value.item() is None:  # a structure with no fields
            return {}
        is_flat = value.size == max(value.shape)
        cells = Cells(
            map(_plain, value.flat) if is_flat else ([_plain(cell) for cell in row] for row in value)
        )
        cells.shape = value.shape
        return cells
    return value
