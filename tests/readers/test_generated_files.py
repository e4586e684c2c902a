"""The readers on generated files: sound ones read back exactly, and others are refused clearly."""

import io
import pickle
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.io import savemat

from gridbench.errors import InputError
from gridbench.readers import delimited, limits, matlab
from gridbench.readers.points import read_front, read_points
from gridbench.readers.runs import find_runs
from gridbench.readers.scores import read_scores
from gridbench.storage.runs_csv import runs_csv

pytestmark = pytest.mark.filterwarnings("ignore::gridbench.errors.GridbenchWarning")

NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
POINTS = arrays(float, st.tuples(st.integers(2, 6), st.integers(2, 4)), elements=NUMBERS)
STYLES = st.sampled_from(
    [(d, ".") for d in (" ", "\t", ",", ", ", ";", "|", " \t ")] + [(d, ",") for d in ";\t "]
)
SAVERS = {
    "npy": lambda file, points: np.save(file, points),
    "npz": lambda file, points: np.savez_compressed(file, F=points),
    "mat": lambda file, points: savemat(file, {"front": points, "about": {"by": "me"}}),
    "compressed mat": lambda file, points: savemat(file, {"F": points}, do_compression=True),
}


def as_text(points, delimiter, mark):
    return "".join(
        delimiter.join(repr(value).replace(".", mark) for value in row) + "\n"
        for row in points.tolist()
    )


def as_bytes(kind, points):
    SAVERS[kind](file := io.BytesIO(), points)
    return file.getvalue()


@given(
    points=POINTS,
    style=STYLES,
    title=st.sampled_from(["", "# made today\n", "Final front of run 3 (best so far)\n\n"]),
    header=st.booleans(),
    ending=st.sampled_from(["\n", "\r\n", "\r", " \n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_text_reads_back(tmp_path, points, style, title, header, ending, encoding):
    names = style[0].join(f"f{k + 1}" for k in range(points.shape[1])) + "\n"
    above = title + names * header
    text = above + as_text(points, *style)
    (tmp_path / "front").write_bytes(text.replace("\n", ending).encode(encoding))
    values, lines = read_points(tmp_path / "front", points.shape[1])
    assert values.tolist() == points.tolist()
    assert lines == [above.count("\n") + row + 1 for row in range(len(points))]


@given(
    points=POINTS,
    style=STYLES,
    gaps=st.lists(st.sampled_from(["\n", "\n\n", "#\n", "% next\n"]), min_size=1, max_size=4),
)
def test_every_gap_ends_a_run(tmp_path, points, style, gaps):
    (tmp_path / "runs").write_text("".join(as_text(points, *style) + gap for gap in gaps))
    runs = find_runs([tmp_path / "runs"], with_variables=False, one_run=False)
    columns = list(range(points.shape[1]))
    assert [run.file.numbers(columns).tolist() for run in runs] == [points.tolist()] * len(gaps)


@given(points=POINTS, kind=st.sampled_from(list(SAVERS)))
def test_arrays_read_back(tmp_path, points, kind):
    (tmp_path / "front").write_bytes(as_bytes(kind, points))
    assert read_front(tmp_path / "front", points.shape[1]).tolist() == points.tolist()


@given(
    label=st.text('ab_%&#{\\=,;" /\u03b5', min_size=1).map(str.strip).filter(bool),
    scores=st.lists(st.none() | NUMBERS, min_size=1, max_size=4),
)
def test_runs_read_back(tmp_path, label, scores):
    rows = [(label, 2, "", label, seed, 9, v, v is not None, seed) for seed, v in enumerate(scores)]
    (tmp_path / "runs.csv").write_text(runs_csv(["igd", "feasible", "discarded"], rows), "utf-8")
    frame = read_scores(tmp_path / "runs.csv")
    assert [tuple(v if v == v else None for v in row) for row in frame.to_numpy()] == rows


@pytest.mark.parametrize("kind", SAVERS)
@given(changes=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 255))), cut=st.integers(0, 9))
def test_a_damaged_array_is_read_or_refused(tmp_path, kind, changes, cut):
    data = bytearray(as_bytes(kind, np.ones((3, 2))))
    for place, value in changes:
        data[place % len(data)] = value
    (tmp_path / "front").write_bytes(data[: len(data) - cut])
    with suppress(InputError):
        front = read_front(tmp_path / "front", 2)
        assert front.shape[1] == 2
        assert np.isfinite(front).all()


PIECES = ["0", "1", "2.5", "1,5", "nan", "e", "f1", "f2", "run", *',;|\t \n\n\n"#[]-']


@given(pieces=st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_text_is_read_or_refused(tmp_path, pieces):
    path = tmp_path / "file"
    path.write_text("".join(pieces))
    with suppress(InputError):
        assert np.isfinite(read_front(path, 2)).all()
    with suppress(InputError):
        assert find_runs([path], with_variables=False, one_run=False)
    for header in ("algorithm,problem,run,igd", "algorithm,problem,run,indicator,value"):
        path.write_text(f"{header}\na,P," + "".join(pieces))
        with suppress(InputError):
            assert read_scores(path)["algorithm"][0] == "a"


def test_a_row_may_be_as_long_as_a_problem_allows(tmp_path):
    np.savetxt(tmp_path / "tour", [np.arange(100_000)], fmt="%d")
    assert read_points(tmp_path / "tour", 100_000, "variables").values[0, -1] == 99_999


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def test_nothing_is_unpickled(project):
    np.save("a.npy", np.array([Trap()]))
    np.savez("b.npz", F=np.array([Trap()]))
    (project / "c.npy").write_bytes(pickle.dumps(Trap()))
    for name in ("a.npy", "b.npz", "c.npy"):
        with pytest.raises(InputError, match="pickled data are never loaded"):
            read_front(Path(name), 2)
    assert not (project / "unpickled").exists()


@pytest.mark.parametrize("kind", [*SAVERS, "text"])
def test_an_oversized_file_is_refused(tmp_path, monkeypatch, kind):
    for module in (delimited, limits, matlab):
        monkeypatch.setattr(module, "MAX_BYTES", 1000)
    zeros = np.zeros((500, 2))
    data = as_bytes(kind, zeros) if kind in SAVERS else as_text(zeros, " ", ".").encode()
    (tmp_path / "front").write_bytes(data)
    with pytest.raises(InputError, match="over the limit of 1,000 bytes"):
        read_front(tmp_path / "front", 2)


def test_a_size_that_a_header_only_claims_is_refused(tmp_path):
    npy = as_bytes("npy", np.ones((3, 2))).replace(
        b"(3, 2), }" + b" " * 12, b"(3000000000000, 2), }"
    )
    mat = as_bytes("mat", np.ones((3, 2))).replace(
        struct.pack("2i", 1, 1), struct.pack("2i", 9**9, 9)
    )
    with zipfile.ZipFile(npz := io.BytesIO(), "w") as archive:
        archive.writestr("F.npy", npy)
    for data in (npy, npz.getvalue(), mat):
        (tmp_path / "front").write_bytes(data)
        with pytest.raises(InputError, match="is damaged: an array is larger than its data"):
            read_front(tmp_path / "front", 2)


def test_a_workbook_is_named_as_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "front.xlsx", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match="the workbook is damaged"):
        read_front(tmp_path / "front.xlsx", 2)
