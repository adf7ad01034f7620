"""The manual says what the product does."""

import re
import runpy
import shlex
import shutil
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import msgspec
import pytest

import es_lighting as es
from es_lighting.cli import main
from es_lighting.cli.commands import COMMANDS
from es_lighting.viewer.input.keys import GROUPS
from tests.desktop import x11_desktop

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]

# These install things, or need what was installed.
NOT_RUN = (
    *("sudo ", "apt ", "dpkg ", "pip ", "pipx ", "git ", "tools/run", "tools/test"),
    *("cage ", "es-lighting view --angle-dir "),
)
# The project's own tools take minutes or rewrite the checkout, so they are only looked for.
TOOL = re.compile(r"python (?:-m )?(tools[./]\S+)")
# Added to each command that takes them.
BRIEFLY = {"--size": "160x90", "--frames": "2"}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def first_block(page, language):
    return re.search(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)[1]


def commands_in(text):
    """The lines of `sh` blocks, and whole commands within sentences, in order."""
    found = re.findall(r"```sh\n(.*?)```|`((?:es-lighting|python) [^`A-Z]+)`", text, re.DOTALL)
    lines = "\n".join(block or inline for block, inline in found).replace("\\\n", "").splitlines()
    return [command for line in lines if (command := re.sub(r"(^|\s+)#.*", "", line))]


def made_brief(command, capsys):
    program, *words = shlex.split(command.replace("python -m es_lighting", "es-lighting"))
    if program != "es-lighting":
        return command
    with suppress(SystemExit):
        main([words[0] if words and words[0] in COMMANDS else "view", "--help"])
    offered = capsys.readouterr().out
    flags = [f"{flag} {value}" for flag, value in BRIEFLY.items() if f"{flag} " in offered]
    return " ".join([command, *flags])


def anchors_of(path):
    headings = re.findall(r"^#+ (.+)", text_of(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"({page})" not in text_of("README.md")] == []


def test_the_table_of_keys_is_the_windows():
    table = text_of("docs/window.md").split("## ")[1]
    rows = re.findall(r"^\|[^|]*\| (.+) \| (.+) \|$", table, re.MULTILINE)[1:]
    assert rows == [(each.shown, each.does) for group in GROUPS.values() for each in group]


@pytest.mark.parametrize("name", es.__all__)
def test_every_public_name_and_scene_key_is_described(name):
    assert re.search(rf"`{name}\b", text_of("docs/python.md"))
    if isinstance(public := getattr(es, name), type) and issubclass(public, msgspec.Struct):
        for key in public.__struct_fields__:
            assert re.search(f"`{key}`|[{{,] {key} = ", text_of("docs/scenes.md"))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_described(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    for flag in re.findall(r"--[a-z-]+", capsys.readouterr().out):
        assert f"`{flag}" in text_of("docs/commands.md")


def test_every_plain_shader_input_is_described():
    from es_lighting.renderer.materials.inputs import PLAIN, SYNONYMS

    words = set(re.findall(r"\w+", (ROOT / "docs" / "shaders.md").read_text(encoding="utf-8")))
    assert not {*PLAIN, *SYNONYMS} - words


def test_the_example_scene_draws_without_a_notice(draw, tmp_path, caplog):
    (tmp_path / "scene.toml").write_text(first_block("docs/scenes.md", "toml"))
    picture = draw(es.load_scene(tmp_path / "scene.toml"))
    assert picture.max() > 128
    assert [message for message in caplog.messages if "software" not in message] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_example_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("example.py").write_text(first_block(page, "python"))
    runpy.run_path("example.py")
    assert Path("crates.png").exists()


def test_commands_are_found_in_blocks_and_sentences():
    text = "Try `es-lighting doctor`.\n```sh\n# Then:\nls \\\n-l  # long\n\npwd\n```\n`--size`"
    assert commands_in(text) == ["es-lighting doctor", "ls -l", "pwd"]


@pytest.fixture(scope="module")
def desktop():
    with x11_desktop() as made:
        yield made


@pytest.mark.parametrize("page", [page for page in PAGES if commands_in(text_of(page))])
def test_every_command_runs_as_printed(page, desktop, tmp_path, capsys):
    """A page's commands run in order, in a folder with a checkout's data."""
    for folder in ("assets", "examples", "shaders_es300"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    python = shlex.quote(sys.executable)
    programs = f'python() {{ {python} "$@"; }}; es-lighting() {{ python -m es_lighting "$@"; }}'
    for command in commands_in(text_of(page)):
        if tool := TOOL.match(command):
            assert find_spec(tool[1].removesuffix(".py").replace("/", ".")), command
        elif not command.startswith(NOT_RUN):
            line = f"{programs}; {made_brief(command, capsys)}"
            done = desktop.run("bash", "-c", line, cwd=tmp_path, env={"PYTHONPATH": str(ROOT)})
            status = 1 if command.startswith("diff ") else 0  # the files do differ
            assert done.returncode == status, f"{command}\n{done.stderr}"
