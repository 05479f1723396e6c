import json
import shutil

import smtui
from tests.cli.test_select import smtui as run


def count(source, *words):
    result = run("select", source, *words, "--count")
    assert result.exit_code == 0, result.stderr
    return int(result.stdout)


def test_a_named_query_follows_the_database_and_works_in_any_command(dos, tmp_path):
    folder = dos[0]
    assert count(folder, "--where", "soil=rock", "--remember", "Rock") == 3
    assert count(folder / "param.dbf", "--where", "not @rock or verang=0") == 7
    assert run("update", folder, "--where", "stid=BUK", "--set", "soil=rock").exit_code == 0
    assert count(folder, "@rock") == 6
    assert run("export", folder, "@rock", "--out", tmp_path / "out").exit_code == 0
    assert len(list(tmp_path.glob("out/*.caf"))) == 6
    assert "removed 6" in run("remove", folder, "@rock").stderr


def test_a_name_can_be_narrowed_in_terms_of_itself(dos):
    count(dos[0], "--where", "mo>6", "--remember", "big")
    assert count(dos[0], "--where", "@big verang=0", "--remember", "big") == 2
    assert count(dos[0], "@big") == 2


def test_chosen_rows_are_kept_by_key_and_a_loss_is_told(dos):
    smtui.remember(smtui.open(dos[0]).subset([4, 8]), "two")
    run("remove", dos[0], "--where", "stid=BUK")
    result = run("select", dos[0], "@two", "-c", "RECID", "-f", "csv")
    assert result.stdout.split() == ["RECID", "UNKEQU.UD"]
    assert "1 of the 2 rows of @two" in result.stderr


def test_names_are_listed_forgotten_and_survive_a_move(dos, tmp_path):
    count(dos[0], "--sort", "-MAXACC", "--limit", 2, "--remember", "top")
    (row,) = json.loads(run("selections", dos[0], "-f", "json").stdout)
    assert (row["NAME"], row["ROWS"]) == ("top", 2)
    shutil.copytree(dos[0], tmp_path / "moved")
    assert count(tmp_path / "moved", "@top") == 2
    assert "It has @top" in run("select", dos[0], "@tpo").stderr
    run("selections", dos[0], "--forget", "top")
    assert run("select", dos[0], "@top").exit_code == 2


def test_a_name_with_two_meanings_elsewhere_is_not_guessed(dos, tmp_path):
    shutil.copytree(dos[0], tmp_path / "other")
    count(dos[0], "--where", "mo>6", "--remember", "mine")
    count(tmp_path / "other", "--where", "mo<6", "--remember", "mine")
    assert "different things" in run("select", "@mine").stderr
    assert "such as near-rock" in run("select", "--remember", "near rock").stderr
