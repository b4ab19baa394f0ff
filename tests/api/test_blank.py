"""The table to fill in, and the record of what was read."""

from hashlib import sha256

import pytest

import fbcompile as fb
from tests.api.trials import HAZARD, TWO_LOOKS, run, sequence, statuses
from tests.readers.reading import refusal

TRIAL = sequence(1, TWO_LOOKS, OS=HAZARD, PFS=HAZARD)


def test_a_row_for_each_hypothesis_and_look(cli, write, tmp_path):
    design, path = write("d.json", TRIAL.to_dict()), tmp_path / "results.csv"
    assert cli("blank", design, "-o", path).code == 0
    header, *rows = path.read_text().splitlines()
    assert header.startswith("hypothesis,look,information,spending_time,p,estimate,lower,upper")
    assert [row.strip(",") for row in rows] == ["OS,IA1", "OS,Final", "PFS,IA1", "PFS,Final"]
    assert cli("blank", design).out == path.read_text()
    assert cli("blank", design, "--json").json["rows"][1]["look"] == "Final"
    assert "no p-value at any look" in cli("test", design, path).err
    assert fb.blank(sequence(A=None)) == "hypothesis,p\nA,\n"


@pytest.mark.parametrize("marks", [",.", ";,", "\t."])
def test_filled_in_it_is_read_as_it_stands(marks):
    text = fb.blank(TRIAL).replace("OS,IA1,,,,,,", "OS,IA1,210,,,0.55,0.42,0.72")
    text = text.replace("PFS,IA1,,,", "PFS,IA1,220,,0.2").translate(str.maketrans(",.", marks))
    result = run(TRIAL, text)
    assert statuses(result) == ["rejected", "pending"]
    assert not result.read.converted and not result.read.unused


def test_awkward_names_come_back():
    design = sequence(**dict.fromkeys(["=A1", "1.10", 'µ, "low"']))
    result = run(design, fb.blank(design).replace(",\n", ",0.01\n"))
    assert len(result.rejected) == 3 and not result.read.converted


def test_results_are_never_written_over(write):
    path = write("results.csv", "hypothesis,p\nOS,0.01\n")
    assert "may hold results" in refusal(fb.blank, TRIAL, path)
    assert path.read_text() == "hypothesis,p\nOS,0.01\n"
    assert "written as CSV" in refusal(fb.blank, TRIAL, path.with_suffix(".xlsx"))


def test_the_record_names_the_file_each_column_and_the_text_around(cli, write):
    text = "Table 14.2\nParam,Visit,N,HR,P-value\nOS,End,600,0.7,0.01\nLog-rank test\n"
    arguments = "test", write("d.json", sequence(OS=HAZARD).to_dict()), write("t.csv", text)
    read = cli(*arguments, "--json").json["read"]
    assert (read["file"], read["sha256"]) == ("t.csv", sha256(text.encode()).hexdigest())
    uses = {column["heading"]: column["used_for"] for column in read["columns"]}
    assert uses == {
        "Param": "hypothesis",
        "Visit": None,
        "N": None,
        "HR": "estimate",
        "P-value": "p",
    }
    assert read["text"] == ["Table 14.2", "Log-rank test"]
    shown = cli(*arguments).out
    assert all(words in shown for words in (read["sha256"], "'Visit' and 'N'", "Log-rank test"))
