"""Edit a true result, in one field or in several at once. `verify` must agree with an independent judge."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from spectralfactor_invariants.certificate import verify
from spectralfactor_invariants.errors import InputError, UndecidedError
from spectralfactor_invariants.limits import Limits
from tests.invariants.certificate.files import METHODS, changed, leaves, result
from tests.invariants.certificate.known import Known, is_true

ROOTS = [Fraction(x) for x in ("-1/2", "-27/50", "-1/100", "-1/3")]
STEPS = [sign * Fraction(x) for x in ("1", "1/20", "1e-3", "1e-9", "1e-30") for sign in (1, -1)]
CLAIMS = ["W", "W_poles", "W_zeros", "mcmillan_degree", "digits", "poles", "zeros", "form", "exact", "method"]
CLAIMS += ["exact_W", "picked"]

channels = st.tuples(
    st.sampled_from([Fraction(x) for x in ("1", "3/7", "1e-12")]),
    st.dictionaries(st.sampled_from(ROOTS), st.sampled_from([1, -1, 2]), max_size=2).map(
        lambda d: tuple(d.items())
    ),
)
spectra = st.builds(
    Known,
    st.lists(channels, min_size=1, max_size=2).map(tuple),
    st.sampled_from([Fraction(x) for x in ("0", "2", "-1e-20")]),
    st.booleans(),
)


def true_result(draw, known):
    def region(sign):
        members = [str(x) for a in known.pairs(sign) for x in (a, known.mirror(a)) if x != "inf"]
        side, flip = draw(st.sampled_from(known.sides)), draw(st.sampled_from([None, None, *members]))
        return side if flip is None else {"side": side, "flip": [flip]}

    return result(
        known.text(),
        draw(st.sampled_from(METHODS)),
        poles=region(-1),
        zeros=region(1),
        form=draw(st.sampled_from(["W*W", "WW*"])),
        digits=draw(st.sampled_from([1, 4, 20])),
        time="continuous" if known.continuous else "discrete",
    )


def some_entry(draw, data, key="W"):
    span = st.integers(0, len(data["phi"]) - 1)
    return f"{key}.{draw(span)}.{draw(span)}"


def nudge(draw, data, known):
    numbers = [
        (path, old)
        for path, old in leaves(data)
        if path.startswith(("W", "exact_W.squares", "exact_W.core", "rank", "mcmillan"))
        and str(old)[-1].isdigit()
    ]
    path, old = draw(st.sampled_from(numbers))
    if isinstance(old, int):
        return changed(data, path, old + draw(st.sampled_from([1, -1])))
    return changed(
        data, path, str(draw(st.sampled_from([0, -Fraction(old), *(Fraction(old) + x for x in STEPS)])))
    )


def borrow(draw, data, known):
    """Some keys of the true result for other regions, another form, route or number of digits."""
    other, keys = true_result(draw, known), draw(st.sets(st.sampled_from(CLAIMS), min_size=1))
    keys |= {"certificate"} if "exact_W" in keys else set()
    return {key: value for key, value in data.items() if key not in keys} | {
        k: other[k] for k in keys & set(other)
    }


def recut(draw, data, known):
    """Drop, add or clear coefficients, together with their radii."""
    path, part = some_entry(draw, data), draw(st.sampled_from(["num", "den"]))
    cut = draw(
        st.sampled_from(
            [
                lambda f: f[1:] or f,
                lambda f: f[:-1] or f,
                lambda f: ["0", *f],
                lambda f: [*f, "0"],
                lambda f: ["0"] * len(f),
            ]
        )
    )
    return changed(changed(data, f"{path}.{part}", cut), f"{path}.{part}_radius", cut)


def widen(draw, data, known):
    def entry(x):
        return x | {f"{part}_radius": ["1000"] * len(x[part]) for part in ("num", "den")}

    return data | {"W": [list(map(entry, row)) for row in data["W"]], "digits": draw(st.integers(1, 5))}


def unreduce(draw, data, known):
    """Multiply an entry above and below by a constant or by the variable, in both forms of W."""
    path, scaled = some_entry(draw, data, ""), draw(st.booleans())

    def times(f):
        return [str(2 * Fraction(x)) for x in f] if scaled else [*f, "0"]

    data = changed(data, f"W{path}", lambda entry: {key: times(f) for key, f in entry.items()})
    if "exact_W" not in data:
        return data
    return changed(
        data,
        f"exact_W.core{path}",
        lambda e: {k: [[x] for x in times([x for [x] in f])] for k, f in e.items()},
    )


def relist(draw, data, known):
    key = draw(st.sampled_from(["W_poles", "W_zeros"]))
    either = data["W_poles"] + data["W_zeros"] or [
        {"real": "0", "imag": "0", "side": known.sides[0], "indices": [1]}
    ]
    return data | {key: draw(st.permutations(data[key]) | st.lists(st.sampled_from(either), max_size=3))}


@given(
    spectra,
    st.lists(st.sampled_from([nudge, borrow, recut, widen, unreduce, relist]), min_size=1, max_size=4),
    st.data(),
)
@settings(max_examples=100)
def test_an_edited_result_is_accepted_just_if_it_is_still_true(known, edits, draws):
    data = first = true_result(draws.draw, known)
    assert is_true(data, known)
    for edit in edits:
        data = edit(draws.draw, data, known)
    if factor := draws.draw(st.sampled_from([0, 0, 0, 0, *STEPS[2:]])):  # another gain, and the same roots
        known = replace(known, channels=tuple((gain * (1 + factor), roots) for gain, roots in known.channels))
        data = data | {"phi": known.text()}
    try:
        accepted = verify(data, Limits(precision_bits=8192)).ok
    except (InputError, UndecidedError):
        accepted = False
    if accepted:
        assert is_true(data, known)
    elif (
        all(data[key] == first[key] for key in ("certificate", "poles", "zeros"))
        and ("exact_W" in data) == first["exact"]
    ):
        assert not is_true(data, known)
