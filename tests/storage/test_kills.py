"""Killing the process at a random moment loses nothing that was reported as saved."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.storage.killing import CAN_FORK

KILLS_EACH = 50 if CAN_FORK else 20
"""On Windows each child starts afresh, which takes seconds."""


@pytest.mark.parametrize("job", ["scoring", "importing", "merging", "migrating"])
def test_kills(job, tmp_path):
    """The forking is done in a fresh process, which has no threads."""
    command = [sys.executable, "-m", "tests.storage.killing", job, str(KILLS_EACH), str(tmp_path)]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    counts = json.loads(done.stdout)
    assert counts["killed"] == KILLS_EACH
    assert counts["while writing"] > 0
