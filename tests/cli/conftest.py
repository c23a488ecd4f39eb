import json
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from vasz.cli import main


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a copy of each test model."""
    shutil.copytree(Path(__file__).parents[1] / "models", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(folder, capsys):
    """Runs the command in this process."""

    digits = sys.get_int_max_str_digits()

    def run(*words):
        status = main([str(word) for word in words])
        return Done(status, *capsys.readouterr())

    yield run
    sys.set_int_max_str_digits(digits)  # the command lifts this limit, and other tests rely on it
