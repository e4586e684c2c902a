"""A user's class may take for its own use any name that the docs do not reserve."""

import warnings
from typing import ClassVar

import cloudpickle
import numpy as np
import pytest

import gridbench
from gridbench import GridbenchError, get_algorithm, minimize, operators
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.search.name_clashes import is_built_in
from gridbench.usercode.fingerprint import Fingerprint

STEPS = {"search", "mate", "vary", "survive"}
DOCUMENTED = STEPS | {"display_name", "permutations", "handles_constraints"}


def undocumented_names(host):
    names = {name for base in host.__mro__ if is_built_in(base) for name in vars(base)}
    return {name for name in names - DOCUMENTED if not name.startswith(("_", "model_"))}


def with_fields(host, names, kind=complex, default=2j):
    namespace = {"__module__": __name__, "__annotations__": dict.fromkeys(names, kind)}
    with warnings.catch_warnings(action="error"):
        return type("Mine", (host,), namespace | dict.fromkeys(names, default))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_undocumented_name_can_be_a_parameter(name):
    host = get_algorithm(name)
    names = undocumented_names(host)
    assert {"size", "check", "output", "memory", "held", "parse", "changed", "revision"} <= names
    mine = with_fields(host, names)
    assert {getattr(mine(), key) for key in names} == {2j}
    found, expected = (minimize("ZDT1", kind, 120, population=24).x for kind in (mine, host))
    assert np.array_equal(found, expected)


def test_such_parameters_are_set_swept_and_tabled_in_a_study(project):
    class Mine(with_fields(gridbench.Genetic, undocumented_names(gridbench.Genetic))):
        size: int = 3

        def survive(self, merged, run):
            return np.arange(self.size)

    spec = {"algorithms": [{"name": Mine, "size": [4, 5]}], "problem": "ZDT1", "seeds": 1}
    study = gridbench.run_study(spec, evaluations=200, debug=True)
    assert study.fronts().groupby("setting").size().to_dict() == {"size=4": 4, "size=5": 5}
    assert "size=4" in study.tables["igd"].render("text")


def test_such_a_parameter_can_be_required_inherited_and_sent_to_a_worker():
    class Parent(gridbench.Genetic):
        size: int
        crossover: float = 0.9

    class Child(Parent):
        def survive(self, merged, run):
            return np.arange(self.size)

    with pytest.raises(GridbenchError, match="needs the parameter 'size'"):
        minimize("ZDT1", Child, 200)
    sent = cloudpickle.loads(cloudpickle.dumps(Child))
    assert len(minimize("ZDT1", sent, 200, size=7).f) == 7
    assert Child(size=1).model_dump(include={"size", "crossover"}) == {"size": 1, "crossover": 0.9}
    assert Fingerprint(Child).digest != Fingerprint(Parent).digest


def test_a_helper_a_property_and_a_constant_may_take_such_names():
    class Mine(get_algorithm("nsga2")):
        memory: ClassVar[int] = 2

        @property
        def size(self):
            return self.check() * self.memory

        def check(self):
            return 4

        def select(self, front, places):
            return np.arange(places)

        def survive(self, merged, run):
            return operators.survivors(merged.f, self.size, lambda *given: self.select(*given))

    assert len(minimize("ZDT1", Mine, 300).f) == 8


def test_an_override_may_rename_its_arguments():
    class Mine(get_algorithm("nsga2")):
        def size(self, p):
            return 6

        def select(self, candidates, context):
            kept, fitness = super().select(candidates, context)
            return kept[: self.size(context.problem)], fitness

    assert len(minimize("ZDT1", Mine, 300).f) == 6


@pytest.mark.parametrize("name", sorted(DOCUMENTED))
def test_a_parameter_with_a_documented_name_is_refused(name):
    with pytest.raises(GridbenchError, match=f"Mine cannot have a parameter called {name},"):
        minimize("ZDT1", with_fields(gridbench.Genetic, [name], float, 0.5), 200)


def test_a_setting_may_be_written_with_its_type():
    class Mine(gridbench.Algorithm):
        display_name: str = "My search"
        permutations: bool = True

        def search(self, run):
            while True:
                yield run.sample(self.population)

    assert Mine.printed_name() == "My search"
    assert minimize("MOTSP", Mine, 100).evaluations == 100
