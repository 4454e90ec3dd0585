"""Labels are not mistaken for data, nor data for labels, nor prose for a table."""

import numpy as np
import pytest

import npa_core as nc

M = [[4, -1, 0], [-2, 5, -1], [0, -3, 3]]


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "file.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "text, decimals",
    [
        ("1998,4\n1999,0\n2000,25\n", [1998.4, 1999, 2000.25]),
        ("Harvest\n2010,4\n2005,0\n2000,25\n", [2010.4, 2005, 2000.25]),
        ("Table 3: harvest by plot\n307,4\n101,0\n205,25\n", [307.4, 101, 205.25]),
    ],
)
def test_years_before_a_comma_may_be_labels(file, text, decimals):
    with pytest.warns(nc.InputWarning, match="decimal mark, but there may be two columns"):
        assert nc.load_vector(file(text)).tolist() == decimals
    assert nc.load_vector(file(text), decimal=",").tolist() == decimals
    assert nc.load_vector(file(text), column=1).tolist() == [4, 0, 25]


@pytest.mark.parametrize(
    "text, read, doubt",
    [
        ("road,line,ferry\n6,2,9\n", [6, 9], "'line' was left out"),
        ("no,se,dk\n1,2,9\n", [2, 9], "'no' was left out"),
        ("wa,id,ut\n6,2,9\n", [6, 9], "'id' was left out"),
        ("no,yes\n6,2\n4,9\n", [2, 9], "'no' was left out"),
        ("road,unit,ferry\n6,n/a,9\n", [6, 9], "'unit' was left out"),
        ("demand,supply\n1,6\n2,9\n", [6, 9], "'demand' was left out"),
        ("year,farm,mill\n1998,6,9\n", [1998, 6, 9], "may be a year"),
        ("demand,sector\n6,farm\n9,mill\n15,Total\n", [6, 9, 15], "may be a total"),
        ("status failed\ncode 7\n", [7], "the only number"),
    ],
)
def test_what_may_be_a_label_or_data_is_named(file, text, read, doubt):
    with pytest.warns(nc.InputWarning, match=doubt):
        assert nc.load_vector(file(text)).tolist() == read


def test_a_square_table_keeps_a_column_that_is_named_like_labels(file):
    with pytest.warns(nc.InputWarning, match="'no' was read as data"):
        assert nc.load_tensor(file("se,no,dk\n4,-1,0\n-2,5,-1\n0,-3,3\n")).tolist() == M


def test_a_list_names_a_column_that_may_be_an_index_or_labels(file):
    with pytest.warns(nc.InputWarning, match="'line' was left out"):
        assert nc.load_tensor(file("i,j,line,value\n1,1,1,4\n2,2,2,5\n")).order == 2


@pytest.mark.parametrize(
    "text",
    [
        "demand,sector\n6,farm\n2.5,mill\n",
        "demand sector\n6 farm\n2.5 mill\n",
        "id;sector;demand\n1;farm;6\n2;mill;2,5\n",
        "sector,region,demand\nfarm,east,6\nmill,east,2.5\n",
    ],
)
@pytest.mark.parametrize("column", [None, "demand"])
def test_labels_may_stand_in_any_column(file, text, column):
    assert nc.load_vector(file(text), column=column).tolist() == [6, 2.5]


def test_labels_may_follow_a_matrix_or_a_list(file):
    matrix = "p,q,r,sector\n4,-1,0,p\n-2,5,-1,q\n0,-3,3,r\n"
    assert nc.load_tensor(file(matrix)).tolist() == M
    listed = nc.load_tensor(file("i,j,cost,source\n1,1,4,survey\n2,2,5,guess\n"))
    assert np.array_equal(listed.to_dense(), np.diag([4, 5]))


@pytest.mark.parametrize(
    "text, cause",
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0f\nsize 512\n", "LFS pointer"),
        ("/annex/objects/SHA256E-s512--0f.csv\n", "git-annex pointer"),
        ("job export\nstate failed\ncode 7\n", "line 3 holds the only number"),
        ("The page could not be found.\n404\n", "line 2 holds the only number"),
        ("6,farm\n9,mill\n", "line 1: 'farm'"),
    ],
)
@pytest.mark.parametrize("load", [nc.load_vector, nc.load_tensor])
def test_text_that_is_no_table_is_refused(file, text, cause, load):
    with pytest.raises(ValueError, match=cause):
        load(file(text))


@pytest.mark.parametrize(
    "text, options, wanted",
    [
        ("b\n7\n", {}, [7]),
        ("Table 3: the harvest\n7\n", {"header": True}, [7]),
        ("0,5\n0,25\n3,5\n", {}, [0.5, 0.25, 3.5]),
        ("Harvest\n4,5\n0,25\n3,5\n", {}, [4.5, 0.25, 3.5]),
        ("id,demand\n107,6\n101,9\n", {}, [6, 9]),
        ("line,demand\n1,6\n2,9\n", {}, [6, 9]),
        ("node,b\n1,6\n2,9\n", {}, [6, 9]),
    ],
)
def test_what_has_one_reading_gives_no_warning(file, text, options, wanted):
    assert nc.load_vector(file(text), **options).tolist() == wanted


def test_a_log_is_not_a_table_with_two_columns_of_labels(file):
    with pytest.raises(ValueError, match="'step' is not a number"):
        nc.load_vector(file("INFO run started\nINFO step 3\nINFO step 4\n"))
