"""Every name, argument, field, command, option, key and file of a release is still there."""

import json

import pytest

from hydro.cli.app import build_app
from tests.release.commands import COMMANDS, DATA
from tests.release.released_interface import KINDS, required_arguments

RELEASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(DATA.glob("interface_v*.json"))]
FROM_RUNNING_EVERY_COMMAND = ("json", "files")


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(kind, marks=[pytest.mark.slow] if kind in FROM_RUNNING_EVERY_COMMAND else [])
        for kind in KINDS
    ],
)
def test_nothing_released_is_lost(kind, without_pictures, without_half_damping):
    released = {fact for release in RELEASES for fact in release.get(kind, ())}
    assert len(released) > 100
    assert sorted(released - set(KINDS[kind]())) == []


def test_no_released_function_needs_a_further_argument():
    for release in RELEASES:
        new = set(required_arguments()) - set(release["required"])
        assert [argument for argument in new if argument.partition("(")[0] in release["python"]] == []


def test_no_command_is_left_out():
    assert {words[0] for words in COMMANDS} == {command.name for command in build_app().registered_commands}
