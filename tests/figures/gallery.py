"""Draw the figures of docs/reference/gallery.md: python -m tests.figures.gallery"""

from fbcompile.cli import app
from tests.paths import EXAMPLES, ROOT

GALLERY = ROOT / "docs" / "gallery"
_OUTCOME = ("--pvalues", EXAMPLES / "diabetes-pvalues.csv")

# Each figure's name, and the arguments of `fbcompile draw`.
FIGURES = {
    "surpass-4": (EXAMPLES / "surpass-4.yaml",),
    "keynote-189": (
        EXAMPLES / "keynote-189.yaml",
        "--pvalues",
        EXAMPLES / "keynote-189-made-up.csv",
    ),
    "leap-010": (EXAMPLES / "leap-010.yaml",),
    "select-psa-2": (EXAMPLES / "select-psa-2.yaml",),
    "restricted": (EXAMPLES / "restricted.yaml",),
    "diabetes-1": (EXAMPLES / "diabetes-1.yaml",),
    "diabetes-1-outcome": (EXAMPLES / "diabetes-1.yaml", *_OUTCOME),
    "diabetes-2": (EXAMPLES / "diabetes-2.yaml",),
    "three-by-three-2-outcome": (
        EXAMPLES / "three-by-three-2.yaml",
        *_OUTCOME,
        "--page",
        "portrait",
    ),
    "case-3": (EXAMPLES / "case-3.yaml",),
    "parallel-retest": (EXAMPLES / "parallel-retest.yaml",),
    "oncology": (GALLERY / "oncology.yaml",),
    "serial-gate": (GALLERY / "serial-gate.yaml",),
}


def draw_gallery(folder):
    for name, arguments in FIGURES.items():
        call = ["draw", *arguments, "-o", folder / f"{name}.svg"]
        app(list(map(str, call)), standalone_mode=False)


if __name__ == "__main__":
    draw_gallery(GALLERY)
