import math

import matplotlib
import numpy as np
import pytest

import spectralfactor as sf
from spectralfactor.writing.display.plot_data import plot_data
from tests.writing.results import factorize, result, spectrum_of

matplotlib.use("agg")


@pytest.mark.parametrize("name", ["paper", "algebraic", "repeated complex poles", "circle poles"])
def test_the_eigenvalues_are_the_squared_singular_values_of_w(name):
    found = result(name)
    data = plot_data(found._solution)
    for frequency, logs in list(zip(data.frequencies, data.eigenvalues))[3::41]:
        W = np.array(found.W(np.exp(1j * frequency)).tolist(), dtype=complex)
        assert logs == pytest.approx(2 * np.log10(np.linalg.svd(W, compute_uv=False)), abs=1e-5)


def test_values_far_below_what_doubles_resolve():
    data = plot_data(factorize(spectrum_of([["(z + 1)^40", "(z + 1)^40"], ["0", "1/10^400"]]))._solution)
    large = math.log10(2) + 80 * math.log10(2 * math.cos(data.frequencies[-1] / 2))
    assert data.eigenvalues[-1] == pytest.approx((large, -800 - math.log10(2)), abs=1e-6)


def test_a_sharp_peak_is_not_missed():
    data = plot_data(factorize(spectrum_of([["1/(z^2 + 999999/1000000)"]]))._solution)
    assert max(data.eigenvalues)[0] == pytest.approx(12)


def test_the_figure_marks_each_point_and_notes_those_at_infinity():
    figure = result("paper").plot()
    phi, W, spectrum = figure.axes
    matplotlib.pyplot.close(figure)

    def marks(axes, label):
        return next(list(line.get_xdata()) for line in axes.lines if line.get_label() == label)

    assert (marks(phi, "poles"), marks(phi, "zeros")) == ([0, 0.5, 2], [0, 1])
    assert (marks(W, "poles"), marks(W, "zeros")) == ([0, 0.5], [1])
    assert [(text.get_text(), text.xy) for text in phi.texts] == [("2", (1, 0))]
    assert W.get_xlabel() == "1 zero at infinity"
    assert "1 of 3 is zero throughout" in spectrum.get_title()


@pytest.mark.parametrize(
    ("name", "file", "start"),
    [
        ("zero", "a.png", b"\x89PNG"),
        ("constant", "a.SVG", b"<?xml"),
        ("poles on both sides", "a.pdf", b"%PDF"),
    ],
)
def test_files(tmp_path, name, file, start):
    result(name).plot(tmp_path / file)
    assert (tmp_path / file).read_bytes().startswith(start)


def test_an_unknown_kind_of_file(tmp_path):
    with pytest.raises(sf.InputError, match=r"\.png"):
        result("golden").plot(tmp_path / "a.doc")
