"""From a spec to its results: the one flow, for `gridbench run` and for Python."""

from gridbench.study.flow import run_study
from gridbench.study.result import Study, open_study

__all__ = ["Study", "open_study", "run_study"]
