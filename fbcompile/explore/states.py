"""Every state that rejections can lead to."""

from fbcompile.common.errors import LimitError
from fbcompile.exact.values import ZERO
from fbcompile.execution.what_if import State
from fbcompile.strategy.base import Strategy

MOST_STATES = 4096


def reachable_states(strategy: Strategy) -> list[State]:
    """From the start, by rejecting one hypothesis at a time that holds some alpha."""
    alpha, everyone = strategy.require_numbers(), strategy.tested
    states = []
    seen: set[frozenset[str]] = {frozenset()}
    waiting = [(frozenset[str](), strategy.state())]
    while waiting:
        rejected, state = waiting.pop()
        levels = {name: ZERO for name in everyone if name not in rejected}
        for each in state.allocations:
            levels |= each.procedure.sure_shares(each.left, each.share, alpha)
        states.append(State(rejected, levels))
        testable = [node for node in strategy.nodes if levels.get(node[0])]
        # Any subset of those that are testable can fall, so a large strategy is refused at once.
        if max(len(seen), 2 ** len(testable)) > MOST_STATES:
            raise LimitError(
                f"Rejections can lead to more than {MOST_STATES:,} states, which is the limit for "
                "a page that holds them all.",
                "`fbcompile edit` works out any state, under What if.",
                strategy.origin,
            )
        for node in testable:
            if (following := rejected.union(node)) not in seen:
                seen.add(following)
                waiting.append((following, state.after(node)))  # Far quicker than from the start.
    return states
