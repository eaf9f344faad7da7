"""Replay the paper's example, and match each matrix that it prints."""

from flint import fmpq

import spectralfactor as sf
from spectralfactor import paper
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.smith import SmithMcMillan
from spectralfactor.ledger import Ledger
from spectralfactor.theorems.exact import factor_exactly
from spectralfactor.theorems.factor_psi import lower_degrees, take_root
from tests.helpers import PAPER_PHI, M, placed

# The paper does not print C and F. These give the matrices that it does print.
c1, c2 = "-z^3 + 7/2*z^2 - 7/2*z + 1", "-9/2*z^2 + 55/4*z - 39/4"
f = "-9/2*z^5 + 73/4*z^4 - 47/2*z^3 + 39/4*z^2 + z - 1"
C = M([["z^3 - 3*z^2 + z", "9/2*z^2 - 23/2*z - 1/2"], [c1, c2], [c1, c2]])
F = M([["1", f, f], ["0", "1", "1"]])
D = M("[1/(z*(z - 2)*(z - 1/2)), 0; 0, z*(z - 1)^2]")
SMITH = SmithMcMillan(PAPER_PHI, C, D, F, paper.l_unimodularity(C).inverse, paper.l_unimodularity(F).inverse)


def symmetric(upper_right, lower_right):
    """Each printed Psi before the last has the same first entry."""
    b = M(upper_right)[0, 0]
    return Matrix.of([[M("-1/2*z + 3/2 - 1/2*z^(-1)")[0, 0], b], [b.star(), M(lower_right)[0, 0]]])


PSI = [
    symmetric(
        "-9/4*z^3 + 25/2*z^2 - 43/2*z + 43/4 + 1/2*z^(-1)",
        "9/4*(z^3 + z^(-3)) + 341/8*(z^2 + z^(-2)) - 1747/8*(z + 1/z) + 2780/8",
    ),
    # Printed with 973/4 and 2123/4: see test_errata.py.
    symmetric("23/4*z^2 - 77/4*z + 43/4 + 1/2*z^(-1)", "-23/4*(z^2 + z^(-2)) - 973/8*(z + 1/z) + 2123/8"),
    symmetric("-2*z + 5 + 1/2*z^(-1)", "2*z + 21 + 2/z"),
    symmetric("-1 + 5/2*z^(-1)", "5"),
    M("[1/4, -1; -1, 5]"),
]
W = M("[-1/z, 1/z - 1, 1/z - 1; 1/(2*z - 1), 0, 0]")


def replay():
    return factor_exactly(placed(PAPER_PHI, "inside", "outside"), Ledger(enabled=True), SMITH).steps


def test_steps_1_to_3():
    steps = replay()
    assert paper.smith_mcmillan(PAPER_PHI).D == D
    assert steps.Lambda == M("[1/(z*(z - 1/2)), 0; 0, 1]")
    assert steps.Theta == M("[1, 0; 0, z - 1]")
    assert steps.Sigma == M("[-1/(2*z^2), 0; 0, -z^2]")
    assert steps.Psi == PSI[0]


def test_step_4():
    iterations = replay().iterations
    assert iterations[0].leading.hc == M("[-1/2, -9/4; 1/2, 9/4]")
    assert [it.leading.v[0] / it.leading.v[1] for it in iterations] == [fmpq(9, -2), fmpq(23, 2), -4, -2]
    assert [it.p + 1 for it in iterations] == [2, 2, 2, 1]
    printed = ["[1, -9/2*z^2; 0, 1]", "[1, 23/2*z; 0, 1]", "[1, -4; 0, 1]", "[1, 0; -1/2*z, 1]"]
    assert [it.Omega_inverse for it in iterations] == list(map(M, printed))
    assert [it.Psi_next for it in iterations] == PSI[1:]


def test_the_cholesky_factor_p_and_w():
    steps = replay()
    factor = take_root(lower_degrees(steps.Psi))
    assert factor.root == M("[1/2, -2; 0, 1]")
    assert M("[-z + 1/2, -1/4*z*(18*z^2 - 55*z + 39); 1/2*z, 1/4*(9*z^3 - 23*z^2 + 8*z + 4)]") == factor.P
    assert factor.P @ steps.Theta @ steps.Lambda @ F == W


def test_factorize_gives_an_orthogonal_multiple_of_the_printed_w():
    result = sf.factorize(PAPER_PHI, "inside", "outside")
    assert result.W._system.computed.exact == replay().P @ result.steps.Theta @ result.steps.Lambda @ F
    assert paper.orthogonal_between(result, W).L == W
    assert [(str(p), p.indices) for p in result.poles] == [("0", (-1, 0)), ("0.5", (-1, 0))]
    assert [(str(p), p.indices) for p in result.zeros] == [("1", (0, 1)), ("infinity", (0, 1))]
