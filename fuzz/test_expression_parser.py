"""The readers give back what was written, and meet junk with an error of ours."""

import warnings
from contextlib import suppress
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from spectralfactor import InputError, LimitError, Limits
from spectralfactor.algebra.extension import sqrt
from spectralfactor.algebra.field import QQ, Field, field_of
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.reading.expression import parse_entry, parse_matrix
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.reading.problem import problem_from_json
from spectralfactor.reading.regions import read_region
from spectralfactor.reading.text import read_text
from spectralfactor_invariants.limits import applied

MORE = settings(max_examples=10 * settings().max_examples)
SMALL = Limits(degree=200, coefficient_digits=500, field_degree=8)
FIELDS = [
    QQ,
    field_of(sqrt(fmpq(5))),
    field_of(sqrt(fmpq(2)) + sqrt(fmpq(3))),
    field_of(sqrt(2 + sqrt(2 + sqrt(fmpq(2))))),
    Field(fmpz_poly([1, -3, 0, 1]), 1),
    field_of(sqrt(3 + Field(fmpz_poly([-2, 0, 0, 1]), 0).element(fmpq_poly([0, 1])))),
]


@st.composite
def matrices(draw):
    field = draw(st.sampled_from(FIELDS))
    fractions = st.builds(fmpq, st.integers(-9, 9), st.integers(1, 4))
    scalars = st.lists(fractions, max_size=field.degree).map(lambda c: field.element(fmpq_poly(c)))
    polys = st.lists(scalars, max_size=3).map(Poly.of)
    entries = st.builds(lambda num, den: Rational.of(num, den or None), polys, polys)
    height, width = draw(st.integers(1, 2)), draw(st.integers(1, 2))
    return Matrix.of([draw(entries) for _ in range(width)] for _ in range(height))


@given(matrices())
def test_what_we_write_is_read_back(matrix):
    assert parse_matrix(repr(matrix)) == matrix


# An expression is drawn as (text, how tightly it binds, its value at one point or None at a pole).
POINT = Fraction(1009, 317)
SUM, PRODUCT, POWER, ATOM = range(4)
LEAVES = st.one_of(
    st.sampled_from("zZ").map(lambda text: (text, ATOM, POINT)),
    st.sampled_from(["0", "1", "2", "17", "0.5", ".25", "3.", "1e-3", "2.5E+1"]).map(
        lambda text: (text, ATOM, Fraction(text))
    ),
)


@st.composite
def compounds(draw, parts):
    def operand(least):
        text, binding, value = draw(parts)
        return (
            text if binding >= least else draw(st.sampled_from(["({})", "{{{}}}", "( {} )"])).format(text)
        ), value

    kind, space = draw(st.sampled_from("+-*/^n")), draw(st.sampled_from(["", " "]))
    if kind == "n":
        text, value = operand(PRODUCT)
        return draw(st.sampled_from("-−")) + text, SUM, -value
    if kind == "^":
        (text, value), k = operand(ATOM), draw(st.integers(-3, 3))
        assume(value or k >= 0)
        raised = str(k).translate(str.maketrans("-0123", "⁻⁰¹²³"))
        return text + draw(st.sampled_from([f"^{k}", f"**({k})", f"^{{{k}}}", raised])), POWER, value**k
    binding = SUM if kind in "+-" else PRODUCT
    (left, a), (right, b) = operand(binding), operand(binding + 1)
    assume(b or kind != "/")
    signs = {"+": "+", "-": "-−–", "*": "*·×", "/": "/÷"}[kind]
    if kind == "*" and "/" not in left and "÷" not in left and right[0] in "zZ(":
        signs += " "
    value = a / b if kind == "/" else {"+": a + b, "-": a - b, "*": a * b}[kind]
    return f"{left}{space}{draw(st.sampled_from(signs))}{space}{right}", binding, value


@MORE
@given(st.recursive(LEAVES, compounds, max_leaves=8))
def test_typed_expressions_have_the_value_of_their_tree(expression):
    text, _, value = expression
    assert parse_entry(text)(fmpq(*POINT.as_integer_ratio())) == fmpq(*value.as_integer_ratio())


PIECES = [
    *'zZ019+-*/^()[]{},;.e \n\t"#j√²⁻−',
    "sqrt(",
    "rootof(",
    "1e400",
    "999999",
    "**",
    "0.5",
    "nan",
    "1/0",
    *("s", "cos(w)", "r0", " = ", "lag", "b", "Columns 1", "[1] ", "|", ":", "\n", "\n"),
]
JUNK = st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=20)


@MORE
@given(JUNK)
def test_junk_is_refused_or_has_a_value_that_is_read_back(text):
    with applied(SMALL):
        try:
            matrix = parse_matrix(text)
        except (InputError, LimitError) as error:
            assert str(error).isprintable() and len(str(error)) < 600
            return
    assert parse_matrix(repr(matrix)) == matrix


KEYS = st.sampled_from(["num", "den", "side", "flip", "strict", "phi"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 2) | st.floats() | JUNK,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=6,
)
KEY_SETS = st.sampled_from(
    ["phi", "lags", "factor cov", "b a", "ar ma cov", "a b c d", "a b q r s", "phi poles dt"]
)


@MORE
@given(KEY_SETS.flatmap(lambda keys: st.fixed_dictionaries(dict.fromkeys(keys.split(), VALUES))), JUNK)
def test_other_readers_raise_only_our_errors(data, text):
    with applied(SMALL):
        with suppress(InputError, LimitError):
            height, width = problem_from_json(data).phi.shape
            assert height == width
        with suppress(InputError, LimitError):
            assert read_text(text, None, [])
        with suppress(InputError, LimitError):
            region = read_region({"side": "inside", "flip": [text]}, "poles")
            assert read_region({"side": "inside", "flip": region.flip[0].text}, "poles") == region


WORDS = ["", "r0", "lag", "lag 1", "r(2)", "variance", "note", "N", "x", "r", "A title", "0", "1", "2", "NaN"]
LINES = st.tuples(
    st.sampled_from(WORDS), st.sampled_from([",", " ", " = ", ": ", ";", "\t"]), st.integers(0, 2)
)


@MORE
@given(st.lists(LINES, min_size=1, max_size=4))
def test_no_value_in_a_table_is_lost(lines):
    values = [[f"{k + 3}.{j + 1}" for j in range(count)] for k, (_, _, count) in enumerate(lines)]
    text = "\n".join(sign.join(filter(None, [word, *row])) for (word, sign, _), row in zip(lines, values))
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        found = [to_matrix(value) for value in read_text(text, None, []).values()]
        read = [entry for matrix in found for entry in matrix.entries()]
        assert [x for row in values for x in row if parse_entry(x) not in read] == []
