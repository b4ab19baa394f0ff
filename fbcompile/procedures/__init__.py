"""The local procedures that test one family. Each has a file of its own."""

from fbcompile.procedures.all_or_none import AllOrNone
from fbcompile.procedures.base import Procedure
from fbcompile.procedures.bonferroni import Bonferroni
from fbcompile.procedures.dunnett import Dunnett, SingleStepDunnett, StepUpDunnett
from fbcompile.procedures.fallback import Fallback
from fbcompile.procedures.fixed_sequence import FixedSequence
from fbcompile.procedures.hochberg import Hochberg
from fbcompile.procedures.holm import Holm
from fbcompile.procedures.hommel import Hommel

PROCEDURES: dict[str, type[Procedure]] = {
    kind.name: kind
    for kind in (
        Bonferroni,
        Holm,
        Hochberg,
        Hommel,
        FixedSequence,
        Fallback,
        AllOrNone,
        Dunnett,
        SingleStepDunnett,
        StepUpDunnett,
    )
}
