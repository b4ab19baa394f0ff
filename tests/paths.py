from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
EXAMPLE_DESIGNS = sorted(
    path for path in EXAMPLES.glob("*.yaml") if "\nfamilies:" in path.read_text(encoding="utf-8")
)
