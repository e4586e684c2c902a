"""Names as people write them."""

import pytest

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import file_name, find, is_device_name, resolve, suggestion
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
        ("problem", "ZDT5 UF11 CF11 MaF16 DTLZ10 IMOP9 MaOP1 LSMOP1 C3-DTLZ2 -DTLZ2 MMF20"),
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


KEYS = [
    *("algorithms", "problems", "seeds", "indicators", "evaluations", "population", "objectives"),
    *("mutation_eta", "crossover_eta", "history", "workers", "time_limit", "tune", "title"),
]


@pytest.mark.parametrize(
    ("word", "known", "advice"),
    [
        ("generations", KEYS, "generations times the population"),
        ("n_gen", KEYS, "generations times the population"),
        ("max_time", KEYS, "called 'time_limit'"),
        ("max_time", ["mutation_eta", "population"], "Choose from"),
        ("pop_size", KEYS, "called 'population'"),
        ("maxFE", KEYS, "called 'evaluations'"),
        ("disC", KEYS, "called 'crossover_eta'"),
        ("save_history", KEYS, "called 'history'"),
        ("evalutions", KEYS, "Did you mean 'evaluations'"),
        ("algorythem", KEYS, "Did you mean 'algorithms'"),
        ("pop", KEYS, "Did you mean 'population'"),
        ("verbose", KEYS, "Choose from"),
        ("mutation_rate", KEYS, "Choose from"),
        ("hypervolume", INDICATORS, "called 'hv'"),
        ("IGDp", INDICATORS, "called 'igd_plus'"),
        ("gd_plus", INDICATORS, "Choose from"),
        ("hvr", INDICATORS, "Choose from"),
        ("PD", INDICATORS, "Choose from"),
        ("vh", INDICATORS, "Did you mean 'hv'"),
        ("knee", INDICATORS, "gridbench export --pooled"),
    ],
)
def test_a_hint_is_for_a_near_spelling_or_another_tools_word(word, known, advice):
    assert advice in suggestion(word, known)


@pytest.mark.parametrize(
    ("name", "other"),
    [
        *[(f"{minus}DTLZ2", "DTLZ2") for minus in ("-", "\u2212", "\u2013", "- ")],
        *[("-HV", "hv"), ("HV^-1", "HV1"), ("MaF1^{-1}", "MAF11"), ("Mine-", "Mine")],
        *[("k=1.5", "k=15"), ("c=-1", "c=1")],
    ],
)
def test_a_sign_or_a_decimal_point_makes_another_name(name, other):
    assert find(name, [other]) is None
    assert find(name.swapcase(), [other, name]) == name


@pytest.mark.parametrize("label", ["con", "AUX", "nul.v2", "Com1", "lpt9.a.b"])
def test_no_file_is_named_as_a_windows_device(label):
    assert is_device_name(label)
    assert not is_device_name(f"{file_name(label)}.tex")
    assert file_name(label) != file_name(f"{label}_")
    assert file_name("control") == "control"
