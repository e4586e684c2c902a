"""The two vocabularies of a table: ids for programs, and the papers' names for people."""

from collections.abc import Sequence

from gridbench.report.printed_names import indicator_name, problem_name
from gridbench.report.scores import Scores
from gridbench.report.tables.content import MARKS
from gridbench.setup_id import Competitor, InstanceId


class Ids:
    """As in CSV, whose columns are promised."""

    def __init__(self, scores: Scores) -> None:
        self.scores = scores

    def competitor(self, competitor: Competitor) -> str:
        return str(competitor)

    def algorithm(self, label: str) -> str:
        return self.competitor(Competitor(label))

    def indicator(self, name: str) -> str:
        return name

    def problem(self, label: str) -> str:
        return label

    def instance(self, instance: InstanceId) -> str:
        return str(instance._replace(problem=self.problem(instance.problem)))

    def heading(self, word: str) -> str:
        return word

    def mark(self, mark: str) -> str:
        return "! (a dagger)" if mark == "!" else mark

    def instance_columns(self, instances: Sequence[InstanceId]) -> dict[str, list[str]]:
        """The columns that name the instances, by heading."""
        columns = {"problem": [instance.problem for instance in instances]}
        if len({instance[:2] for instance in instances}) > len(set(columns["problem"])):
            columns["objectives"] = [str(instance.objectives) for instance in instances]
        if any(instance.setting for instance in instances):
            columns["setting"] = [str(instance.setting) for instance in instances]
        return columns

    def tallies(self, outcomes: list[list[str]]) -> list[tuple[str, list[str]]]:
        """The footer that counts each column's outcomes in the tests."""
        return [
            (name, [str(own.count(outcome)) if any(own) else "" for own in outcomes])
            for name, outcome in (("wins", "+"), ("ties", "="), ("losses", "-"))
        ]

    tallies_are = "Wins, ties and losses count the outcomes in that test"


class Printed(Ids):
    def competitor(self, competitor: Competitor) -> str:
        return self.scores.printed(competitor)

    def indicator(self, name: str) -> str:
        return indicator_name(name)

    def problem(self, label: str) -> str:
        return problem_name(label)

    def heading(self, word: str) -> str:
        return word[:1].upper() + word[1:]

    def mark(self, mark: str) -> str:
        return MARKS[mark]

    def instance_columns(self, instances: Sequence[InstanceId]) -> dict[str, list[str]]:
        records = [self.scores.problems.get(instance) for instance in instances]
        variables = [str(one.options.get("variables", "")) if one else "" for one in records]
        columns = {
            "Problem": [self.problem(instance.problem) for instance in instances],
            "M": [str(instance.objectives or "") for instance in instances],
            "D": variables,
            "Setting": [
                str(one.setting.without("variables") if count else one.setting)
                for one, count in zip(instances, variables, strict=True)
            ],
        }
        return {heading: texts for heading, texts in columns.items() if any(texts)}

    def tallies(self, outcomes: list[list[str]]) -> list[tuple[str, list[str]]]:
        counts = ["/".join(str(own.count(o)) for o in "+-=") * any(own) for own in outcomes]
        return [("/".join(MARKS[outcome] for outcome in "+-="), counts)]

    tallies_are = "+/\N{MINUS SIGN}/≈ counts the wins, losses and ties"
