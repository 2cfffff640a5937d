"""The commands' messages and help tell a newcomer what to do next."""

import pytest

from support import EXAMPLE, ROOT, lcigraph

RYE, METHOD = ROOT / "examples" / "ecospold1", ROOT / "examples" / "ecospold1-method"


@pytest.mark.parametrize("chosen", [(), ("--method", "Warming")])
def test_a_method_under_reference_is_asked_for_as_an_input(chosen):
    result = lcigraph("calculate", RYE, "--reference", METHOD, *chosen)
    assert result.returncode == 2
    assert "one under --reference is not used: give it as an INPUT" in result.stderr


def test_a_misspelt_method_is_not_blamed_on_a_reference():
    result = lcigraph("calculate", RYE, METHOD, "--reference", EXAMPLE, "--method", "Wraming")
    assert result.returncode == 2
    assert "--reference" not in result.stderr


@pytest.mark.parametrize(("shown", "other"), [("gaps", "links"), ("links", "gaps")])
def test_no_note_advises_the_table_that_is_shown(shown, other):
    notes = lcigraph("calculate", RYE, METHOD, "--show", shown).stderr
    assert f"--show {shown}" not in notes
    assert f"--show {other}" in notes
    assert "states no supplier for 1 input" in notes
    assert "note:" not in notes.splitlines()


def test_a_wrong_choice_is_refused_in_plain_words(tmp_path):
    result = lcigraph("export", EXAMPLE, "--to", "ecospold1", "-o", tmp_path / "out")
    assert result.returncode == 2
    assert "'--to': 'ecospold1' is not one of 'ilcd'" in result.stderr
