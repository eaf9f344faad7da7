"""Whether doubles can hold W."""

from __future__ import annotations

from spectralfactor.algebra.scaled import Scaled
from spectralfactor.crosscheck.judge.candidate import Formula
from spectralfactor.crosscheck.judge.check import judge
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.errors import ExportError
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.writing.export.doubles import entries


def doubles_can_pass(reference: Reference) -> bool:
    """Whether W, correctly rounded to doubles, is accepted."""
    if not reference.rank:
        return True
    try:
        rows = [[{"num": a, "den": b} for a, b in zip(*row)] for row in zip(*entries(reference.W))]
    except ExportError:
        return False
    return judge(reference, Formula(Scaled.of(to_matrix(rows))), brief=True).ok
