import pytest


@pytest.fixture
def simulate(cli, tmp_path, monkeypatch):
    """Run the command in a scratch folder, with a seed, on a terminal of 80 columns."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *arguments: cli("simulate", "--seed=1", "--replicates=20000", *arguments)
