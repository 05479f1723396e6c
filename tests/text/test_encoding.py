import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError, UsageError
from smtui.text.encoding import codec_name, decode_text

RUSSIAN = ["Газли", "СПИТАК", "Петропавловск-Камчатский", "ст. Гукасян, скальный грунт", "Рача"]
LEGACY = [
    *((text, page) for text in RUSSIAN for page in ("cp866", "cp1251")),
    ("Петропавловск-Камчатский, скальный грунт", "koi8-r"),
    *((text, "cp1252") for text in ("Ñandú", "México", "Viña del Mar", "Zürich", "45° N")),
    ("Città di Castello, Forlì", "cp1252"),
    ("cm/s² – “peak”", "cp1252"),
    ("Concepción, Valparaíso, Copiapó, México", "cp850"),
    ("Muğla Gökova Körfezi, Kahramanmaraş, Elazığ", "cp1254"),
    ("Łódź, Wrocław, Plzeň, Příbram", "cp1250"),
    ("Καλαμάτα, Αθήνα, Θεσσαλονίκη", "cp1253"),
    ("神戸市中央区", "cp932"),
    ("つくば", "cp932"),
    ("四川汶川地震", "gbk"),
    *((text, "cp949") for text in ("경주", "포항 지진 관측소", "서울특별시 관악구")),
]


@pytest.mark.parametrize(("text", "page"), LEGACY)
def test_a_legacy_code_page_is_found_from_a_few_words(text, page):
    decoded = decode_text(f"NAME,MO\n{text},6.8\n".encode(page))
    assert decoded.text == f"NAME,MO\n{text},6.8\n"
    assert decoded.guessed


@pytest.mark.parametrize("page", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_with_or_without_a_mark(page, mark):
    decoded = decode_text(f"{mark}NAME,MO\nГазли 神戸,6.8\n".encode(page))
    assert (decoded.text, decoded.guessed) == ("NAME,MO\nГазли 神戸,6.8\n", False)


@pytest.mark.parametrize("text", ["México", "45° N", "Газли", "Muğla", "神戸", "Καλαμάτα", "a – b"])
@pytest.mark.parametrize(
    ("stray", "read"), [(b"\xe9", "é"), (b"\xa0", "\xa0"), (b"\x81", "\ufffd")]
)
def test_a_stray_byte_spoils_nothing_else_in_utf8(text, stray, read):
    decoded = decode_text(f"NAME,MO\n{text},6.8\nCaf".encode() + stray + b",5\n")
    assert decoded.text == f"NAME,MO\n{text},6.8\nCaf{read},5\n"
    assert decoded.guessed


@pytest.mark.parametrize(
    ("text", "page"), [("Ташкент, чай", "cp866"), ("Баксан", "cp866"), ("唐山 玉树", "gbk")]
)
def test_valid_utf8_by_chance_is_not_taken_for_it(text, page):
    assert decode_text(text.encode(page)).text == text


def test_a_preferred_page_holds_unless_another_is_clearly_better():
    assert decode_text("Aydın".encode("cp1254"), prefer=["cp1254"]).text == "Aydın"
    assert decode_text("Suðurland".encode("cp1252"), prefer=["cp1252"]).text == "Suðurland"
    assert decode_text("Газли".encode("cp866"), prefer=["cp1252"]).text == "Газли"
    assert decode_text("Газли".encode("cp1251"), prefer=["cp1252"]).text == "Газли"


def test_a_named_encoding_is_obeyed_or_refused_by_line():
    assert decode_text(b"\xe0", "koi8-r").text == "Ю"
    with pytest.raises(DataError, match="line 2 is not utf-8"):
        decode_text(b"a\n\xe0", "utf-8")
    for name in ("klingon", "base64", "a\0b"):
        with pytest.raises(UsageError, match="not an encoding"):
            decode_text(b"a", name)


def test_names_as_gis_programs_write_them():
    names = ["866", "ANSI 1251", "UTF8\r\n", "88591", "65001"]
    assert [codec_name(n) for n in names] == ["cp866", "cp1251", "utf-8", "iso8859-1", "utf-8"]


@given(st.binary(max_size=200))
def test_any_bytes_give_text_or_a_named_error(data):
    try:
        assert len(decode_text(data).text) <= len(data)
    except DataError as error:
        assert "damaged" in str(error)
