"""Install another platform's wheels of our dependencies, at the versions that are installed here.

python .ci/foreign_packages.py FOLDER PLATFORM...
"""

import subprocess
import sys
import tempfile
import tomllib
from importlib.metadata import distributions
from pathlib import Path

folder, *platforms = sys.argv[1:]
project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
wanted = project["dependencies"]
if "win_amd64" in platforms:
    # The tests run there too. pip reads markers as for Linux, and would leave out the last two.
    for extra in ("test", "cluster", "excel", "matlab"):
        wanted += [r for r in project["optional-dependencies"][extra] if "gridbench" not in r]
    wanted += ["colorama", "tzdata"]

with tempfile.TemporaryDirectory() as scratch:
    pins = Path(scratch, "pins.txt")
    pins.write_text("".join(f"{found.name}=={found.version}\n" for found in distributions()))
    options = ["--quiet", "--no-compile", "--only-binary=:all:", f"--target={folder}"]
    options += [f"--constraint={pins}", *(f"--platform={platform}" for platform in platforms)]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, *wanted], check=True)
