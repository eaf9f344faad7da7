"""Valid result files, and ways to spoil them."""

import json
from fractions import Fraction
from functools import cache

from flint import fmpq
from sympy import QQ

import spectralfactor as sf
from spectralfactor_invariants.certificate import verify
from spectralfactor_invariants.certificate.document import FieldName, read_document
from spectralfactor_invariants.certificate.expression import read_entry
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.layout import lay_out
from spectralfactor_invariants.certificate.placement import place
from spectralfactor_invariants.certificate.plane import Plane
from spectralfactor_invariants.certificate.polynomials import polynomial
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.certificate.spectrum import Spectrum

METHODS = ("exact", "certified")
GOLDEN = "z + 3 + 1/z"
PAIR = [["z + 5 + 1/z", "1 + z"], ["1 + 1/z", "3"]]
# W = [[1, 1/(z - 1/2)], [0, 1]] has a pole and a zero at 1/2.
SHARED = [["1", "1/(z - 1/2)"], ["1/(1/z - 1/2)", "1 + 1/((z - 1/2)*(1/z - 1/2))"]]
WIDE = [["(z - 3)*(1/z - 3)", "(1/z - 3)*z^2"], ["(z - 3)/z^2", "1"]]
COMPLEX = "(z^2 + z + 3)*(z^-2 + 1/z + 3)/((z - 2)*(1/z - 2))"
SURD = "z + 1/z + 1 + sqrt(2)"
IN_S = [["(2 - s^2)/(9 - s^2)", "1/(s + 3)"], ["1/(3 - s)", "5 - s^2"]]


@cache
def _written(problem):
    phi, options = json.loads(problem)
    return json.dumps(sf.factorize(phi, checks=False, **options).to_json(certificate=True))


def result(phi=GOLDEN, method="exact", **options):
    """A fresh copy of a valid file."""
    return json.loads(_written(json.dumps([phi, {"method": method, **options}])))


def changed(data, path, value):
    """A copy with another value at a path such as "W.0.0.num.1". A function is applied to the old one."""
    data = holder = json.loads(json.dumps(data))
    *above, last = (int(key) if key.lstrip("-").isdigit() else key for key in path.split("."))
    for key in above:
        holder = holder[key]
    holder[last] = value(holder[last]) if callable(value) else value
    return data


def plus(amount):
    return lambda text: str(Fraction(text) + Fraction(amount))


def false(data):
    """The false claims, each with its reason."""
    report = verify(data)
    found = {claim.name: claim.detail for claim in report.claims if claim.status == "false"}
    assert report.ok == (not found)
    return found


def unproved(data):
    return {claim.name: claim.status for claim in verify(data).claims if claim.status != "proved"}


def poly(*coefficients):
    return polynomial([QQ(*Fraction(c).as_integer_ratio()) for c in coefficients], QQ)


def field(modulus=None, root=0):
    return Field(modulus and FieldName([fmpq(c) for c in modulus], root))


def spectrum(rows):
    rationals = field()
    return Spectrum([[read_entry(Node(x), rationals, []) for x in row] for row in rows], rationals)


def placed(rows, **keys):
    """The spectrum and the placement of a certified result with other keys."""
    document = read_document(result(rows, "certified") | keys)
    phi = spectrum([[entry.text() for entry in row] for row in document.phi])
    layout = lay_out(phi, document.roots, 256)
    return phi, place(phi, layout, document.poles, document.zeros, Plane(phi.field, False))


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return [(".".join(path), value)]
    members = value.items() if isinstance(value, dict) else enumerate(value)
    return [leaf for key, member in members for leaf in leaves(member, (*path, str(key)))]
