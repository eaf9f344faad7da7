""".npy and .npz files."""

import zipfile

import numpy as np
import pytest

import spectralfactor as sf

LAGS = [[[4, 1], [1, 3]], [[1, 0.5], [0, 0.1]]]


@pytest.mark.parametrize(
    ("array", "wanted"),
    [
        (np.array([1.1, 0.1], "float32"), sf.from_lags([1.1, 0.1])),
        (np.array([[6], [2]]), sf.from_lags([6, 2])),
        (np.asfortranarray(LAGS), sf.from_lags(LAGS)),
        (np.array(LAGS[0]), sf.matrix(LAGS[0])),
        (np.array("2z + 6 + 2/z"), sf.from_lags([6, 2])),
    ],
)
def test_a_bare_array(tmp_path, array, wanted):
    np.save(tmp_path / "a.npy", array)
    np.savez_compressed(tmp_path / "a.npz", array)
    assert sf.load(tmp_path / "a.npy").phi == sf.load(tmp_path / "a.npz").phi == wanted


def test_named_arrays_and_options(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, A=[[0.5]], B=[[1, 2]], C=[[1]], D=np.zeros((1, 2)), dt=True, Form="ww*", zeros="outside")
    problem = sf.load(path)
    assert problem.phi == sf.from_arma([1, -0.5], cov=5)
    assert (problem.form, problem.zeros.side) == ("WW*", "outside")


def test_variables_are_picked_by_name(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, taps=[2, 1], noise=3)
    with pytest.raises(sf.InputError, match=r'unknown key "taps".*--as'):
        sf.load(path)
    with pytest.raises(sf.InputError, match='NAME is one of "taps", "noise"'):
        sf.load(path, read_as="lags")
    assert sf.load(path, read_as="filter=taps, cov=noise").phi == sf.from_lags([15, 6])


def test_objects_are_never_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    np.save(tmp_path / "a.npy", np.array([Trap()]))
    np.savez(tmp_path / "a.npz", lags=np.array([Trap()]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(sf.InputError, match="never unpickled"):
            sf.load(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def test_a_huge_header_and_a_file_that_unpacks_too_far(tmp_path):
    with open(tmp_path / "a.npy", "wb") as stream:
        np.lib.format.write_array_header_1_0(
            stream, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        )
    np.savez_compressed(tmp_path / "a.npz", lags=np.zeros(10**6))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(sf.LimitError, match="unpacked"):
            sf.load(tmp_path / name, limits=sf.Limits(file_bytes=10**5))


def test_damaged_files_and_other_archives(tmp_path):
    np.save(tmp_path / "a.npy", np.ones(9))
    np.savez(tmp_path / "a.npz", np.ones(9))
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:-30])
        with pytest.raises(sf.InputError, match="not a readable"):
            sf.load(path)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(sf.InputError, match="as CSV"):
        sf.load(tmp_path / "a.xlsx")
