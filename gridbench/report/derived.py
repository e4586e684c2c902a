"""The files of a study's folder that are made from its scores."""

from pathlib import Path

from gridbench.names import file_name
from gridbench.report.replication.cells import COMPARE, compare_csv
from gridbench.report.replication.verdicts import compare
from gridbench.report.scores import Scores
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.model import Table
from gridbench.spec.table_options import Layout
from gridbench.storage.results import Results


def layouts_of(results: Results) -> list[Layout]:
    return results.manifest.tables if results.manifest else [Layout()]


def title_of(results: Results) -> str:
    return (results.manifest and results.manifest.title) or results.name


def tables_of(results: Results) -> list[Table]:
    scores = Scores([results])
    return tabulate(scores, layouts_of(results), title_of(results), results.full_name)


def derived_files(results: Results, folder: Path, tables: list[Table]) -> dict[Path, str]:
    """Return the files of the tables and, if the spec links a paper, of the comparison with it."""
    files = {
        folder / "tables" / f"{file_name(table.name)}.csv": table.render("csv") for table in tables
    }
    comparisons = compare(results)
    return files | ({folder / COMPARE: compare_csv(comparisons)} if comparisons else {})
