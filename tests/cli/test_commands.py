import subprocess
import sys

import pytest

import fbcompile
from fbcompile.proof import comparison
from tests.paths import DATA, EXAMPLES, ROOT

SAVED = DATA / "saved-graphs"
TWO_PAIRS = """\
alpha: 0.025
families:
  F1: {hypotheses: [H1, H2], procedure: holm, to: {F2: 1}}
  F2: {hypotheses: [H3, H4], procedure: holm}
"""


def test_version(cli):
    assert cli("--version").out == f"fbcompile {fbcompile.__version__}\n"


@pytest.mark.parametrize(
    "command",
    ["build", "check", "test", "lower", "verify", "draw", "report", "simulate", "example"],
)
def test_every_command_has_help(cli, command):
    assert command in cli("--help").out
    assert "Usage:" in cli(command, "--help").out


def test_every_public_name_loads():
    assert all(callable(getattr(fbcompile, name)) for name in fbcompile.__all__)


def test_testing_a_design_loads_no_heavy_library():
    arguments = ["test", EXAMPLES / "diabetes-2.yaml", EXAMPLES / "diabetes-pvalues.csv"]
    command = [sys.executable, "-X", "importtime", "-m", "fbcompile", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "yaml" in loaded
    assert "networkx" not in loaded
    assert not loaded & {"sympy", "scipy", "matplotlib", "pandas"}


def test_examples_are_listed_and_written_out(cli, tmp_path):
    assert "diabetes-2" in cli("example").out
    assert cli("example", "case-2").out == (EXAMPLES / "case-2.yaml").read_text()
    assert cli("example", "case-2", "-o", tmp_path).code == 0
    assert cli("check", tmp_path / "case-2.yaml").code == 0
    assert "Did you mean 'parallel'?" in cli("example", "paralel").err


def test_an_edited_example_is_not_overwritten(cli, write):
    path = write("mine.yaml", "# my work")
    assert cli("example", "case-2", "-o", path).code == 2
    assert path.read_text() == "# my work"


def test_a_witness_in_json_replays_on_both_sides(cli, write):
    sides = EXAMPLES / "truncated-holm.yaml", EXAMPLES / "truncated-holm-obvious.json"
    outcome = cli("verify", *sides, "--json")
    assert (outcome.code, outcome.json["equivalent"]) == (1, False)
    witness = outcome.json["witness"]
    table = write(
        "p.csv", "hypothesis,p\n" + "".join(f"{h},{p}\n" for h, p in witness["p"].items())
    )
    for side, key in zip(sides, ("first", "second"), strict=True):
        rows = cli("test", side, table, "--json").json["hypotheses"]
        assert [row["name"] for row in rows if row["rejected"]] == witness[key]


@pytest.mark.parametrize("name", ["gMCPLite_eps.rds", "gMCPLite_eps.RData"])
def test_a_saved_graph_with_symbolic_epsilon_is_proved(cli, write, name):
    assert cli("verify", write("d.yaml", TWO_PAIRS), SAVED / name).code == 0


@pytest.mark.parametrize(
    ("arguments", "number"),
    [
        (["graphicalMCP.rds"], "0.0001"),
        (["gMCPLite_numeric.rds"], "0.001"),
        (["graphicalMCP_weights_and_transitions.csv"], "0.0001"),
        (
            ["graphicalMCP_transitions.csv", "--weights", SAVED / "graphicalMCP_weights.csv"],
            "0.0001",
        ),
    ],
)
def test_a_numeric_epsilon_differs_until_it_is_stated(cli, write, arguments, number):
    call = ["verify", write("d.yaml", TWO_PAIRS), SAVED / arguments[0], *arguments[1:]]
    plain = cli(*call)
    assert plain.code == 1
    assert "largest gap" in plain.out
    assert f"--epsilon {number}." in plain.out
    assert cli(*call, "--epsilon", number).code == 0
    assert cli(*call, "--tolerance", "0.01").code == 0


def test_each_bare_matrix_takes_the_next_weights_file(cli, write):
    matrix = write("m.csv", ",A,B\nA,0,1\nB,1,0\n")
    even = write("even.csv", "name,weight\nA,0.5\nB,0.5\n")
    only_a = write("a.csv", "name,weight\nA,1\nB,0\n")
    call = ["verify", matrix, matrix, "--alpha", "0.05", "--weights", only_a]
    assert cli(*call, "--weights", only_a).code == 0
    witness = cli(*call, "--weights", even, "--json").json["witness"]
    assert witness["first"] in (["A"], []) and witness["second"] in ([], ["B"])
    assert "no initial weights" in cli(*call).err
    assert "Leave out its --weights" in cli(*call, "--weights", even, "--weights", even).err


def test_a_saved_entangled_graph_is_refuted(cli, write):
    assert cli("verify", write("d.yaml", TWO_PAIRS), SAVED / "gMCPLite_entangled.rds").code == 1


def test_a_parameter_goes_to_the_side_that_has_it(cli):
    sides = EXAMPLES / "case-3.yaml", SAVED / "gMCPLite_eps.rds"
    assert cli("verify", *sides, "--set", "r1=1/2").code == 0
    assert cli("verify", *sides, "--set", "r1=1/3").code == 1
    assert cli("verify", *sides, "--set", "r9=1/3").code == 2


def test_out_of_budget_is_exit_3(cli):
    outcome = cli("verify", EXAMPLES / "parallel-retest.yaml", "--budget", "1e-9", "--json")
    assert (outcome.code, outcome.json["equivalent"]) == (3, None)


def test_ctrl_c_stops_cleanly(cli, monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(comparison, "decide", interrupted)
    outcome = cli("verify", EXAMPLES / "case-2.yaml")
    assert (outcome.code, outcome.out, outcome.err) == (130, "", "Stopped.\n")
