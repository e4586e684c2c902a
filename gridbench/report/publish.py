"""The files of an experiment's folder that are made from its scores."""

from pathlib import Path

from gridbench.names import file_name
from gridbench.report.replication.cells import COMPARE, compare_csv
from gridbench.report.replication.verdicts import compare
from gridbench.report.scores import Scores
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.model import Table
from gridbench.spec.layout import Layout
from gridbench.storage.loading import Experiment


def layouts_of(experiment: Experiment) -> list[Layout]:
    return experiment.manifest.tables if experiment.manifest else [Layout()]


def title_of(experiment: Experiment) -> str:
    return (experiment.manifest and experiment.manifest.title) or experiment.name


def tables_of(experiment: Experiment) -> list[Table]:
    scores = Scores([experiment])
    return tabulate(scores, layouts_of(experiment), title_of(experiment), experiment.name)


def derived_files(experiment: Experiment, folder: Path, tables: list[Table]) -> dict[Path, str]:
    """The tables and, if the spec links a paper, the comparison with it."""
    files = {
        folder / "tables" / f"{file_name(table.name)}.csv": table.render("csv") for table in tables
    }
    comparisons = compare(experiment)
    return files | ({folder / COMPARE: compare_csv(comparisons)} if comparisons else {})
