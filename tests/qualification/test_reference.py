"""The reference cases that ship with the package."""

import pytest

from fbcompile.qualification.reference import FOLDER, cases_on, compared

CASES = {
    f"{file.stem}-{case['name']}": case
    for file in sorted(FOLDER.glob("*.json"))
    for case in cases_on(file.stem)
}


@pytest.mark.parametrize("name", CASES)
def test_case_matches_its_source(name, tmp_path):
    values = compared(CASES[name], tmp_path)
    assert values
    assert [value for value in values if not value.agrees] == []
