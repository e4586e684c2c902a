"""Names as people write them."""

import pytest

from gridbench.errors import InputError
from gridbench.names import resolve
from gridbench.problems.registry import PROBLEMS

KNOWN = {
    "algorithm": [
        *("nsga2", "nsga3", "pesa2", "spea2-sde", "sms-emoa", "age-moea", "rvea"),
        *("mopso", "moead", "moead-de", "grea"),
    ],
    "problem": PROBLEMS,
}


@pytest.mark.parametrize(
    ("what", "written", "meant"),
    [
        ("algorithm", "NSGA-II", "nsga2"),
        ("algorithm", "NSGA-III", "nsga3"),
        ("algorithm", "SPEA2+SDE", "spea2-sde"),
        ("algorithm", "SMS-EMOA", "sms-emoa"),
        ("algorithm", "AGE-MOEA", "age-moea"),
        ("problem", "MaF1", "MAF1"),
        ("problem", "c2dtlz2", "C2-DTLZ2"),
        ("problem", "welded beam", "WELDED-BEAM"),
    ],
)
def test_printed_names_are_understood(what, written, meant):
    assert resolve(written, KNOWN[what], what) == meant


@pytest.mark.parametrize(
    ("what", "names"),
    [
        ("algorithm", "SPEA2 SMPSO OMOPSO R-NSGA-II MOEA/DD MOEA/D-DRA AGE-MOEA-II RVEA* KnEA"),
        ("problem", "ZDT5 UF11 CF1 MaF8 DTLZ8 IMOP1 MaOP1 LSMOP1 DC1-DTLZ1 C3-DTLZ1 MMF10"),
    ],
)
def test_an_absent_name_is_offered_no_look_alike(what, names):
    for name in names.split():
        with pytest.raises(InputError, match=r"not built in.*file\.py:name.*pymoo:") as error:
            resolve(name, KNOWN[what], what)
        assert "Did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("what", "slip", "meant"),
    [
        ("algorithm", "ngsa2", "nsga2"),
        ("algorithm", "NGSA-III", "nsga3"),
        ("algorithm", "gera", "grea"),
        ("algorithm", "moed", "moead"),
        ("problem", "DTZL2", "DTLZ2"),
        ("problem", "DLZ2", "DTLZ2"),
        ("problem", "WGF1", "WFG1"),
    ],
)
def test_a_slip_gets_its_suggestion(what, slip, meant):
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        resolve(slip, KNOWN[what], what)
