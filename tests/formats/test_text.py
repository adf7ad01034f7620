import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from es_lighting.errors import InputError
from es_lighting.formats.text import decode_text, read_text


@pytest.fixture
def read(tmp_path):
    def read(data, limit=2**20):
        (tmp_path / "a.txt").write_bytes(data)
        return read_text(tmp_path / "a.txt", limit=limit)

    return read


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_read_with_or_without_a_mark(read, encoding, mark):
    text = 'title = "Größe 一个木箱"\n'
    assert read((mark + text).encode(encoding)) == text


def test_utf32_is_not_taken_for_utf16(read):
    assert read("v 1 2 3".encode("utf-32")) == "v 1 2 3"


@pytest.mark.parametrize("words", ["Größe", "iluminação", "café – 45°", "© Åse", "“été”", "Füße"])
def test_windows_1252_is_not_taken_for_gbk(read, words, caplog):
    assert read(f'title = "{words}"'.encode("cp1252")) == f'title = "{words}"'
    assert not caplog.text


@pytest.mark.parametrize("words", ["光照，逐顶点", "板.png", "wood木纹a", "材质 1"])  # noqa: RUF001
def test_gbk_is_not_taken_for_windows_1252(read, words, caplog):
    assert read(f'title = "{words}"'.encode("gbk")) == f'title = "{words}"'
    assert not caplog.text


def test_an_unclear_code_page_is_named_with_its_line(read, caplog):
    read('a = 1\ntitle = "Свет и тень"'.encode("cp1251"))
    assert "line 2: the encoding is unclear" in caplog.text


def test_an_unclear_code_page_in_a_comment_does_not_matter(read, caplog):
    assert read("a = 1 # Свет и тень\n// Свет".encode("cp1251")).startswith("a = 1 #")
    assert not caplog.text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_line_ending_becomes_a_line_feed(read, ending):
    assert read(f"a{ending}{ending}b".encode()) == "a\n\nb"


def test_padding_at_the_end_is_dropped(read):
    assert read(b"a = 1\n\0\0\x1a") == "a = 1\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        ("a\nbc".encode("utf-16")[:-1], "line 2: .* UTF-16"),
        (b"\xef\xbb\xbfa\n\ncaf\xe9", "line 3: .* UTF-8"),
        (b"x" * (2**20 + 1), "over the limit of 1 MB"),
    ],
    ids=["binary", "cut", "mixed", "large"],
)
def test_what_is_not_usable_text_is_refused(read, data, cause):
    with pytest.raises(InputError, match=f"a.txt: .*{cause}"):
        read(data)


@pytest.mark.parametrize(
    ("name", "cause"), [("gone", "no such file"), (".", "a folder"), ("pipe", "pipe")]
)
def test_what_is_not_a_file_is_refused_without_opening_it(tmp_path, name, cause):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / name, limit=100)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.binary(max_size=40))
def test_any_bytes_give_clean_text_or_a_message(data):
    try:
        assert not {"\r", "\0", "\ufeff"} & set(decode_text(data, "a.txt"))
    except InputError as error:
        assert str(error).startswith("a.txt: ")
