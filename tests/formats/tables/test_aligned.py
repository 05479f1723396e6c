import pytest

from tests.cli.records import rows

STATIONS = [("AAA", "Gilroy", 300), ("BB", "El Centro Array 9", 1213.5), ("C", "Long Beach", None)]
STATIONS += [("DDD", None, 385)]


@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("station  name                  vs", "{:9}{:22}{}"),
        ("Sites of the survey\n\nstation  name               vs\n" + "-" * 34, "{:9}{:19}{}"),
        ("station name                     vs", "{:8}{:20}{:>7}"),
        (" station               name  vs (m/s)", "{:>8}{:>19}{:>10}"),
    ],
)
def test_lined_up_cells_may_have_blanks_or_be_empty(tmp_path, top, form):
    lines = [form.format(*(cell or "" for cell in row)) for row in STATIONS]
    (tmp_path / "t.txt").write_text("\n".join([top, *lines, ""]))
    found = rows("select", tmp_path / "t.txt")
    assert [(row["STATION"], row["NAME"], row["VS"]) for row in found] == STATIONS
