"""How a table names things: by ids for programs, and as papers do for people."""

from collections.abc import Callable, Collection, Sequence

from gridbench.report.printed_names import indicator_name, problem_name
from gridbench.report.scores import Scores
from gridbench.report.tables.content import MARKS, TableContent, placeholder
from gridbench.report.tables.model import Table
from gridbench.setup_id import Competitor, InstanceId


class Names:
    """The ids of a spec, as CSV files have them. Programs rely on those files' columns."""

    counts_legend = "Wins, ties and losses count the outcomes in that test"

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

    def suite(self, name: str) -> str:
        return name

    def instance(self, instance: InstanceId) -> str:
        return str(instance._replace(problem=self.problem(instance.problem)))

    def heading(self, word: str) -> str:
        return word

    def mark(self, mark: str) -> str:
        return "! (a dagger)" if mark == "!" else mark

    def instance_columns(
        self, instances: Sequence[InstanceId], hide: Collection[str]
    ) -> dict[str, list[str]]:
        """Return the columns that name the instances, by heading. Ids are never hidden."""
        columns = {"problem": [instance.problem for instance in instances]}
        if len({instance[:2] for instance in instances}) > len(set(columns["problem"])):
            columns["objectives"] = [str(instance.objectives) for instance in instances]
        if any(instance.setting for instance in instances):
            columns["setting"] = [str(instance.setting) for instance in instances]
        return columns

    def counts(self, outcomes: list[list[str]]) -> list[tuple[str, list[str]]]:
        """Return the rows that count each column's outcomes in the tests."""
        return [
            (name, [str(own.count(outcome)) if any(own) else "" for own in outcomes])
            for name, outcome in (("wins", "+"), ("ties", "="), ("losses", "-"))
        ]

    def where(self, some: Collection[InstanceId], everywhere: Collection[InstanceId]) -> str:
        """Name some of a table's instances in the shortest way, as in ` on UF1, UF2`."""
        if len(some) == len(everywhere):
            return ""
        objectives = {instance.objectives for instance in some}
        problems = dict.fromkeys(instance.problem for instance in some)
        on_problems = f" on {', '.join(map(self.problem, problems))}"
        with_objectives = f" with {', '.join(map(str, sorted(objectives)))} objectives"
        if len(some) == sum(one.problem in problems for one in everywhere):
            return on_problems
        if len(some) == sum(one.objectives in objectives for one in everywhere):
            return with_objectives
        if len(some) == sum(
            i.problem in problems and i.objectives in objectives for i in everywhere
        ):
            return on_problems + with_objectives
        return f" on {', '.join(map(self.instance, some))}"


class PrintedNames(Names):
    """The names that papers print, such as NSGA-II and IGD+."""

    counts_legend = "+/\N{MINUS SIGN}/≈ counts the wins, losses and ties"

    def competitor(self, competitor: Competitor) -> str:
        return self.scores.printed(competitor)

    def indicator(self, name: str) -> str:
        return indicator_name(name)

    def problem(self, label: str) -> str:
        return problem_name(label)

    def suite(self, name: str) -> str:
        return "MaF" if name == "MAF" else self.heading(name) if name in ("all", "other") else name

    def heading(self, word: str) -> str:
        return "M" if word == "objectives" else word[:1].upper() + word[1:]

    def mark(self, mark: str) -> str:
        return MARKS[mark]

    def instance_columns(
        self, instances: Sequence[InstanceId], hide: Collection[str]
    ) -> dict[str, list[str]]:
        """Return the columns that name the instances. One that tells rows apart is not hidden."""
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
        distinct = len(set(zip(*columns.values(), strict=True)))
        for part in ("setting", "D", "M"):
            others = {key: texts for key, texts in columns.items() if key != self.heading(part)}
            if part in hide and len(set(zip(*others.values(), strict=True))) == distinct:
                columns = others
        return {heading: texts for heading, texts in columns.items() if any(texts)}

    def counts(self, outcomes: list[list[str]]) -> list[tuple[str, list[str]]]:
        texts = ["/".join(str(own.count(o)) for o in "+-=") if any(own) else "" for own in outcomes]
        return [("/".join(MARKS[outcome] for outcome in "+-="), texts)]


class LatexNames(PrintedNames):
    """The printed names, with a placeholder for each algorithm that has a `latex` of its own."""

    def __init__(self, scores: Scores) -> None:
        super().__init__(scores)
        given = {label: one.latex for label, one in scores.algorithms.items() if one.latex}
        self._placeholders = {label: placeholder(number) for number, label in enumerate(given)}
        self.raw_latex = {self._placeholders[label]: latex for label, latex in given.items()}

    def competitor(self, competitor: Competitor) -> str:
        if competitor.algorithm in self._placeholders:
            return str(competitor._replace(algorithm=self._placeholders[competitor.algorithm]))
        return super().competitor(competitor)


def table_in_all_names(scores: Scores, write: Callable[[Names], TableContent]) -> Table:
    """Make a table by calling `write` with each way to name things."""
    table = Table(**vars(write(PrintedNames(scores))), in_ids=write(Names(scores)))
    latex_names = LatexNames(scores)
    if latex_names.raw_latex:
        table.in_latex = write(latex_names)
        table.in_latex.raw_latex = latex_names.raw_latex
    return table
