"""Short names that many tests use."""

from types import SimpleNamespace

import pytest

from spectralfactor.algebra.scaled import Scaled
from spectralfactor.errors import InvariantError
from spectralfactor.ledger import Ledger
from spectralfactor.lemmas.placement import place
from spectralfactor.lemmas.spectrum import analyse
from spectralfactor.reading.matrices import to_matrix as M
from spectralfactor.reading.regions import read_region
from spectralfactor.theorems.exact import factor_exactly

PAPER_PHI = M(
    [
        ["(-2*z + 6 - 2/z)/(-2*z + 5 - 2/z)", "z - 1", "z - 1"],
        ["1/z - 1", "-z + 2 - 1/z", "-z + 2 - 1/z"],
        ["1/z - 1", "-z + 2 - 1/z", "-z + 2 - 1/z"],
    ]
)


def R(text):
    return M(text)[0, 0]


def P(text):
    return R(text).num


def S(text):
    return Scaled.of(M(text))


def gram(text):
    return M(text).star() @ M(text)


def placed(phi, poles="inside", zeros="inside"):
    return place(analyse(phi), read_region(poles, "poles"), read_region(zeros, "zeros"))


def exact(phi, poles="inside", zeros="inside"):
    return factor_exactly(placed(phi, poles, zeros), Ledger(enabled=False))


class changed(SimpleNamespace):
    """A witness that is like another, but for some attributes."""

    def __init__(self, original, **changes):
        super().__init__(_original=original, **changes)

    def __getattr__(self, name):
        return getattr(self._original, name)


def rejects(checker, witness, claim, clause):
    """The checker must refuse the witness, and name this claim and a clause that starts so."""
    with pytest.raises(InvariantError) as caught:
        checker(witness)
    assert caught.value.claim == claim
    assert caught.value.clause.startswith(clause), caught.value.clause
