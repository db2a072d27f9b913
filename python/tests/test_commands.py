"""The functions beside `rule`."""

import json
import math
import os
import shutil
from decimal import Decimal
from fractions import Fraction

import exactquad
import numpy as np
import pytest
from exactquad import InputError, check, cubature, matrices, moments, recurrence, refine
from support import ROOT, assert_nearest, printed, python, same


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.longdouble])
def test_listings_are_correctly_rounded(dtype):
    values = moments("-ln(x)", 30, on=(0, 1), dtype=dtype)
    assert np.asarray(values).dtype == dtype and len(values) == 30
    assert_nearest(values, [Fraction(1, k * k) for k in range(1, 31)])
    alpha, beta = recurrence("legendre", 30, dtype=dtype)
    assert not alpha.any()
    assert_nearest(beta[1:], [Fraction(k * k, 4 * k * k - 1) for k in range(1, 30)])
    a, b = matrices("1", 4, on=(0, 1), dtype=dtype)
    assert_nearest(a.flat, [Fraction(1, i + j + 2) for i in range(4) for j in range(4)])
    assert_nearest(b.flat, [Fraction(1, i + j + 1) for i in range(4) for j in range(4)])


def test_a_listing_is_rounded_once():
    tie = 2**53 + 1
    masses = [tie, tie + Fraction(1, 10**40), tie + 2]
    assert [moments("1", 1, on=(0, mass))[0] for mass in masses] == [tie - 1, tie + 1, tie + 3]


def test_a_listing_may_leave_the_range_of_its_type():
    with pytest.raises(InputError, match="entry 36 overflows.*`digits`"):
        moments("laguerre", 40, dtype=np.float32)
    assert moments("laguerre", 40, digits=50)[39] == math.factorial(39)
    with pytest.warns(exactquad.AccuracyWarning, match="underflows"):
        assert moments("1", 2, on=(0, "1e-30"), dtype=np.float32)[1] == 0


def test_closed_forms_read_back():
    closed = moments("1/(1+x)", 6, on=(0, 1), exact=True)
    assert closed[2] == "-1/2 + ln(2)"
    assert same(exactquad.rule(moments=closed), exactquad.rule("1/(1+x)", 3, on=(0, 1)))
    words = ["moments", "1/(1+x)", "--on", "0,1", "-n", "6", "--format", "latex"]
    assert moments("1/(1+x)", 6, on=(0, 1)).format("latex") == printed(*words)
    with pytest.raises(exactquad.NotEstablishedError, match="closed forms"):
        moments("exp(sin(x))", 1, on=(0, 1), exact=True)


def test_listings_go_to_mpmath():
    assert moments("1+sin(t)", 2, circle=True, digits=5).to_mpmath() == [1, 0.5j]
    assert matrices("laguerre", 2, digits=5).to_mpmath() == ([[1, 2], [2, 6]], [[1, 1], [1, 2]])


def test_collocation_gives_a_butcher_tableau():
    radau = exactquad.collocation("legendre", 2, on=(0, 1), kind="radau-right")
    assert same(radau, [[1 / 3, 1], [3 / 4, 1 / 4]])
    assert radau.integration.tolist() == [[5 / 12, -1 / 12], [3 / 4, 1 / 4]]
    assert radau.differentiation.tolist() == [[-1.5, 1.5], [-1.5, 1.5]]
    assert exactquad.collocation("hermite", 2, digits=5).integration is None


def test_bases_counts_digits_and_breakdowns():
    report = exactquad.bases(
        "1/(1+x)", 20, on=(0, 1), basis=["monomial", "legendre"], bits=[53, 128]
    )
    assert report.independent and report.bases == ["monomial", "legendre"]
    assert report.bits[:2] == [53, 128]
    assert np.isnan(report.digits[0, 0]) and report.digits[1, 0] > 12
    assert "<svg" in report.plot()


def test_cubature_integrates_its_degree():
    made = cubature("tetrahedron", 5)
    points, weights = made
    assert (made.region, made.degree, points.shape) == ("tetrahedron", 5, (14, 3))
    assert weights @ points.prod(axis=1) == pytest.approx(1 / 720, rel=1e-15)
    assert len(cubature("tetrahedron", 5, kind="product", dtype=np.float32).weights) == 27
    assert cubature("square", 1, digits=3).to_mpmath() == ([[0, 0]], [4])


def test_refine_takes_arrays_rows_and_files():
    # Radon's rule has the coordinate (6 - sqrt 15) / 21.
    coordinate = round((6 - Decimal(15).sqrt()) / 21, 20)
    points, weights = cubature("triangle", 5, dtype=np.float32)
    rows = np.column_stack([points, weights]).astype(float).round(7)
    for given in [(points, weights), (rows,), (ROOT / "examples/radon.txt",)]:
        refined = refine(*given, digits=20)
        assert coordinate in refined.points and refined.degree == 5
    with pytest.raises(exactquad.Error, match="degree"):
        refine(rows, region="triangle", degree=6)


@pytest.fixture
def typo(tmp_path):
    return shutil.copy(ROOT / "examples/typo.c", tmp_path)


def test_check_reports_what_the_command_does(typo):
    report = check(typo)
    assert not report and not report.passes
    assert [fault["expected"] for fault in report.faults] == ["0.3607615730481386"]
    for format in ("text", "json", "sarif"):
        assert (
            report.format(format)
            == python("-m", "exactquad", "check", typo, "--format", format).stdout
        )
    assert report.tables == json.loads(report.format("json"))["tables"]
    assert "swapped" in str(report) and check(typo, min_digits=8)


def test_check_mends_a_file_and_keeps_its_link_and_mode(typo, tmp_path):
    link = tmp_path / "link.c"
    link.symlink_to(typo)
    os.chmod(typo, 0o640)
    before = link.read_bytes()
    proposed = check(link, diff=True)
    assert "+static const double w" in proposed.diff and not proposed
    assert link.read_bytes() == before
    assert check(link, fix=True) and check(typo)
    assert link.read_bytes() == before.replace(b"15703", b"15730")
    assert link.is_symlink() and link.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(tmp_path)) == ["link.c", "typo.c"]


def test_check_walks_a_tree_and_never_passes_on_nothing(typo, tmp_path):
    (tmp_path / "blob").write_bytes(bytes(range(256)) * 9)
    report = check(tmp_path)
    assert len(report.faults) == len(report.skipped) == 1
    assert not check(tmp_path, exclude="*.c") and check(tmp_path, exclude=["*.c"], allow_empty=True)
    with pytest.raises(FileNotFoundError):
        check(tmp_path / "missing")


def test_check_takes_the_expected_rule(tmp_path):
    path = tmp_path / "table.txt"
    np.savetxt(
        path, np.transpose(list(exactquad.rule("2-x", 5, on=(-1, 0.5), fixed=[-1]))), "%.17g"
    )
    expected = {"weight": "a-x", "let": {"a": 2}, "on": (-1, 0.5), "fixed": [-1]}
    assert check(path, n=[4, 5], **expected) and not check(path)


def test_check_takes_the_expected_cubature():
    radon = ROOT / "examples/radon.txt"
    (table,) = check(radon, region="triangle", degree=5).tables
    assert (table["kind"], table["region"], table["n"]) == ("cubature", "triangle", 7)
    assert check(radon, degree=5) and check(radon, degree=6).faults
    assert check(radon, region="square").faults
