"""Files that a spec needs but does not come with, such as another project's reference fronts."""

import hashlib
from pathlib import Path

from gridbench.errors import InputError
from gridbench.parameters import Parameters


class MissingDataError(InputError):
    """The spec is sound, but its data have not been fetched."""


class Data(Parameters):
    folder: str
    """From the working directory. The spec's `front`, `costs` and `initial` are read from it."""
    get: str = ""
    """The commands that fetch it."""
    sha256: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)
    """By file. Windows line ends count as plain ones, since git may convert them."""

    def check(self, spec: str) -> None:
        folder = Path(self.folder).expanduser()
        commands = "".join(f"\n  {line}" for line in self.get.splitlines())
        advice = f" To get them:{commands}" if commands else ""
        if not folder.is_dir():
            raise MissingDataError(f"{spec} needs data in {folder}, and there are none.{advice}")
        for name, expected in self.sha256.items():
            try:
                content = (folder / name).read_bytes()
            except OSError as error:
                raise InputError(
                    f"cannot read {folder / name}: {error.strerror}.{advice}"
                ) from None
            found = (hashlib.sha256(c).hexdigest() for c in (content, content.replace(b"\r", b"")))
            if expected.lower() not in found:
                cause = f"{folder / name} is not the file that {spec} expects: its SHA-256 differs"
                raise InputError(f"{cause}.{advice}")
