"""The claims of a result of the exact or the general certified route, in the order of proof."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from spectralfactor_invariants.certificate.decimals import DecimalFactor, Truth
from spectralfactor_invariants.certificate.document import Document, ExactForm, read_document
from spectralfactor_invariants.certificate.enclosure import Enclosure
from spectralfactor_invariants.certificate.exact import ExactFactor
from spectralfactor_invariants.certificate.expression import read_entries
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.flips import check_picked
from spectralfactor_invariants.certificate.layout import lay_out
from spectralfactor_invariants.certificate.placement import Placement, place
from spectralfactor_invariants.certificate.plane import Plane
from spectralfactor_invariants.certificate.points import check_points
from spectralfactor_invariants.certificate.polynomials import in_z, transpose
from spectralfactor_invariants.certificate.proof import Proof
from spectralfactor_invariants.certificate.report import Report, require
from spectralfactor_invariants.certificate.spectrum import Spectrum

T = TypeVar("T")

STATEMENTS = {
    "method": '"exact" and "method" say what the file holds',
    "field": "Phi's coefficients lie in the stated real field",
    "para_hermitian": "Phi is para-Hermitian",
    "rank": "Phi has the stated rank",
    "roots": "The boxes isolate Phi's poles and zeros",
    "positive": "Phi is positive semi-definite on the unit circle",
    "regions": "The regions can be met, and each flip point picks one pair",
    "picked": "The flip points pick the pairs that the file names",
    "poles": "The minimal factor for the regions has the listed poles and indices",
    "zeros": "It has the listed zeros and indices",
    "mcmillan_degree": "It has the stated McMillan degree, which is half of Phi's",
    "shape": "W has the shape of that factor",
    "exact_form": "The exact W is a real rational matrix, in lowest terms",
    "product": "The exact W is a spectral factor of Phi",
    "minimal": "The exact W is the minimal factor for the regions",
    "representative": "The exact W is an echelon matrix with positive pivots at its anchor",
    "residual": "The decimal W is a spectral factor of Phi, as nearly as its digits require",
    "digits": "The decimal W is the minimal factor's representative, to the stated digits",
    "radii": "Each decimal coefficient is within its radius of the true one",
}
_IN_S = {
    "roots": "The boxes isolate Phi's poles and zeros, as values of z = (1 + s)/(1 - s)",
    "positive": "Phi is positive semi-definite on the imaginary axis",
}


def verify_general(data: object) -> Report:
    run = _Run(read_document(data))
    return run.proof.run(run.check_all)


class _Run:
    """The form WW* is checked as W*W for the transposes, and continuous time at s = (z - 1)/(z + 1)."""

    def __init__(self, document: Document) -> None:
        self.document, header = document, document.header
        self.digits, self.continuous = header.digits, header.continuous
        self.proof = Proof(STATEMENTS | (_IN_S if self.continuous else {}), header.unchecked)
        self.claim = self.proof.claim
        # Balls lose bits in step with the number of roots. Too few at first only costs a second try.
        self.bits = 256 + 4 * self.digits + len(document.roots) // 8

    def check_all(self) -> None:
        document, form = self.document, self.document.exact_W
        variable = "s" if self.continuous else "z"
        with self.claim("method", needed=False):
            agree = document.exact == (document.method == "exact") == (form is not None)
            require(agree, f"it holds {'an' if form else 'no'} exact W")
        with self.claim("field"):
            field = Field(document.field)
            entries = read_entries(document.phi, field, list(map(field.element, document.radicals)), variable)
        entries = transpose(entries) if document.dual else entries
        phi = Spectrum([list(map(in_z, row)) for row in entries] if self.continuous else entries, field)
        placement = self.check_structure(phi)
        with self.claim("shape"):
            W = DecimalFactor(self.oriented(document.W, phi), phi, self.digits, form is not None, variable)
        if form is not None:
            truth = self.check_exact(form, phi, placement)
        elif phi.rank:
            truth = Enclosure(phi, placement).enclose
            with self.claim("residual", needed=False) as outcome:
                outcome.detail = W.check_residual(entries)
        else:
            return
        truth = cache(truth)
        self.check_decimals("digits", W.check_digits, truth)
        self.check_decimals("radii", W.check_radii, truth)

    def check_structure(self, phi: Spectrum) -> Placement:
        document, plane = self.document, Plane(phi.field, self.continuous)
        with self.claim("para_hermitian"):
            phi.require_para_hermitian(self.continuous)
        with self.claim("rank", needed=False):
            require(document.rank == phi.rank, f"it is {phi.rank}")
        with self.claim("roots"):
            layout = lay_out(phi, document.roots, self.bits)
        with self.claim("positive"):
            phi.require_positive((site.local for site in layout.circle), self.continuous)
        with self.claim("regions"):
            placement = place(phi, layout, document.poles, document.zeros, plane)
        if document.picked is not None:
            with self.claim("picked", needed=False):
                for stated, region, sign in zip(document.picked, (document.poles, document.zeros), (-1, 1)):
                    check_picked(stated, region.flips, layout.pairs_of(sign), plane)
        with self.claim("poles", needed=False):
            check_points(document.W_poles, placement, -1, self.digits)
        with self.claim("zeros", needed=False):
            check_points(document.W_zeros, placement, 1, self.digits)
        with self.claim("mcmillan_degree", needed=False):
            found = placement.mcmillan_degree
            require(document.mcmillan_degree == found, f"it is {found}")
        return placement

    def check_exact(self, form: ExactForm, phi: Spectrum, placement: Placement) -> Truth:
        with self.claim("exact_form"):
            W = ExactFactor(form, self.oriented(form.core, phi), phi, self.continuous)
        with self.claim("product"):
            W.check_product()
        with self.claim("minimal"):
            W.check_indices(placement)
        with self.claim("representative"):
            W.check_representative(placement.anchor)
        return W.enclose

    def check_decimals(self, name: str, check: Callable[[Truth, int], int], truth: Truth) -> None:
        with self.claim(name, needed=False) as outcome:
            if ties := check(truth, self.bits):
                outcome.status = "consistent"
                outcome.detail = (
                    f"that is, neither proved nor refuted for {ties} of them: "
                    "the error equals its bound to hundreds of digits"
                )

    def oriented(self, rows: Sequence[Sequence[T]], phi: Spectrum) -> list[list[T]]:
        height, width = (phi.n, phi.rank) if self.document.dual else (phi.rank, phi.n)
        require([len(row) for row in rows] == [width] * height, f"it must be {height}x{width}")
        return transpose(rows) if self.document.dual else [list(row) for row in rows]
