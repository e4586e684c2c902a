"""Settings that make the libraries behave as on an older processor."""

from numpy._core._multiarray_umath import __cpu_dispatch__

PLAIN_C_LIBRARY = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"}
PLAIN_NUMPY = {"NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__)}
GENERIC_CODE = {"NUMBA_CPU_NAME": "generic"}
