import os
from pathlib import Path

import pytest

from es_lighting.formats.paths import find_file


def make(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


@pytest.mark.parametrize(
    "name",
    [
        "Maps/Old wood.png",
        r".\Maps\Old wood.png",
        r"Maps\\Old wood.png",
        "maps/OLD WOOD.PNG",
        '"Maps/Old wood.png"',
        "Maps/Old%20wood.png",
        "Maps/../Maps/Old wood.png",
        r"C:\Users\ann\chair\Maps\Old wood.png",
        r"D:\elsewhere\old wood.png",
        "/Users/ann/Desktop/Old wood.png",
        r"\\office\share\Old wood.png",
        "file:///C:/chair/Old%20wood.png",
    ],
)
def test_a_file_is_found_as_people_type_it(tmp_path, name):
    wood = make(tmp_path / "Maps/Old wood.png")
    assert find_file(name, tmp_path) == wood


def test_the_exact_name_wins_over_another_case(tmp_path):
    files = [make(tmp_path / name) for name in ("A.png", "a.png")]
    assert [find_file(file.name, tmp_path) for file in files] == files


def test_the_longest_matching_end_of_a_foreign_path_wins(tmp_path):
    make(tmp_path / "color.png")
    make(tmp_path / "chair/color.png")
    table = make(tmp_path / "table/color.png")
    assert find_file(r"C:\work\table\color.png", tmp_path) == table


def test_a_relative_name_is_looked_for_elsewhere_only_on_request(tmp_path):
    wood = make(tmp_path / "textures/wood.png")
    assert find_file("wood.png", tmp_path) is None
    assert find_file("../maps/wood.png", tmp_path, search=True) == wood


def test_the_result_is_absolute_for_a_relative_folder(tmp_path, monkeypatch):
    wood = make(tmp_path / "wood.png")
    make(tmp_path / "scenes/a.toml")
    monkeypatch.chdir(tmp_path)
    assert find_file("../wood.png", Path("scenes")) == wood


def test_going_up_from_a_linked_folder_leads_beside_its_target(tmp_path):
    wood = make(tmp_path / "real/wood.png")
    (tmp_path / "real/scenes").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real/scenes")
    assert find_file("../wood.png", tmp_path / "link") == wood


@pytest.mark.parametrize(
    ("on_disk", "typed"),
    [
        ("cafe\u0301.png", "caf\u00e9.png"),
        ("木目.png", "木目.png".encode("cp932").decode("gbk")),
        ("木.png", "木.png".encode("gbk").decode()),
        (os.fsdecode("木纹.png".encode("gbk")), "木纹.png"),
    ],
    ids=[
        "macOS accents",
        "another code page",
        "GBK that is valid UTF-8",
        "raw bytes from an archive",
    ],
)
def test_a_name_is_found_in_another_spelling(tmp_path, on_disk, typed):
    file = make(tmp_path / on_disk)
    assert find_file(typed, tmp_path) == file


@pytest.mark.parametrize("name", ["", "maps", "a\0b", "x" * 300, "/", "C:", "~nobody-at-all/a"])
def test_what_names_no_file_gives_none(tmp_path, name):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps/loop").symlink_to(tmp_path)
    assert find_file(name, tmp_path, search=True) is None
