"""The result file, format 1. docs/certificates.md describes each key."""

from __future__ import annotations

from flint import arb_poly

from spectralfactor.algebra.balls import decimal
from spectralfactor.certified.enclosure import Enclosure
from spectralfactor.lemmas.placement import Site
from spectralfactor.problems.solution import Solution
from spectralfactor.writing.files.certificate import certificate_json
from spectralfactor.writing.files.exact_form import exact_field, exact_json
from spectralfactor.writing.files.root_boxes import Box, isolating_boxes

FORMAT = 1


def result_json(solution: Solution, certificate: bool) -> dict[str, object]:
    factorization = solution.factorization
    sites = factorization.placement.sites
    boxes = isolating_boxes([site.root for site in sites if site.root], solution.digits)
    located = [(site, boxes[site.root] if site.root else None) for site in sites]
    data = {
        "format": FORMAT,
        **solution.problem.to_json(),
        **(
            {"repairs": [dict(repair) for repair in solution.problem.repairs]}
            if solution.problem.repairs
            else {}
        ),
        "rank": solution.rank,
        "mcmillan_degree": solution.mcmillan_degree,
        "exact": solution.is_exact,
        "method": solution.method,
        "digits": solution.digits,
        "W": matrix_json(solution.W.computed.enclose(solution.digits), solution.digits),
        "W_poles": _points_json(located, -1),
        "W_zeros": _points_json(located, 1),
    }
    if factorization.W.exact is not None:
        data["exact_W"] = exact_json(
            factorization.W.exact, exact_field(factorization), solution.problem.form == "WW*"
        )
    if certificate:
        data["certificate"] = certificate_json(factorization, boxes)
    return data


def matrix_json(matrix: Enclosure, digits: int) -> list[list[dict[str, list[str]]]]:
    """Decimal coefficients in descending powers of z, each with a proved bound on its error."""

    def polynomial(name: str, poly: arb_poly) -> dict[str, list[str]]:
        pairs = [decimal(c, digits + 1) for c in reversed(poly.coeffs())] or [("0", "0")]
        return {name: [value for value, _ in pairs], f"{name}_radius": [radius for _, radius in pairs]}

    return [
        [polynomial("num", num) | polynomial("den", den) for num, den in zip(*row)]
        for row in zip(matrix.num, matrix.den)
    ]


def _points_json(located: list[tuple[Site, Box | None]], sign: int) -> list[dict[str, object]]:
    """The poles (sign -1) or the zeros (sign 1), from left to right, with infinity last."""
    finite: list[tuple[Box, dict[str, object]]] = []
    infinite: list[dict[str, object]] = []
    for site, box in located:
        if not any(sign * k > 0 for k in site.of_w):
            continue
        if box is None or site.root is None:
            infinite.append({"real": "inf", "imag": "0", "side": "outside", "indices": list(site.of_w)})
            continue
        for imag in [box.imag, f"-{box.imag}"][: site.count]:
            point = {"real": box.real, "imag": imag, "side": site.root.side, "indices": list(site.of_w)}
            finite.append((box, dict(point)))
    return [point for _, point in sorted(finite, key=lambda pair: pair[0].order)] + infinite
