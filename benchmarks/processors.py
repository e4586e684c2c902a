"""This processor, and settings that make the libraries behave as on an older one."""

import platform
import re
from pathlib import Path

from llvmlite import binding
from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

PLAIN_C_LIBRARY = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"}
PLAIN_NUMPY = {"NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__)}
GENERIC_CODE = {"NUMBA_CPU_NAME": "generic"}


def this_processor():
    listing = Path("/proc/cpuinfo")
    model = listing.exists() and re.search(r"model name\s*: (.*)", listing.read_text())
    vectors = [name for name in ("AVX512F", "AVX2", "ASIMD") if __cpu_features__.get(name)]
    details = ", ".join([binding.get_host_cpu_name(), *(f"up to {name}" for name in vectors[:1])])
    return f"{model[1] if model else platform.processor()} ({details})"
