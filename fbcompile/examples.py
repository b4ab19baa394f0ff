"""The examples that come with the package."""

import json
from pathlib import Path

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean

_ENDINGS = (".yaml", ".csv", ".json", ".ipynb")


def example_files() -> dict[str, Path]:
    package = Path(__file__).parent
    folder = package / "bundled" if (package / "bundled").is_dir() else package.parent / "examples"
    files = sorted(path for path in folder.iterdir() if path.suffix in _ENDINGS)
    return {path.stem: path for path in files}


def example_path(name: str) -> Path:
    """Where an example's file is."""
    files = example_files()
    for stem, path in files.items():
        if name in (stem, path.name):
            return path
    raise InputError(f"There is no example '{name}'.", did_you_mean(name, files))


def example_summary(path: Path) -> str:
    """A YAML file's opening comment, a graph's name, a notebook's title, or what a table holds."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return f"Graph: {json.loads(text)['name']}."
    if path.suffix == ".ipynb":
        title = json.loads(text)["cells"][0]["source"][0]
        return f"Notebook: {title.strip('# ').strip()}."
    first = text.splitlines()[0]
    return (
        first.removeprefix("# ") if path.suffix == ".yaml" else f"Table with the columns {first}."
    )
