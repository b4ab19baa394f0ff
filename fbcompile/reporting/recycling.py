"""The section on recycling."""

from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import level_text
from fbcompile.reporting.document import Document, Heading

CITATION = (
    "Maurer W, Bretz F (2014). A note on testing families of hypotheses using graphical "
    "procedures. Statistics in Medicine 33, 5340–5346."
)


def describe_recycling(document: Document, design: Design) -> None:
    edges = (
        f"from {f.name} to {listing(f.recycle, most=None)}" for f in design.families if f.recycle
    )
    document.add(
        Heading("Recycling"),
        f"Alpha that a family no longer needs is recycled: {'; '.join(edges)}. In each round, "
        "every family that has alpha is tested at its current level. What the rejections free is "
        "then passed on as described above, and any family whose level has risen is tested again, "
        "on the same p-values. Testing ends when no level rises. A rejection is never withdrawn.",
        "Alpha that reaches a family whose hypotheses are all rejected goes straight on, in the "
        "same proportions. It may come round more than once, and is followed until it comes to "
        "rest with a hypothesis that is left; alpha that can reach none is not used.",
    )
    if any(
        f.procedure.opaque or (f.procedure.joint and design.free_parameters)
        for f in design.families
    ):
        return
    document.add(
        f"Table {document.next_table} gives the range of levels at which each hypothesis can be "
        "tested."
    )
    first, rows = design.levels_after(()), []
    for name in design.hypotheses:
        last = design.levels_after(set(design.hypotheses) - {name})
        rows.append((name, *(level_text(each[name], design.alpha) for each in (first, last))))
    header = "Hypothesis", "Before any rejection", "Once all others are rejected"
    document.table("Significance levels with recycling.", header, rows)
