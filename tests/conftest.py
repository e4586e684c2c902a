import os
import subprocess
import sys
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from gridbench.cli.main import commands

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


class Project:
    """An empty folder, and the command line within it."""

    command = (sys.executable, "-m", "gridbench")

    def __init__(self, folder):
        self.folder = folder

    def __truediv__(self, name):
        return self.folder / name

    def write(self, name, text):
        (self / name).parent.mkdir(parents=True, exist_ok=True)
        (self / name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return self / name

    def read(self, name):
        return (self / name).read_text(encoding="utf-8")

    def call(self, *arguments, status=0):
        """In this process, which is quick."""
        result = CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def refuse(self, *arguments):
        return self.call(*arguments, status=2).stderr

    def shell(self, *arguments, status=0, env=None, **options):
        """In a fresh process."""
        result = subprocess.run(
            [*self.command, *map(str, arguments)],
            capture_output=True,
            text=True,
            timeout=240,
            env=os.environ | (env or {}),
            **options,
        )
        assert result.returncode == status, result.stderr
        assert "Traceback" not in result.stderr
        return result

    def start(self, *arguments):
        return subprocess.Popen(
            [*self.command, *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Project(tmp_path)
