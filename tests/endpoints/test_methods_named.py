import csv

from tests.paths import EXAMPLES

QUICK = ("--seed", 1, "--replicates", 2000)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_csv_of_a_simulation_names_the_method(cli, tmp_path):
    cli("simulate", EXAMPLES / "cove.yaml", *QUICK, "-o", tmp_path / "s.csv")
    powers = [row for row in rows_of(tmp_path / "s.csv") if row["of"] == "COVID"]
    assert {row["method"] for row in powers} == {"lachin-foulkes"}


def test_the_csv_of_a_size_names_the_method(cli):
    printed = cli("tune", EXAMPLES / "lixivaptan.yaml", "--target", 0.9, *QUICK, "--csv").out
    assert {row["method_of_eGFR"] for row in csv.DictReader(printed.splitlines())} == {"normal"}


def test_a_plan_says_why_it_has_no_power_for_the_whole_strategy(cli, write, tmp_path):
    endpoint = {"measure": "hazard-ratio", "assumed": 0.7, "size": 300}
    family = {"hypotheses": ["A", "B"], "procedure": "holm", "weights": ["w", "1 - w"]}
    design = {"alpha": 0.025, "parameters": {"w": None}, "families": {"F": family}}
    file = write("d.json", design | {"endpoints": {"F": endpoint}})
    cli("report", file, "--kind", "plan", "-o", tmp_path / "plan.md")
    text = (tmp_path / "plan.md").read_text(encoding="utf-8")
    assert "whole strategy is not given here. A value is needed for w." in text
