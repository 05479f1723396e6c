"""The manual is true: its commands run, its keys do what it says, and its links lead somewhere."""

import re
import shlex
from itertools import groupby

import pytest

from smtui.cli.main import COMMANDS, cli
from smtui.sources.opening import open_source, sample_folder
from smtui.tui.shell.keys import KEYS
from tests.cli.test_select import smtui
from tests.conftest import ROOT
from tests.guide_files import lay_out_files_of
from tests.tui.driving import running

PAGES = [ROOT / "README.md", ROOT / "sample_data/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
GUIDES = [page for page in PAGES if page.parent.name == "guide"]
REFERENCES = ("commands", "processing", "residuals", "models")  # whose commands need no files


def read(name):
    return (ROOT / name).read_text("utf-8")


def keys_page():
    lines = ["# Keys", "", "`?` shows these in the app, and `:` finds any of them by name."]
    for place, keys in groupby(KEYS, lambda key: key.place):
        lines += ["", f"## {place}", "", "| Keys | Action |", "|---|---|"]
        lines += [f"| {' '.join(f'`{x}`' for x in key.labels)} | {key.title} |" for key in keys]
    return "\n".join(lines) + "\n"


def test_the_page_of_keys_is_the_table_of_keys():
    assert read("docs/reference/keys.md") == keys_page()


@pytest.mark.parametrize(
    "page",
    [*GUIDES, *(ROOT / f"docs/reference/{name}.md" for name in REFERENCES)],
    ids=lambda page: page.stem,
)
def test_the_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out_files_of(page.stem, tmp_path)
    commands = re.findall(r"^smtui (.*)", read(page), re.MULTILINE)
    assert commands
    for command in commands:
        result = smtui(*shlex.split(command))
        assert result.exit_code == 0, f"{command}\n{result.output}"


def test_the_examples_in_the_help_run_on_the_sample(tmp_path, monkeypatch):
    helps = "\n".join(cli.get_command(None, name).help for name in COMMANDS)
    # Those of fetch name real data centres. Its own tests run it on loopback.
    examples = re.findall(r"^ +smtui (?!fetch)(\w+ -.*)", helps, re.MULTILINE)
    assert len(examples) > 10
    for number, example in enumerate(examples):
        (tmp_path / str(number)).mkdir()
        monkeypatch.chdir(tmp_path / str(number))
        result = smtui(*shlex.split(example))
        assert result.exit_code == 0, f"{example}\n{result.output}"


async def test_the_tour_of_the_app(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"^\| (.*?) \| .* \| `(.*)` \|$", read("docs/guide/tour.md"), re.MULTILINE)
    assert len(steps) > 10
    async with running(open_source([sample_folder()])) as session:
        for keys, sign in steps:
            for typed, name in re.findall(r"`(.*?)`|(Enter|Esc)", keys):
                await session.type(typed)
                await session.press(*{"Enter": ["enter"], "Esc": ["escape"], "": []}[name])
            assert sign in session.text, f"after {keys}:\n{session.text}"


def test_every_command_and_flag_is_in_the_manual():
    manual = "".join(map(read, PAGES))
    for name in COMMANDS:
        assert re.search(f"`(smtui )?{name}`", read("docs/reference/commands.md"))
    flags = {x.opts[0] for name in COMMANDS for x in cli.get_command(None, name).params}
    assert [x for x in flags if x[0] == "-" and not re.search(rf"{x}(?![\w-])", manual)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


if __name__ == "__main__":
    (ROOT / "docs/reference/keys.md").write_text(keys_page(), "utf-8")
