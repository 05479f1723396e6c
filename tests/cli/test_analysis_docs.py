"""The examples in docs/reference/analysis.md run on the sample."""

import re
import shlex
from pathlib import Path

import pytest

from tests.cli.test_select import smtui

PAGE = (Path(__file__).parents[2] / "docs/reference/analysis.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("line", "".join(blocks("sh")).splitlines())
def test_a_command(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = smtui(*shlex.split(line)[1:])
    assert result.exit_code == 0, result.stderr
    assert len(result.stdout.splitlines()) >= 2
