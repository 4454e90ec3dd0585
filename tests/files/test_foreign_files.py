"""Files as other programs write them. Any warning that a test does not ask for is a failure."""

import bz2
import contextlib
import gzip
import itertools
import json
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io, sparse

import npa_core as nc
from npa_files import request
from npa_files.tables import table
from tests.support.project import ROOT
from tests.support.skipping import optional
from tests.support.truth import dense

M = np.array([[4.0, -1, 0], [-2, 5, -1], [0, -1, 3]])
T = np.zeros((2, 2, 2))
T[0, 0, 0], T[0, 0, 1], T[1, 0, 1], T[1, 1, 1] = 2.5, -1.25, -4, 8
DIAGONAL = np.einsum("i,ijk->ijk", [4, 5, 6], nc.identity(3, 3))
LINES = "1,1,1,2.5\n1,1,2,-1.25\n2,1,2,-4\n2,2,2,8\n"
MARKET = "%%MatrixMarket matrix coordinate {} general\n2 2 3\n"
SEEDS = st.integers(0, 10**6)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("foreign") / "file.csv"


def loaded(path, text=None, **options):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return dense(nc.load_tensor(path, **options))


def vector(path, text=None, **options):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return nc.load_vector(path, **options).tolist()


def z_tensor(rng, m):
    n = rng.integers(2, 6)
    A = -rng.integers(1, 40, (n,) * m) * (rng.random((n,) * m) < 0.4) / rng.choice([1, 8])
    A[(np.arange(n),) * m], A[(0,) * (m - 1) + (1,)] = 99, -1
    return A


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([",", "\t", ";", " ", "|"]), st.booleans(), st.integers(0, 1))
def test_entries_from_pandas_and_numpy(path, seed, sep, index, base):
    pd, rng = optional("pandas"), np.random.default_rng(seed)
    A = z_tensor(rng, m := int(rng.integers(2, 5)))
    names = [[*"ijkl"], ["i1", "i2", "i3", "i4"], ["Row", "Col", "k", "l"]][seed % 3][:m]
    frame = pd.DataFrame(np.argwhere(A) + base, columns=names).assign(value=A[A != 0])
    frame = frame.sample(frac=1, random_state=rng)
    np.savetxt(path, frame.iloc[:, ::-1], delimiter=sep, header=sep.join(frame.columns[::-1]))
    assert np.array_equal(loaded(path), A)
    frame.set_index(names)["value"].rename(None).to_csv(path)
    assert np.array_equal(loaded(path), A)
    pd.DataFrame(frame.to_numpy(float)).to_csv(path, index=index)
    assert np.array_equal(loaded(path, layout="entries"), A)
    if rng.random() < 0.5:
        frame["id"] = 100 + np.arange(len(frame))
    if rng.random() < 0.5 and sep != " ":
        frame["note"] = rng.choice(["", "see #3; or 4.5", 'a, "b"', "7"], len(frame))
        frame["note"] = frame["note"].str.replace("#", "" if seed % 2 else ",#")
    decimal = "," if sep == ";" and seed % 2 else "."
    frame[rng.permutation(frame.columns)].to_csv(
        path, sep=sep, index=index and sep != " ", decimal=decimal
    )
    assert np.array_equal(loaded(path), A)


@given(SEEDS, st.sampled_from([",", "\t", ";"]))
def test_matrices_from_pandas_numpy_and_scipy(path, seed, sep):
    pd, rng = optional("pandas"), np.random.default_rng(seed)
    A = z_tensor(rng, 2)
    A[1, 0] = -3
    labelled = pd.DataFrame(A, *[[*"pqrst"[: len(A)]]] * 2)
    numbered = pd.DataFrame(A, *[10 * np.arange(1, len(A) + 1)] * 2)
    for write in [
        lambda: np.savetxt(path, A, delimiter=sep),
        lambda: pd.DataFrame(A).to_csv(path, sep=sep),
        lambda: pd.DataFrame(A).to_csv(path, sep=sep, index=False),
        lambda: pd.DataFrame(A).to_string(path),
        lambda: pd.DataFrame(A).to_csv(path, sep=" "),
        lambda: labelled.to_csv(path, sep=sep, index=False),
        lambda: labelled.iloc[:, ::-1].to_csv(path, sep=sep),
        lambda: numbered.iloc[:, ::-1].rename_axis("node").to_csv(path, sep=sep),
        lambda: path.write_text(json.dumps(A.tolist()), encoding="utf-8"),
    ]:
        write()
        assert np.array_equal(loaded(path), A)
    for matrix in (A, A + A.T, A - A.T, sparse.coo_array(A), sparse.coo_array(A + A.T)):
        with path.open("wb") as file:
            io.mmwrite(file, matrix)
        assert np.array_equal(loaded(path), sparse.coo_array(matrix).toarray())
    for layout in ("csr", "csc", "coo", "dia", "bsr"):
        with path.open("wb") as file:
            sparse.save_npz(file, sparse.coo_array(A).asformat(layout))
        assert np.array_equal(loaded(path), A)
    io.hb_write(str(path), sparse.csc_matrix(A))
    assert np.array_equal(loaded(path), A)


@given(SEEDS, st.sampled_from([",", "\t", ";"]), st.sampled_from([None, "b"]))
def test_vectors_from_pandas_and_numpy(path, seed, sep, name):
    pd, rng = optional("pandas"), np.random.default_rng(seed)
    b = rng.integers(0, 5, rng.integers(3, 9))
    series = pd.Series(b := b / 4 if seed % 2 else b, name=name)
    for write in [
        lambda: np.savetxt(path, b, header="b"),
        lambda: np.savetxt(path, [b], delimiter=sep),
        lambda: series.to_csv(path, sep=sep),
        lambda: series.rename("b").to_csv(path, index=False),
        lambda: series.set_axis([f"node {k}" for k in series.index]).to_csv(path, sep=sep),
        lambda: series.rename_axis("i").sample(frac=1, random_state=rng).to_csv(path, sep=sep),
        lambda: series.rename("amount").rename_axis("node").to_csv(path, sep=sep),
        lambda: pd.DataFrame([b]).to_csv(path, sep=sep),
        lambda: pd.DataFrame([b]).to_string(path),
        lambda: pd.DataFrame([b]).to_csv(path, sep=sep, index=False),
    ]:
        write()
        assert vector(path) == b.tolist()
    series.to_csv(path, index=False)
    assert vector(path, header=True) == b.tolist()
    series.set_axis([f"x{k}" for k in series.index]).to_csv(path, sep=sep, header=False)
    assert vector(path, header=False) == b.tolist()


@given(SEEDS, st.sampled_from("CF"))
def test_an_unfolding_on_request(path, seed, order):
    rng = np.random.default_rng(seed)
    A = z_tensor(rng, int(rng.integers(3, 5)))
    unfolded, x = A.reshape(len(A), -1, order=order), rng.random(len(A))
    for write in (np.savetxt, np.save, lambda to, it: io.savemat(to, {"A": sparse.csc_array(it)})):
        with path.open("wb") as file:
            write(file, unfolded)
        assert np.allclose(nc.apply(loaded(path, layout="unfolding"), x), nc.apply(A, x))
        with pytest.raises(ValueError, match="layout='unfolding'"):
            loaded(path)


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("id,i,j,k,value\n1,1,1,1,4\n2,2,2,2,5\n3,3,3,3,6\n", DIAGONAL),
        ("0,1,2,3\n1,1,1,4\n2,2,2,5\n3,3,3,6\n", DIAGONAL),
        ("k,j,i,value\n1,1,1,4\n2,2,2,5\n3,3,3,6\n", DIAGONAL),
        ('"i" "j" "k" "value"\n"1" 1 1 1 4\n"2" 2 2 2 5\n"3" 3 3 3 6\n', DIAGONAL),
        ("i,j,k,value,error\n1,1,1,4,0.1\n2,2,2,5,0.1\n3,3,3,6,0.2\n", DIAGONAL),
        ("Zeile,i,j,k,value\n1,1,1,1,2.5\n2,1,1,2,-1.25\n3,2,1,2,-4\n4,2,2,2,8\n", T),
        ("% columns: k j i value\n1 1 1 2.5\n2 1 1 -1.25\n2 1 2 -4\n2 2 2 8\n", T),
        ("user,item,tag,weight\n" + LINES, T),
        ("3 4\n2 2 2\n" + LINES, T),
        ("3\n2 2 2\n" + LINES, T),
        ("%%MatrixMarket tensor coordinate real general\n2 2 2 4\n" + LINES.replace(",", " "), T),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", [[0, 1], [1, 0]]),
        ("matrix\n2\n2 2\n2 0\n-1 1\n", [[2, 0], [-1, 1]]),
        ("matrix\n2\n2 2\n2\n-1\n-1\n1\n", [[2, -1], [-1, 1]]),
        ("M =\n\n  4 -1 0\n -2 5 -1\n 0 -1 3\n", M),
        ("x1,x2,eq,coef\n1,1,1,2.5\n1,2,1,-1.25\n1,2,2,-4\n2,2,2,8\n", T),
        ("unit,j,k,value\n" + LINES, T),
        ("idx,idx2,idx3,val\n1,1,1,4\n2,2,2,5\n3,3,3,6\n", DIAGONAL),
        ("1,2,3\n4,-1,0\n-2,5,-1\n0,-1,3\n", M),
        ("i,a,b\na,4,-1\nb,-2,5\n", [[4, -1], [-2, 5]]),
        ('"","X52","X62"\n"52",4,-1\n"62",-2,5\n', [[4, -1], [-2, 5]]),
        ("a,4,-1\nb,-2,5\n", [[4, -1], [-2, 5]]),
        ("2 0\n0 3\n", [[2, 0], [0, 3]]),
        (MARKET.format("integer") + "1 1 3e+04\n1 2 -1\n2 2 5\n", [[30000, -1], [0, 5]]),
        (MARKET.format("real") + "1 1.0 4\n1 2.0 -1\n2 2.0 5\n", [[4, -1], [0, 5]]),
        (MARKET.format("real") + "1 1 +4\n1e+00 2e+00 -1\n2 2 0.5D1\n", [[4, -1], [0, 5]]),
        (",Mill,Farm\nfarm,-1,4\nmill,5,-2\n", [[4, -1], [-2, 5]]),
        (",I,J,K\nI,4,-1,0\nJ,-2,5,-1\nK,0,-1,3\n", M),
        ("code,22,11CA,211\n11CA,-1,4,0\n22,5,-2,-1\n211,-1,0,3\n", M),
    ],
)
def test_clean_text(path, text, wanted):
    assert np.array_equal(loaded(path, text), wanted)


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("0\n0.25\n", [0, 0.25]),
        ("%%MatrixMarket vector array real general\n3\n0\n2.5\n4\n", [0, 2.5, 4]),
        ("Table 1: demand, in tons\nSector,0\n0,5\n1,0\n", [5, 0]),
        ("Table 1: demand, in tons\nSector,Demand (kg)\nfarm,5\nmill,0\n", [5, 0]),
        ('Sector b\n"North Bay" 5\n"East End" 0\n', [5, 0]),
        ("name;b\nfarm;1.200\nmill;0.5\n", [1.2, 0.5]),
        ("# Source: a survey, 2020\nsector,demand\nfarm,2000\n# no mine\nmill,0\n", [2000, 0]),
        ('name,b\n"pump #1",4 # checked\nwell,3\n', [4, 3]),
        ("5\n0\n# 6\n7\n\n# the end\n", [5, 0, 7]),
        ("# made in 2020\nfarm 5\nmill 0\n", [5, 0]),
        ("Final demand (kg)\n2000\n0\n", [2000, 0]),
        ("[2020] Demand\nb\n5\n0\n", [5, 0]),
    ],
)
def test_a_clean_vector(path, text, wanted):
    assert vector(path, text) == wanted


@pytest.mark.parametrize(
    "text, read, line",
    [
        ("5\n\n8\n3\n", [5, 8, 3], 2),
        ("5\t\t8\n", [5, 8], 1),
        ("farm\nmill 8\nshop 3\n", [8, 3], 1),
        ("name,b\nfarm,4\nmill,1\nTotal,5\n", [4, 1, 5], 4),
        ("Steel works\nmill;8\nshop;3\n", [8, 3], 1),
        ("crop,tons\nwinter wheat\nrye,8\noats,3\n", [8, 3], 2),
        ("name,b\n#7 bus,4\ntram,3\nferry,1\n", [3, 1], 2),
        ("tram\t3\n% by bus\t4\nferry\t1\n", [3, 1], 2),
        ("Place\tFinal use\n1\t\n2\t\n", [1, 2], 2),
    ],
)
def test_what_may_be_a_missing_value_is_named(path, text, read, line):
    with pytest.warns(nc.InputWarning, match=f"line {line}"):
        assert vector(path, text) == read


@pytest.mark.parametrize(
    "text",
    [
        ",mill,farms\nfarm,-1,4\nmill,5,-2\n",
        '"","X62","X52"\n"52",-1,4\n"62",5,-2\n',
        ",to mill,to farm\nfrom farm,-1,4\nfrom mill,5,-2\n",
        "mill,farm,label\n-1,4,farm\n5,-2,mill\n",
    ],
)
def test_labels_that_do_not_follow_the_columns_are_named(path, text):
    with pytest.warns(nc.InputWarning, match="paired by position"):
        assert loaded(path, text).tolist() == [[-1, 4], [5, -2]]


def test_a_stray_word_below_a_header_is_named(path):
    with pytest.warns(nc.InputWarning, match="line 2, 'missing'"):
        assert np.array_equal(loaded(path, "i,j,k,value\nmissing\n" + LINES), T)


def entries(*lines):
    *indices, values = np.transpose(lines)
    return nc.SparseTensor(np.transpose(indices), values, int(np.max(indices)) + 1).to_dense()


# The text, how it is read and the argument that says so, and the other reading with its argument.
@pytest.mark.parametrize(
    "text, usual, settles, other, changes",
    [
        (
            "0,1,1\n1,0,1\n1,1,0\n",
            1 - np.eye(2),
            {"layout": "entries"},
            1 - np.eye(3),
            {"layout": "matrix"},
        ),
        (
            "matrix\n2\n2 2\n2\n0\n-1\n1\n",
            [[2, 0], [-1, 1]],
            {"by": "rows"},
            [[2, -1], [0, 1]],
            {"by": "columns"},
        ),
        (
            "2 2 2\n1 1 4\n2 2 5\n",
            np.diag([4, 7]),
            {"header": False, "layout": "entries"},
            np.diag([4, 5]),
            {"header": True},
        ),
        (
            "0,1,2\n0,0,4\n1,1,5\n1,0,-1\n1,0,-1\n",
            [[4, 2], [-2, 5]],
            {"header": False},
            [[4, 0], [-2, 5]],
            {"header": True},
        ),
        (
            "run,i,j,value\n1,1,1,4\n2,2,2,5\n",
            entries((0, 0, 0, 4), (1, 1, 1, 5)),
            {"columns": range(4)},
            np.diag([4, 5]),
            {"columns": ["i", "j", "value"]},
        ),
        (
            "i,j,year,value\n1,1,2024,4\n2,2,2025,5\n",
            np.diag([4, 5]),
            {"columns": [0, 1, 3]},
            np.diag([2024, 2025]),
            {"columns": [0, 1, 2]},
        ),
    ],
)
def test_two_readings_are_named_and_an_argument_settles(path, text, usual, settles, other, changes):
    with pytest.warns(nc.InputWarning) as caught:
        assert np.array_equal(loaded(path, text), usual)
    assert any(f"{next(iter(changes))}=" in str(it.message) for it in caught)
    assert {it.filename for it in caught} == {__file__}
    assert np.array_equal(loaded(path, **settles), usual)
    assert np.array_equal(loaded(path, **changes), other)


@pytest.mark.parametrize(
    "text, usual, settles, settled",
    [
        ("node,amount\n10,3\n20,0\n30,7\n", [3, 0, 7], {"column": "amount"}, [3, 0, 7]),
        ("0\n1.0\n0.0\n2.0\n", [0, 1, 0, 2], {"header": True}, [1, 0, 2]),
        (",0\n2,5\n0,3\n1,1\n", [5, 3, 1], {"column": 1}, [5, 3, 1]),
        ("0,1.5\n1,0.0\n2,2.0\n", [1.5, 0, 2], {"column": 1}, [1.5, 0, 2]),
        ("b, in kg\n7,5\n3,0\n", [7.5, 3], {"column": 1}, [5, 0]),
        ("0\n1,5\n0,0\n2,25\n", [0, 1.5, 0, 2.25], {"header": True}, [1.5, 0, 2.25]),
        ("node,0\nx,4\ny,0\n", [0, 4, 0], {"header": True}, [4, 0]),
        ("Land;1995\nx;4\ny;0\n", [1995, 4, 0], {"header": True}, [4, 0]),
        ("# Exports\n202312\n4\n0\n", [202312, 4, 0], {"header": True}, [4, 0]),
        ("Table 2: exports by land\n1998\n4\n", [1998, 4], {"header": False}, [1998, 4]),
        ("Final use\nname,1\nx,4\ny,0\n", [1, 4, 0], {"header": True}, [4, 0]),
        ("weight,b\n0.5,4\n1.5,0\n", [0.5, 1.5], {"column": "b"}, [4, 0]),
        ("1.5 kg\n2\n3\n", [2, 3], {"header": True}, [2, 3]),
        ("name;b\nfarm;3.400\nmill;0\n", [3.4, 0], {"decimal": ","}, [3400, 0]),
    ],
)
def test_a_doubtful_vector(path, text, usual, settles, settled):
    with pytest.warns(nc.InputWarning, match=f"{next(iter(settles))}="):
        assert vector(path, text) == usual
    assert vector(path, **settles) == settled


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("slice,row,col,value\n" + LINES, T),
        ("n,i,j,value\n" + LINES, T.transpose(1, 2, 0)),
        ("i,j,value,n\n1,1,4,1\n2,2,5,2\n", DIAGONAL[:2, :2, :2]),
        ("i,j,a,weight\n1,1,4.5,2\n2,2,5,3\n", np.diag([2, 3])),
    ],
)
def test_names_that_leave_a_column_open(path, text, wanted):
    with pytest.warns(nc.InputWarning, match="columns="):
        assert np.array_equal(loaded(path, text), wanted)


def test_no_wrong_byte_in_a_mat_file_crashes_the_interpreter(path):
    toolbox = {"subs": [[1.0, 1]], "vals": [[4.0]], "size": [[1.0, 1]]}
    for A in (np.eye(2), sparse.csc_array(M), toolbox):
        with path.open("wb") as file:
            io.savemat(file, {"A": A})
        whole = path.read_bytes()
        for place, byte in itertools.product(range(128, len(whole)), (0, 14)):
            path.write_bytes(whole[:place] + bytes([byte]) + whole[place + 1 :])
            with contextlib.suppress(ValueError):
                assert nc.load_tensor(path).shape


def test_two_names_head_two_columns_whatever_the_decimal_mark(path):
    assert vector(path, ",0\n0,1\n1,0\n2,2\n", decimal=",") == [1, 0, 2]


@pytest.mark.parametrize(
    "load, text, cause",
    [
        (vector, "b =\n\n   1.0e+03 *\n\n    1.2000\n         0\n", "displays an array"),
        (vector, " Columns 1 through 2\n 1 2\n Column 3\n 3\n", "displays an array"),
        (vector, 'b\n1.0\n""\n2.0\n', "missing"),
        (vector, "b,x0\n1,5\n0,5\n", "column="),
        (vector, "name,amount\na,1\nb,n/a\nc,2\n", "line 3: 'n/a'"),
        (vector, "name,b\nfarm,\nmill,5\nshop,2\n", "line 2: a cell is empty. Write 0"),
        (vector, "name,b\nfarm,4\nmill,\nshop,2\n", "line 3: a cell is empty. Write 0"),
        (vector, "name,b\nfarm,3/4\nmill,5\nshop,2\n", "line 2: '3/4'"),
        (vector, "i;value\n1;\n2;\n", "line 2: .* 2 names. A column may be empty"),
        (vector, "name,b\nfarm,4\nmill #2,5\nshop,2\n", "line 3: .*# begins a comment"),
        (vector, "name,b\nfarm,4\nold mill\nshop,2\n", "line 3: a cell is empty"),
        (vector, "[\n1,\n2,\n", "not valid JSON.*line 4 column 1"),
        (loaded, '{"A": [[2, -1] [-1, 2]]}', "not valid JSON.*line 1 column 16"),
        (vector, "#DIV/0!\n5\n2\n", "line 1: '#DIV/0!'"),
        (loaded, MARKET.format("integer") + "1 1 2.5\n1 2 -1\n2 2 5\n", "has fractions"),
        (loaded, LINES.replace("2,1,2", "2,1.5,2"), "not an integer.*layout='matrix'"),
        (loaded, "user,item,tag,value\nann,1,1,4\nbob,2,2,5\n", "'user' holds words"),
        (loaded, "i,j,k,value,note\n1,l,1,4,a\n2,2,2,5,b\n", "line 2: 'l'"),
        (loaded, "1,1,1,4\n2,1,2,-1\n3,2,2,5\n", r"columns=range\(1, 4\)"),
        (loaded, "i,j,value\n#REF!,1,-1\n1,1,4\n", "line 2: '#REF!'"),
        (loaded, "j  1  2\ni\n1  2  1\n2  1  2\n", "line 1: 'j'"),
        (loaded, "ann,1,1,4\nbob,2,2,5\n", "holds words"),
        (vector, "[1. 0. 2.]\n", "np.savetxt"),
        (vector, "i,j,k,value\n" + LINES, "entries of a tensor"),
        (loaded, "x^2 = 1\ny^2 = 9\n", "parse_system"),
        (loaded, "3 5\n2 2 2\n" + LINES, "expected 5 entries below, not 4"),
        (loaded, "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2,5\n", "line 3"),
        (loaded, "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2 5\n", "line 3"),
        (loaded, "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n", "2 entries"),
        (loaded, "%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 2 5\n", "complex"),
        (loaded, "%%MatrixMarket matrix array real general\n99999 99999\n1\n", "too large"),
        (loaded, "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both"),
        (vector, "# name: r\n# type: range\n# base, limit, increment\n1 1e15 1\n", "too large"),
    ],
)
def test_refusals(path, load, text, cause):
    with pytest.raises(ValueError, match=cause):
        load(path, text)


def test_what_octave_saves():
    saved = ROOT / "tests/files/octave.txt"  # written by Octave 7.3 with a plain `save`
    for name in "MSIfG":  # double, sparse, int32, single and global
        assert np.array_equal(loaded(saved, variable=name), M)
    assert np.array_equal(loaded(saved, variable="A"), T)
    assert np.array_equal(loaded(saved, variable="D"), 2 * np.eye(3))
    assert vector(saved, variable="b") == [1200, 0, 8]  # and not the field b of the struct
    assert vector(saved, variable="r") == [1, 2, 3]
    for name, cause in [(None, "A, M, b, r, S, D, s, I, L, t, st, c, Z, f, G"), ("Z", "complex")]:
        with pytest.raises(ValueError, match=cause):
            loaded(saved, variable=name)


def test_a_mat_file_beside_an_object_that_scipy_cannot_list(path):
    def element(kind, content):
        padded = content + bytes(-len(content) % 8)
        return np.array([kind, len(content)], "=u4").tobytes() + padded

    def flags(kind):
        return element(6, np.array([kind, 0], "=u4").tobytes())

    inner = flags(13) + element(5, np.ones(2, "=i4").tobytes()) + element(1, b"")
    names = b"".join(element(1, word) for word in (b"note", b"MCOS", b"string"))
    with path.open("wb") as file:
        io.savemat(file, {"A": T})
        file.write(element(14, flags(17) + names + element(14, inner + element(6, bytes(4)))))
    assert np.array_equal(loaded(path, variable="A"), T)


def zipped(content, name="inside.csv"):
    def pack(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)

    return pack


def test_packed_files(path):
    for library in (gzip, bz2, lzma):
        path.write_bytes(whole := library.compress(LINES.encode()))
        assert np.array_equal(loaded(path), T)
        path.write_bytes(whole[:-9])
        with pytest.raises(ValueError, match="damaged"):
            loaded(path)
    zipped(LINES)(path)
    assert np.array_equal(loaded(path), T)
    for _ in range(2):
        path.write_bytes(gzip.compress(path.read_bytes()))
    with pytest.raises(ValueError, match="packed more than"):
        loaded(path)


def test_the_limits_hold_for_the_unpacked_size(path, monkeypatch):
    monkeypatch.setattr(request, "MAX_TEXT_FILE_BYTES", 10**5)
    monkeypatch.setattr(
        request.Request, "__post_init__", lambda it: setattr(it, "max_bytes", 10**5)
    )
    zeros = np.zeros((40, 40, 40))
    for write in [
        lambda file: file.write(gzip.compress(LINES.encode() * 10**4)),
        zipped(LINES * 10**4),
        lambda file: np.savez_compressed(file, A=zeros),
        lambda file: sparse.save_npz(file, sparse.csr_array((10**5, 10**5))),
        lambda file: io.savemat(file, {"A": {"data": zeros, "size": [1]}}, do_compression=True),
    ]:
        with path.open("wb") as file:
            write(file)
        assert path.stat().st_size < 10**4
        with pytest.raises(ValueError, match="too large"):
            loaded(path)


def test_formats_without_a_reader_are_refused_by_name(path):
    def tar(path):
        with tarfile.open(path, "w:gz") as archive:
            archive.addfile(tarfile.TarInfo("empty"))

    for write, cause in [
        (lambda path: path.write_bytes(pickle.dumps(T)), "pickle.*np.save"),
        (lambda path: path.write_bytes(b"Octave-1-L\0\1"), "Octave's binary.*-v7"),
        (zipped("", "[Content_Types].xml"), "Excel.*CSV"),
        (tar, "tar archive. Unpack"),
    ]:
        write(path)
        with pytest.raises(ValueError, match=cause):
            loaded(path)


@settings(max_examples=150)
@given(
    st.sampled_from(["{},{},{}", "{};{};{}", "{} {}\t{}", "{},{},{},a b"]),
    st.sampled_from(["2.5", "4", "1,5", "1,234"]),
    st.integers(0, 400),
    st.text('019.,;-e# "\n\tx', max_size=3),
)
@pytest.mark.filterwarnings("ignore::npa_core.InputWarning")
def test_blocks_are_read_as_single_lines_would_be(path, form, value, place, extra):
    text = "".join(form.format(k, k, value) + "\n" for k in range(1, 40))
    text = "i,j,value,note\n" * form.endswith("b") + text[:place] + extra + text[place:]

    def outcome():
        try:
            A = nc.load_tensor(path)
            return A.indices.tolist(), A.values.tolist()
        except ValueError as error:
            return str(error)

    path.write_text(text, encoding="utf-8")
    quickly = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table._Reader, "take_at_once", lambda *_: False)
        assert outcome() == quickly
