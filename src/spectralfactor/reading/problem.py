"""Read a problem from Python values or from a file."""

from __future__ import annotations

import os
from collections.abc import Mapping

from spectralfactor.algebra.continuous import core_of, time_of
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.models import ModelMatrix
from spectralfactor.algebra.regions import INSIDE
from spectralfactor.errors import InputError
from spectralfactor.messages import FilePath, at, file_name, shown
from spectralfactor.problems import bounded
from spectralfactor.problems.problem import Problem
from spectralfactor.reading.files import decode, parse_json, read_bytes
from spectralfactor.reading.matrices import read_matrix
from spectralfactor.reading.options import read_form, read_time
from spectralfactor.reading.problem_keys import UNNAMED, problem_keys, spectrum_from_keys, stated_time
from spectralfactor.reading.regions import read_region
from spectralfactor.reading.spectra import from_arma
from spectralfactor.reading.systems import is_process
from spectralfactor_invariants.limits import Limits, applied

_SUFFIXES = (".json", ".npy", ".npz", ".mat", ".csv", ".txt")


def as_problem(
    phi: object, poles: object = None, zeros: object = None, form: object = None, time: object = None
) -> Problem:
    """The problem that these arguments pose. None stands for a `Problem`'s own option, or the default."""
    if isinstance(phi, os.PathLike) or (isinstance(phi, str) and phi[-5:].lower().endswith(_SUFFIXES)):
        raise InputError("phi is a path; read the file with load(path)")
    given = phi if isinstance(phi, Problem) else Problem(Matrix.zero(0, 0))
    matrix = read_matrix(phi.phi if isinstance(phi, Problem) else phi, "phi", read_time(time))
    if is_process(phi):
        matrix = from_arma(phi)
    height, width = matrix.shape
    if height != width or not width:
        raise InputError(
            f"phi must be square, and is {height}x{width}; "
            'for lags or a known factor, use from_lags or from_factor, or the key "lags" or "factor"'
        )
    if not isinstance(matrix, ModelMatrix):
        bounded.require_order(core_of(matrix))
    kind = time_of(matrix)
    return Problem(
        matrix,
        given.poles if poles is None else read_region(poles, "poles", kind),
        given.zeros if zeros is None else read_region(zeros, "zeros", kind),
        given.form if form is None else read_form(form),
        given.repairs,
        given.reading,
    )


def problem_from_json(
    data: object, *, form: object = None, read_as: str | None = None, time: object = None
) -> Problem:
    """The problem in a JSON object, or in the named arrays of another file."""
    if not isinstance(data, Mapping):
        raise InputError(
            f'a problem is a JSON object such as {{"phi": [["2*z + 6 + 2/z"]]}}, not {shown(data)}'
        )
    return _posed(problem_keys(data, read_as), form, time)


def _posed(keys: dict[str, object], form: object, time: object) -> Problem:
    stated = read_form(keys.pop("form", "W*W"))
    chosen = stated if form is None else read_form(form)
    kind = stated_time(keys, time)
    regions = {name: keys.pop(name) for name in ("poles", "zeros") if name in keys}
    phi = spectrum_from_keys(keys, chosen, kind)
    poles, zeros = (read_region(regions.get(name, INSIDE), name, time_of(phi)) for name in ("poles", "zeros"))
    return as_problem(phi, poles, zeros, chosen)


def read_problem(
    path: FilePath, *, form: object = None, read_as: str | None = None, time: object = None
) -> Problem:
    """As `load`, under the limits in force. The kind of file is told from its contents."""
    data, name = read_bytes(path), file_name(path)
    suffix = os.path.splitext(name)[1].lower()
    with at(name):
        if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")) or suffix in (".npy", ".npz"):
            from spectralfactor.reading.arrays import read_npy, read_npz

            arrays = read_npz(data) if data.startswith(b"PK") else {UNNAMED: read_npy(data)}
            return _posed(problem_keys(arrays, read_as, arrays=True), form, time)
        if data.startswith((b"MATLAB 5", b"MATLAB 7")) or suffix == ".mat":
            from spectralfactor.reading.matlab import lag_first, read_mat

            keys = problem_keys(read_mat(data, picking=read_as is not None), read_as, arrays=True)
            return _posed({key: lag_first(value, key) for key, value in keys.items()}, form, time)
        text = decode(data)
        if suffix == ".json" or text.lstrip().startswith("{"):
            return problem_from_json(parse_json(text), form=form, read_as=read_as, time=time)
        return _posed(problem_keys(_from_text(text, read_as), None), form, time)


def _from_text(text: str, read_as: str | None) -> dict[str, object]:
    """A column of numbers holds lags, and any other text an expression for Phi."""
    from spectralfactor.reading.table import is_table, read_column

    if not text.strip():
        raise InputError("there is nothing to read")
    if "\0" in text or text.count("\ufffd") > len(text) // 4:
        raise InputError("this is not text, nor a .npy, .npz or .mat file")
    if is_table(text):
        return {read_as or "lags": read_column(text)}
    lines = ("" if line.lstrip().startswith(("#", "%")) else line for line in text.split("\n"))
    return {read_as or "phi": "\n".join(lines).strip()}


def load(
    path: FilePath,
    *,
    form: str | None = None,
    read_as: str | None = None,
    time: str | None = None,
    limits: Limits | None = None,
) -> Problem:
    """The problem in a JSON, .npy, .npz, .mat, CSV or text file, for `factorize`. Its `phi` is the spectrum.

    `form` takes the place of the file's. It also says whether a factor G in the file means G* G or G G*.
    `read_as` says what a bare array is, as in "filter", or which variables to read, as in "lags=acov".
    """
    if not isinstance(read_as, str | None):
        raise InputError(f'read_as must be text such as "lags" or "lags=acov", not {shown(read_as)}')
    with applied(limits):
        return read_problem(path, form=form, read_as=read_as, time=time)
