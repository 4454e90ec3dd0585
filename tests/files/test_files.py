import contextlib
import os
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import io, sparse

import npa_core as nc
from npa_files import save
from tests.support.skipping import optional
from tests.support.truth import dense

A = np.zeros((2, 2, 2))
A[0, 0, 0], A[0, 0, 1], A[1, 0, 1], A[1, 1, 1] = 2.5, -1.25, -4, 8
CSV = "1,1,1,2.5\n1,1,2,-1.25\n2,1,2,-4\n2,2,2,8\n"
FROSTT = CSV.replace(",", " ")
SPTENSOR = "sptensor\n3\n2 2 2\n4\n" + FROSTT
TENSOR = "tensor\n3\n2 2 2\n2.5\n0\n0\n0\n-1.25\n-4\n0\n8\n"
FROM_ZERO = "0 0 0 2.5\n0 0 1 -1.25\n1 0 1 -4\n1 1 1 8\n"
FORMATS = [
    ("t.tns", "toolbox"),
    ("t.tns", "frostt"),
    *((f"t.{end}", "toolbox") for end in ("CSV", "MAT", "NPZ")),
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    def write(content, name="t.tns"):
        path = folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    folder = tmp_path_factory.mktemp("files")
    return write


FLOATS = st.just(0.0) | st.floats(allow_nan=False, allow_infinity=False)
TENSORS = st.tuples(st.integers(1, 3), st.integers(2, 4)).flatmap(
    lambda s: arrays(float, (s[0],) * s[1], elements=FLOATS)
)


@pytest.mark.parametrize("name, format", FORMATS)
@settings(max_examples=30)
@given(TENSORS, st.booleans())
def test_a_round_trip_is_exact(written, name, format, tensor, is_sparse):
    path = written("old", name)
    nc.save_tensor(path, nc.SparseTensor.from_dense(tensor) if is_sparse else tensor, format=format)
    loaded = nc.load_tensor(path)
    assert np.array_equal(dense(loaded), tensor)
    assert isinstance(loaded, nc.SparseTensor) or not is_sparse


@pytest.mark.parametrize("name, format", FORMATS)
def test_a_huge_sparse_shape_survives(tmp_path, name, format):
    huge = nc.SparseTensor([[10**12 - 7, 3, 5]], [0.1], 10**12)
    nc.save_tensor(tmp_path / name, huge, format=format)
    loaded = nc.load_tensor(tmp_path / name)
    assert (loaded.dim, loaded.indices.tolist()) == (10**12, huge.indices.tolist())


def test_npy_in_either_memory_order(tmp_path):
    nc.save_tensor(tmp_path / "a.NPY", A)
    np.save(tmp_path / "f.npy", np.asfortranarray(A).astype(">f4"))
    assert np.array_equal(nc.load_tensor(tmp_path / "a.NPY"), A)
    assert np.array_equal(nc.load_tensor(tmp_path / "f.npy"), A)
    with pytest.raises(ValueError, match="dense"):
        nc.save_tensor(tmp_path / "s.npy", nc.SparseTensor.from_dense(A))


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def fill_the_disk(file, *_):
        file.write(b"half")
        raise OSError("no space left")

    path = tmp_path / "work.tns"
    path.write_text(FROSTT, encoding="utf-8")
    with pytest.raises(ValueError, match="NaN"):
        nc.save_tensor(path, A * np.nan)
    with pytest.raises(ValueError, match="file name comes first"):
        nc.save_tensor(A, path)
    monkeypatch.setattr(save, "_write", fill_the_disk)
    with pytest.raises(OSError, match="no space"):
        nc.save_tensor(path, A)
    assert path.read_text(encoding="utf-8") == FROSTT and os.listdir(tmp_path) == ["work.tns"]


def test_a_saved_file_has_the_permissions_of_its_folder_or_of_the_file_it_replaces(
    tmp_path, monkeypatch
):
    drafts, write = [], save._write
    monkeypatch.setattr(
        save, "_write", lambda *given: (drafts.append(given[0].name), write(*given))
    )
    path, plain = tmp_path / "a.tns", tmp_path / "plain"
    plain.touch()
    for _ in range(2):
        nc.save_tensor(path, A)
        assert path.stat().st_mode == plain.stat().st_mode
        for file in (path, plain):
            file.chmod(0o600)
    assert {os.path.dirname(draft) for draft in drafts} == {str(tmp_path.resolve())}


@settings(max_examples=200)
@given(
    st.sampled_from([FROSTT, SPTENSOR, TENSOR, FROM_ZERO]),
    st.sampled_from(
        [(" ", "."), ("\t", "."), ("\t", ","), (",", "."), (", ", "."), (";", ","), (";", ".")]
    ),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(
        ["", "Übung 3\n", "# a comment\n", "Tensor\n\n", "Results for 2026, week 3\n;;;\n"]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]),
    st.sampled_from(["t.tns", "T.TNS", "t.csv", "t.txt"]),
)
def test_files_as_people_save_them(written, text, marks, newline, title, encoding, name):
    text = text.replace(".", marks[1]).replace(" ", marks[0])
    text = text.replace("-", "−" if encoding.startswith("utf") else "-")
    path = written((title + text).replace("\n", newline).encode(encoding), name)
    assert np.array_equal(dense(nc.load_tensor(path)), A)


@pytest.mark.parametrize(
    "text",
    [
        "i,j,k,value\n" + CSV,
        "0,1,2,3\n" + CSV,
        "Tensor 2 x 2 x 2\n" + CSV,
        "Title\n\ni,j,k,value\n" + CSV + ",,,\n",
        "1.0 1.0 1.0 2.5\n1.0 1.0 2.0 -1.25  # a note\n2.0 1.0 2.0 -4D0\n2.0 2.0 2.0 8\n",
        '"1","1","1","2,5"\n1,1,2,"-1,25"\n2,1,2,-4,\n2,2,2,8\n',
        CSV.replace("2,2,2,8", "2,2,2,5\n2,2,2,3"),
        ",i,j,k,value\n" + "".join(f"{k},{line}\n" for k, line in enumerate(CSV.split())),
        "value,k,j,i\n" + "".join(",".join(line.split(",")[::-1]) + "\n" for line in CSV.split()),
    ],
)
def test_listings(written, text):
    assert np.array_equal(nc.load_tensor(written(text, "t.csv")).to_dense(), A)


def test_arguments_settle_what_is_open(written):
    assert nc.load_tensor(written(FROSTT), index_base=0).to_dense()[1, 1, 2] == -1.25
    assert nc.load_tensor(written("1 2 1 5\n"), dim=3).to_dense()[0, 1, 0] == 5
    for decimal, value in [(",", 1.234), (".", 1234)]:
        assert nc.load_tensor(written("1\t1\t1,234\n"), decimal=decimal).values == [value]
    with pytest.raises(ValueError, match="line 1: the index 0"):
        nc.load_tensor(written(FROM_ZERO), index_base=1)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "empty"),
        ("1 1 1 5\n2 3 2 1\n", r"\(2, 3, 2\)"),
        (SPTENSOR.replace("2 1 2", "2 1 3"), "line 7: the index 3 is beyond the declared size"),
        (SPTENSOR.replace("\n4\n", "\n5\n"), "line 4: expected 5 entries below, not 4"),
        (TENSOR + "1\n", "8 values, but 9"),
        ("tensor\n3\n1000000 1000000 1000000\n1\n", "too large"),
        ("tensor\n2\n2 2 2\n", "line 2: a line of 2 sizes must follow"),
        ("ktensor\n3\n4 5 3\n2\n", "factored ktensor"),
        (FROSTT.replace("1 1 1", "1 l 1"), "line 1: 'l'"),
        (FROSTT.replace("-4", "n/a"), "line 3: 'n/a'"),
        (FROSTT.replace("-4", "nan"), "line 3: nan"),
        (FROSTT.replace("2 1 2", "2 1.5 2"), "line 3: the index 1.5 is not an integer"),
        (FROSTT.replace("2 1 2", "2 2"), "line 3: expected 4 numbers"),
        (FROSTT.replace("2 1 2", "2 0 2"), "line 3: the index 0 may be a slip"),
        (FROSTT.replace("2.5", "2,5"), "line 2: -1.25 has a decimal point"),
        ("1\t1\t1,234\n", "line 1: the comma in 1,234"),
        ("i,j,value\n1,1,1,5\n", "4 numbers stand under 3 names"),
        ("1 " * 40 + "1\n", "order"),
    ],
)
def test_refusals_name_the_line_and_the_cause(written, text, cause):
    with pytest.raises(ValueError, match=f"t.tns: .*{cause}"):
        nc.load_tensor(written(text))


@pytest.mark.parametrize(
    "text",
    [
        "0\n2.5\n8\n",
        "0,2.5,8",
        "b\n0\n2,5\n8\n",
        "0;2,5;8\n",
        "0 2.5 8",
        "tensor\n1\n3\n0\n2.5\n8\n",
        ",b\n0,0\n1,2.5\n2,8\n",
        "sptensor\n1\n3\n2\n2 2.5\n3 8\n",
    ],
)
def test_a_vector_as_a_row_or_a_column(written, text):
    assert nc.load_vector(written(text, "b.csv")).tolist() == [0, 2.5, 8]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 2\n3 4\n", r"shape \(2, 2\)"),
        ("1,5\n2,7\n", "two columns"),
        ("b\n#DIV/0!\n1\n", "line 2"),
        ("1x\n2\n", "line 1"),
    ],
)
def test_doubtful_vectors(written, text, cause):
    with pytest.raises(ValueError, match=cause):
        nc.load_vector(written(text, "b.csv"))


@settings(max_examples=300)
@given(
    st.sampled_from([CSV, SPTENSOR, TENSOR]),
    st.integers(0, 60),
    st.integers(0, 4),
    st.text('019.,;-e# "\n\tx²', max_size=4),
)
@pytest.mark.filterwarnings("ignore::npa_core.InputWarning")
def test_damaged_text_loads_or_raises_value_error(written, text, place, cut, extra):
    path = written(text[:place] + extra + text[place + cut :])
    for load in (nc.load_tensor, nc.load_vector):
        with contextlib.suppress(ValueError):
            assert np.isfinite(getattr(loaded := load(path), "values", loaded)).all()


def toolbox_object(kind, **fields):
    record = np.empty((1, 1), dtype=[(name, object) for name in fields])
    record[0, 0] = tuple(fields.values())
    return io.matlab.MatlabObject(record, kind)


def test_mat_files(tmp_path):
    path, size = tmp_path / "a.mat", np.array([[2, 2, 2]], dtype=np.uint8)
    subs = np.array([[255, 1, 200]], dtype=np.uint8)
    contents = {
        "plain": A,
        "T": toolbox_object("tensor", data=A, size=size),
        "S": toolbox_object(
            "sptensor", subs=subs, vals=np.uint8([[200]]), size=np.uint8([[255] * 3])
        ),
        "beyond": toolbox_object("sptensor", subs=subs, vals=[[1.0]], size=size),
        "M": sparse.csc_array(A[0]),
        "b": np.array([[0], [24]]),
        "note": "text",
        "model": {"coupling": A},
    }
    io.savemat(path, contents, do_compression=True)
    for name, wanted in [("plain", A), ("T", A), ("M", A[0])]:
        assert np.array_equal(dense(nc.load_tensor(path, variable=name)), wanted)
    S = nc.load_tensor(path, variable="S")
    assert (S.dim, S.indices.tolist(), S.values.tolist()) == (255, [[254, 0, 199]], [200])
    assert nc.load_vector(path, variable="b").tolist() == [0, 24]
    for name, cause in [
        (None, "plain, T, S"),
        ("Q", "None is called"),
        ("beyond", "beyond the declared"),
        ("note", "neither"),
        ("model", "struct.*coupling"),
    ]:
        with pytest.raises(ValueError, match=cause):
            nc.load_tensor(path, variable=name)


def test_mat_version_7_3(written):
    with pytest.raises(ValueError, match="-v7"):
        nc.load_tensor(written(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "new.mat"))


@pytest.mark.parametrize("name", ["a.mat", "a.npy", "a.npz"])
def test_a_file_cut_short(written, name):
    nc.save_tensor(path := written("", name), A)
    whole = path.read_bytes()
    for length in (0, 5, len(whole) // 2, len(whole) - 9):
        with pytest.raises(ValueError, match=name):
            nc.load_tensor(written(whole[:length], name))


def test_nothing_is_unpickled_and_sizes_are_checked_first(tmp_path):
    objects = np.array([[{}, {}], [{}, {}]])
    np.save(tmp_path / "o.npy", objects)
    np.savez(tmp_path / "o.npz", A=objects)
    with (tmp_path / "big.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 3}
        np.lib.format.write_array_header_1_0(file, header)
    with zipfile.ZipFile(tmp_path / "big.npz", "w") as archive:
        archive.write(tmp_path / "big.npy", "A.npy")
    for stem, cause in [("o", "pickled"), ("big", "too large")]:
        for suffix in ("npy", "npz"):
            with pytest.raises(ValueError, match=cause):
                nc.load_tensor(tmp_path / f"{stem}.{suffix}")


def test_against_pyttbs_reader_and_writer(tmp_path):
    ttb, path = optional("pyttb"), str(tmp_path / "t.tns")
    for ours, theirs in [
        (A, ttb.tensor(A)),
        (nc.SparseTensor.from_dense(A), ttb.tensor(A).to_sptensor()),
    ]:
        nc.save_tensor(path, ours)
        assert np.array_equal(ttb.import_data(path).full().data, A)
        ttb.export_data(theirs, path)
        assert np.array_equal(dense(nc.load_tensor(path)), A)
    ttb.export_data(A[0], path)
    assert np.array_equal(nc.load_tensor(path, by="rows"), A[0])


def test_against_pydata_sparses_reader_and_writer(tmp_path):
    pydata, path = optional("sparse"), tmp_path / "t.npz"
    nc.save_tensor(path, nc.SparseTensor.from_dense(A))
    assert np.array_equal(pydata.load_npz(path).todense(), A)
    pydata.save_npz(path, pydata.COO.from_numpy(A))
    assert np.array_equal(nc.load_tensor(path).to_dense(), A)
