"""What can be said of a boundary without integrating."""

from fractions import Fraction

from fbcompile.exact.values import ONE, ZERO
from fbcompile.kernel.schedule import Schedule


def can_reject(schedule: Schedule, index: int) -> bool:
    """Whether this look of the schedule spends anything."""
    spending = schedule.spending
    if spending is None or spending.kind == "haybittle-peto":
        return True
    if spending.kind == "split":
        return spending.shares[index] > 0
    progress = (ZERO, *(spending.shares or schedule.times))
    return progress[index + 1] > progress[index]


def exact_share(schedule: Schedule, index: int) -> Fraction | None:
    """The nominal p-value as a part of the level, where that is a plain fraction."""
    spending = schedule.spending
    if spending is None:
        return ONE
    if not can_reject(schedule, index):
        return ZERO
    if spending.kind == "split":
        return spending.shares[index]
    if any(can_reject(schedule, earlier) for earlier in range(index)):
        return None
    # The first look to spend has no earlier crossing to allow for.
    if spending.shares:
        return spending.shares[index]
    time = schedule.times[index]
    if spending.kind == "power" and spending.number.is_integer():
        return time ** int(spending.number)
    linear = spending.kind == "hwang-shih-decani" and spending.parameter == 0
    return time if linear or (spending.timed and time == 1) else None
