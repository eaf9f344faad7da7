import sys

import pytest

import spectralfactor as sf


def test_a_missing_extra_gives_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.io", None)
    (tmp_path / "a.mat").write_bytes(b"MATLAB 5.0")
    with pytest.raises(sf.MissingExtraError, match=r'pip install "\.\[scipy\]"'):
        sf.load(tmp_path / "a.mat")
