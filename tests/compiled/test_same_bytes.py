"""The same seed gives the same bytes, whichever instructions the libraries choose.

`make bench ONLY=bytes` is the fuller form, on whole studies.
"""

import gc
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import test_revisions
from numba.core.registry import CPUDispatcher

from benchmarks.processors import GENERIC_CODE, PLAIN_C_LIBRARY, PLAIN_NUMPY

MEASURE = "import json, sys, test_revisions as t; print(json.dumps(t.measured(sys.argv[1:])))"
ROUNDS_ITS_OWN_WAY = re.compile(
    r"(llvm\.)?(a?(sin|cos|tan)h?|atan2|sincos|exp(2|10|m1)?|log(2|10|1p)?|pow|cbrt|hypot|erfc?"
    r"|fma|fmuladd)f?(\.\w+)?"
)


def measured_under(settings, names):
    folder = str(Path(test_revisions.__file__).parent)
    path = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))
    environment = os.environ | settings | {"PYTHONPATH": path}
    return json.loads(
        subprocess.check_output([sys.executable, "-c", MEASURE, *names], env=environment)
    )


@pytest.mark.filterwarnings("ignore:.*its own selection")
def test_with_the_plainest_c_library_and_numpy():
    names = list(test_revisions.MEASURES)
    here = test_revisions.measured(names)
    assert measured_under(PLAIN_C_LIBRARY | PLAIN_NUMPY, names) == here

    # Its variants differ in under one call in a thousand, so also look for the calls themselves.
    kernels = [found for found in gc.get_objects() if type(found) is CPUDispatcher]
    calls = {
        (kernel.py_func.__name__, function.name)
        for kernel in kernels
        if kernel.py_func.__module__.startswith("gridbench.")
        for compiled in kernel.overloads.values()
        for function in compiled.library._get_module_for_linking().functions
    }
    assert any(called.startswith("llvm.sqrt") for _, called in calls)
    assert not [call for call in calls if ROUNDS_ITS_OWN_WAY.fullmatch(call[1])]


def test_compiled_for_a_generic_processor():
    """A small sample, as all of it must be compiled again."""
    names = ["DTLZ4", "UF4", "KUR"]
    assert measured_under(GENERIC_CODE, names) == test_revisions.measured(names)
