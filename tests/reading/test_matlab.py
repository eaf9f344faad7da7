""".mat files."""

import struct

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import spectralfactor as sf

LAGS = np.array([[[4, 1], [1, 3]], [[0.7, 0.5], [0, 0.1]], [[0, 0.2], [0, 0]]])


@pytest.fixture
def saved(tmp_path):
    def save(variables, **options):
        scipy.io.savemat(tmp_path / "a.mat", variables, **options)
        return tmp_path / "a.mat"

    return save


def cells(values):
    array = np.empty(len(values), object)
    array[:] = list(values)
    return array


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}, {"oned_as": "column"}])
def test_a_filter(saved, options):
    problem = sf.load(saved({"b": [1, 0.4], "a": [1, -0.5], "zeros": "outside"}, **options))
    assert (problem.phi, problem.zeros.side) == (sf.from_arma([1, -0.5], [1, 0.4]), "outside")


@pytest.mark.parametrize("count", [2, 3])
def test_the_lag_may_be_the_first_axis_or_the_last_or_a_cell(saved, count):
    lags = LAGS[:count]
    for value in (lags, np.moveaxis(lags, 0, 2), cells(lags)):
        assert sf.load(saved({"R": value})).phi == sf.from_lags(lags)


def test_a_cube_that_reads_both_ways_is_refused(saved):
    with pytest.raises(sf.InputError, match="ambiguous which is the lag"):
        sf.load(saved({"lags": [[[4, 1], [1, 3]], [[1, 0.5], [0.25, 0]]]}))


def test_structures_text_and_sparse_matrices(saved):
    model = {"A": scipy.sparse.csc_matrix([[0.5]]), "B": 1, "C": 1, "Ts": 0.1}
    assert sf.load(saved({"model": model})).phi == sf.from_arma([1, -0.5])
    assert sf.load(saved({"phi": np.array([["2", "z"], ["1/z", "2"]], object)})).phi == sf.matrix(
        "[2, z; 1/z, 2]"
    )
    assert sf.load(saved({"h": [2, 1]})).phi == sf.from_lags([5, 2])


def test_an_object_is_refused_unless_other_variables_are_picked(saved):
    model = scipy.io.matlab.MatlabObject(np.zeros((1, 1), [("num", float)]), "tf")
    path = saved({"sys": model, "gamma": [6, 2], "n": 100})
    with pytest.raises(sf.InputError, match="tfdata"):
        sf.load(path)
    assert sf.load(path, read_as="lags=gamma").phi == sf.from_lags([6, 2])


def test_a_file_that_unpacks_too_far(saved):
    with pytest.raises(sf.LimitError, match="once unpacked"):
        sf.load(saved({"lags": np.zeros(10**6)}, do_compression=True), limits=sf.Limits(file_bytes=10**5))


@pytest.mark.parametrize("value", [[6.0, 2.0], cells([6, 2]), "ab", {"a": 1}])
@pytest.mark.parametrize(("length", "error"), [(5000, sf.InputError), (2**31 - 1, sf.LimitError)])
def test_a_header_that_claims_more_than_the_file_holds(saved, value, length, error):
    path = saved({"lags": value})
    data = bytearray(path.read_bytes())
    struct.pack_into("<i", data, 164, length)  # the second of the array's dimensions
    path.write_bytes(data)
    with pytest.raises(error, match=r"header|unpacked"):
        sf.load(path)


def test_text_with_no_dimensions_never_reaches_scipy(saved):
    path = saved({"lags": "outside"})
    data = bytearray(path.read_bytes())
    struct.pack_into("<4i", data, 152, 5, 0, 1, 0)  # an empty list of dimensions, then an empty name
    del data[168:176]
    struct.pack_into("<i", data, 132, len(data) - 136)
    path.write_bytes(data)
    with pytest.raises(sf.InputError, match="no proper shape"):
        sf.load(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"MATLAB 7.3 MAT-file", "-v7"), (b"# Created by Octave 9", "-v7"), (b"6\n2\n", "no MATLAB header")],
)
def test_other_formats(tmp_path, data, message):
    (tmp_path / "a.mat").write_bytes(data)
    with pytest.raises(sf.InputError, match=message):
        sf.load(tmp_path / "a.mat")


@pytest.mark.filterwarnings("ignore:ma was read as MATLAB")
@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("rows", [2, 3])
def test_the_pages_of_a_moving_average_need_not_be_symmetric(saved, rows, kind):
    pages = np.array([[[1, 0], [0.5, 1], [2, 3]], [[0, 0.25], [0.5, 0.125], [1, 1]]])[:, :rows]
    problem = sf.load(saved({"ma": np.moveaxis(pages, 0, 2).astype(kind), "cov": np.eye(2)}))
    assert (problem.phi, str(problem.phi[0, 0])) == (sf.from_arma(ma=pages), "17/16")
    assert "ma(:, :, k)" in problem.reading


def test_a_model_that_scipy_saved_keeps_its_lag_first(saved):
    ar, ma = np.array([np.eye(2), LAGS[1]]), LAGS[1:]
    assert sf.load(saved({"ar": ar, "ma": ma})).phi == sf.from_arma(ar, ma)
    assert sf.load(saved({"ma": ar})).phi == sf.from_arma(ma=ar)


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1)])
def test_the_cells_of_tfdata_beside_an_empty_structure(saved, shape):
    count = max(shape)
    num, den = (
        cells([np.array(p) for p in ps[:count]]).reshape(shape)
        for ps in ([[1, 0.4], [3]], [[1, -0.5], [1, 0, 0]])
    )
    problem = sf.load(saved({"num": num, "den": den, "options": {}, "E": np.zeros((0, 0))}))
    G = np.array(["(z + 0.4)/(z - 0.5)", "3/z^2"][:count]).reshape(shape)
    assert problem.phi == sf.from_factor(G)
    assert problem.reading.endswith('passed over the empty "options", "E".')


def test_an_option_that_is_a_string_object_is_not_dropped(saved):
    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    path = saved({"gamma": [6, 2]})
    names = b"".join(element(1, name) for name in (b"zeros", b"MCOS", b"string"))
    path.write_bytes(path.read_bytes() + element(14, element(6, struct.pack("<II", 17, 0)) + names))
    with pytest.raises(sf.InputError, match=r'"zeros" holds a MATLAB object.*char'):
        sf.load(path, read_as="lags=gamma")


def test_picking_keeps_the_options_and_names_what_it_leaves(saved):
    with pytest.raises(sf.InputError, match='did you mean "zeros"'):
        sf.load(saved({"gamma": [6, 2], "zeroes": "outside"}), read_as="lags=gamma")
    with pytest.warns(UserWarning, match="add D=D"):
        problem = sf.load(saved({"F": 0.5, "K": 1, "H": 1, "D": 1, "time": [0, 1]}), read_as="A=F,B=K,C=H")
    assert problem.reading.endswith('passed over the variables "D", "time".')
