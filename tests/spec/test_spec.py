"""Reading specs: what people write, and what they are told when it is wrong."""

import codecs
import re
import textwrap

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from gridbench import GridbenchError
from gridbench.spec.parse import KEYS
from gridbench.spec.plan import make_plan

BASE = "algorithm: nsga2\nproblem: DTLZ2\n"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("specs") / "study.yaml"

    def planned(spec):
        path.write_bytes(spec if isinstance(spec, bytes) else textwrap.dedent(spec).encode())
        return make_plan(path)

    return planned


def meaning(plan):
    return [(setup.id, plan.keys[setup]) for setup in plan.setups], plan.seeds, plan.indicators


def test_the_defaults(plan):
    found = plan(BASE)
    assert found.seeds == list(range(1, 31))
    assert found.setups[0].algorithm.population == 100
    assert found.setups[0].instance.values["evaluations"] == 50_000
    assert list(found.indicators) == ["igd", "hv_normalized"]


def test_the_short_form(plan):
    setups = plan("algorithm: grea\nsuite: DTLZ\nobjectives: [4, 6]\ndiv: 7\nseeds: 30").setups
    assert [c.id.row[:2] for c in setups] == [(f"DTLZ{n}", m) for n in range(1, 8) for m in (4, 6)]
    assert {setup.algorithm.div for setup in setups} == {7}


def test_the_long_form(plan):
    setups = plan("""
        algorithms:
          - nsga2
          - {name: grea, div: [5, 10]}
        problems:
          - UF1
          - {name: MOTSP, objectives: 5, tspcp: -0.2}
        objectives: 3
        div: 20
        indicators: [hv]
    """).setups
    assert [setup.id.row for setup in setups] == [
        (problem, objectives, setting, algorithm)
        for problem, objectives in (("UF1", 2), ("MOTSP", 5))
        for setting, algorithm in (("", "nsga2"), ("div=5", "grea"), ("div=10", "grea"))
    ]


def test_settings_per_instance(plan):
    setups = plan("""
        algorithm: {name: grea, div: {DTLZ2: {4: 10, 6: 8}, default: 5}}
        problems: [DTLZ2, DTLZ7]
        objectives: [4, 6]
    """).setups
    assert [setup.algorithm.div for setup in setups] == [10, 8, 5, 5]


@pytest.mark.parametrize("written", ["1e5", "100_000", "100,000", '"100000"', "1.0E+5", "100 000"])
def test_the_number_meant(plan, written):
    assert plan(f"{BASE}evaluations: {written}").setups[0].instance.values["evaluations"] == 100_000


def test_yamls_own_types_are_not_used(plan):
    found = plan(
        "algorithm: {name: nsga2, label: no}\nproblem: UF1\nseeds: [010]\nindicators: [IGD+]"
    )
    assert (found.setups[0].label, found.seeds, list(found.indicators)) == (
        "no",
        [10],
        ["igd_plus"],
    )


CLEAN = "# Caf\u00e9\nalgorithms: [nsga2, pesa2-dgg, moead]\nproblem: DTLZ2\nseeds: 3\n"


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(": ", ":\t").encode(),
        b"Algorithms: [NSGA-II, PESA-II+DGG, MOEA/D]\nProblem: dtlz2\nRuns: 3",
    ],
)
def test_the_same_as_the_clean_file(plan, saved):
    assert meaning(plan(saved)) == meaning(plan(CLEAN))


BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 9)}]\n"
    for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)

MISTAKES = [
    (BASE + "evaluations: [300,000]", "3: .*thousands separator"),
    (BASE + "seeds: 3\nseeds: 4", "4: 'seeds' is given twice"),
    (BASE + "seeds: 3\nruns: 4", "4: 'runs' is given twice"),
    ("algorithms:\n\t- nsga2", "2: a tab"),
    (BASE + "popluation: 5", "3: unknown key 'popluation'. Did you mean 'population'"),
    ("problem: UF1\nalgorithm: nsag2", "2: unknown algorithm 'nsag2'. Did you mean 'nsga2'"),
    ("algorithm: grea\nproblem: DTZL2", "2: unknown problem 'DTZL2'. Did you mean 'DTLZ2'"),
    ("problem: UF1\nalgorithms:\n- name: grea\n  divs: 3", "4: .*'divs'. Did you mean 'div'"),
    ("problem: UF1\nalgorithm: grea\ndiv: 0", "3: .*div must be greater than or equal to 1"),
    ("algorithm: nsga2\nproblem: {name: UF1, objectives: 3}", "2: UF1 has 2 objectives"),
    ("algorithm: mopso\nproblem: MOTSP", "1: mopso needs real variables"),
    (BASE + "evaluations: 50", "3: nsga2 needs at least 100 evaluations"),
    ("algorithm: nsga2\nproblem: MOTSP\nindicators: igd", "3: .*front: FILE.*front: pooled"),
    (BASE + "indicators: igdx", "3: igdx needs a sample of the Pareto set"),
    (BASE + "seeds: [1, 1]", "3: a seed is listed twice"),
    ("problem: UF1\nalgorithms: [nsga2, NSGA-II]", "2: .*listed twice"),
    (BASE + "control: grea", "3: this spec has no algorithm 'grea'"),
    ("problem: UF1\nalgorithm: {name: nsga2, label: =SUM(A1)}", "2: .*formula"),
    ("algorithm: nsga2\nproblem: {name: UF1, label: '#1'}", "2: .*comment"),
    ("algorithm: nsga2", "1: the spec has no `problems:`"),
    ("", "1: the spec is empty"),
    (BASE + "seeds: 1e9", "3: .*limit of 1,000,000"),
    (BASE + "population: 1e6\nevaluations: 1e7", "3: .*limit is 4 GB"),
    (
        "problem: UF1\nalgorithm: {name: pesa2, div: 1..9999, archive: 1..9999}",
        "2: .*limit of 20,000",
    ),
    (BOMB, r"\d: .*limit of 50,000 values"),
    (BASE + "title: " + "[" * 500, "3: .*limit of 20"),
    (BASE + "#" * 300_000, " .*limit of 262,144 bytes"),
]


@pytest.mark.parametrize(("spec", "message"), MISTAKES, ids=range(len(MISTAKES)))
def test_a_mistake_gets_file_line_and_cause(project, spec, message):
    project.write("study.yaml", spec)
    assert re.match(f"study.yaml:{message}", project.refuse("run", "study.yaml"))
    assert not (project / "results").exists()


def test_every_spec_is_checked_before_any_run(project):
    project.write("good.yaml", BASE)
    project.write("bad.yaml", BASE + "seed: 3")
    assert "bad.yaml:3" in project.refuse("run", "good.yaml", "bad.yaml")
    assert not (project / "results").exists()


WORDS = [*KEYS, "name", "label", "default", "nsga2", "grea", "UF1", "DTLZ2", "igd", "hv", "1..3"]
scalars = (
    st.sampled_from(WORDS) | st.integers(-2, 12) | st.floats() | st.text(max_size=5) | st.none()
)
values = st.recursive(
    scalars,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=3)
    ),
    max_leaves=6,
)


def is_planned_or_placed(plan, spec):
    try:
        return bool(plan(spec).setups)
    except GridbenchError as error:
        return bool(re.match(r".*study\.yaml(:\d+)?: \S", str(error)))


@pytest.mark.parametrize("key", KEYS)
@given(value=values)
def test_any_value_is_planned_or_refused_at_a_line(plan, key, value):
    spec = {"algorithms": "grea", "problems": "ZDT1", key: value}
    assert is_planned_or_placed(plan, yaml.safe_dump(spec).encode())


@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 4),
    st.binary(max_size=3) | st.sampled_from([bytes([c]) for c in b"[]{}:,&*!|>'\"%@-?\t\n"]),
)
def test_any_typo_is_planned_or_refused_at_a_line(plan, start, length, typed):
    clean = CLEAN.encode()
    assert is_planned_or_placed(plan, clean[:start] + typed + clean[start + length :])


@given(
    st.permutations(["algorithms", "problems", "div", "seeds"]),
    st.lists(st.integers(1, 60), min_size=1, max_size=4, unique=True),
    st.booleans(),
)
def test_order_and_style_do_not_matter(plan, order, divs, flow):
    spec = {"algorithms": ["grea"], "problems": ["UF1", "ZDT2"], "div": divs, "seeds": [5, 9]}
    found = plan(
        yaml.safe_dump({k: spec[k] for k in order}, default_flow_style=flow, sort_keys=False)
    )
    assert [setup.algorithm.div for setup in found.setups] == divs * 2
    assert meaning(found) == meaning(plan(yaml.safe_dump(spec)))
