"""The manual's snippets run, each page in order in a folder of its own, and its references are complete."""

import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest

import hydro
from hydro.case.hulls.shapes import all_shapes
from hydro.cli.app import build_app
from hydro.core.table import Table
from hydro.exchange.formats import FORMAT_NAMES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "meshes" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    return re.findall(r"^```(python|toml|sh)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def with_its_mark(page):
    """The snippets of the manual are whole analyses of real pontoons."""
    return pytest.param(page, marks=[] if page.name == "README.md" else [pytest.mark.slow])


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize("page", [with_its_mark(page) for page in PAGES if blocks_of(page)], ids=name_of)
def test_the_snippets_run(page, tmp_path, monkeypatch, cli, without_pictures, without_half_damping):
    for folder in ("examples", "meshes"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, code in blocks_of(page):
        if language == "python":
            exec(compile(code, name_of(page), "exec"), names)
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)\n", code)):
            Path(named[1]).write_text(code, encoding="utf-8")
        elif language == "sh":
            for line in re.findall(r"^hydro (.*)", code.replace("\\\n", " "), re.MULTILINE):
                result = cli(*shlex.split(line, comments=True))
                assert result.code == 0, f"hydro {line}\n{result.err}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]


def test_the_readme_lists_every_page():
    assert [
        p.name for p in (ROOT / "docs").glob("*.md") if f"(docs/{p.name})" not in text_of("README.md")
    ] == []


def test_every_command_and_public_call_is_in_the_reference():
    calls = [name for name in hydro.__all__ if name.islower() and name != "plot"]
    names = [*calls, *(command.name for command in build_app().registered_commands)]
    assert [name for name in names if not re.search(rf"`{name}[` ]", text_of("docs/commands.md"))] == []


def test_every_figure_is_on_its_page():
    assert [name for name in hydro.plot.__all__ if f"`plot.{name}`" not in text_of("docs/api.md")] == []


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Table):
        for key, field in annotation.model_fields.items():
            yield key
            yield from keys_of(field.annotation)
    for argument in get_args(annotation):
        yield from keys_of(argument)


def test_every_case_key_is_in_the_reference():
    keys = {key for table in (hydro.Case, *all_shapes().values()) for key in keys_of(table)}
    assert [key for key in keys if not re.search(rf"[`.\[]{key}[`\]]", text_of("docs/case-file.md"))] == []


def test_every_hull_shape_and_export_format_is_in_the_reference():
    assert [name for name in all_shapes() if f"| `{name}` |" not in text_of("docs/case-file.md")] == []
    assert [name for name in FORMAT_NAMES if f'"{name}"' not in hydro.export_coefficients.__doc__] == []
