"""How large a file may be. The limits keep a wrong or damaged file from filling the memory."""

from pathlib import Path

from gridbench.errors import InputError

MAX_BYTES = 2**28
MAX_LINES = 10**7
MAX_VALUES = 5 * 10**7


def check_size(path: Path, size: int) -> None:
    """Refuse a file whose data take too many bytes, once they are unpacked."""
    if size > MAX_BYTES:
        raise InputError(f"{path}: its data are over the limit of {MAX_BYTES:,} bytes")
