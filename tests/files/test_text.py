import locale

import pytest

from fase_gui.files.lessons import parse_lesson
from fase_gui.files.text import decode_text
from fase_gui.model.preferences import Preferences

LESSON = (
    'version = 1\ntitle = "Lücken – größer"\n[[step]]\nlabel = "é"\ntext = """a\nb"""\nsample = "camera"\n'
)
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_lesson_opens_as_editors_save_it(encoding, newline, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    content = LESSON.replace("\n", newline).encode(encoding)
    assert decode_text(content) == LESSON
    assert parse_lesson("gaps", content).title == "Lücken – größer"


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_preferences_open_as_editors_save_them(encoding, tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    (tmp_path / "p.json").write_bytes('{"version": 1,\r\n"folder": "Jürgen"}'.encode(encoding))
    assert Preferences(tmp_path / "p.json").get("folder", "") == "Jürgen"


def test_the_computers_own_code_page_comes_first(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1251")
    assert decode_text("Урок".encode("cp1251")) == "Урок"


def test_binary_content_is_refused():
    with pytest.raises(ValueError, match="UTF-8"):
        decode_text(bytes(64))
