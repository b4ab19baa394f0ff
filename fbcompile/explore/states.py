"""Every state that rejections can lead to."""

from fbcompile.common.errors import LimitError
from fbcompile.execution.what_if import State, state_after
from fbcompile.strategy.base import Strategy

MOST_STATES = 4096


def reachable_states(strategy: Strategy) -> list[State]:
    """From the start, by rejecting one hypothesis at a time that holds some alpha."""
    states = []
    seen: set[frozenset[str]] = {frozenset()}
    waiting = list(seen)
    while waiting:
        state = state_after(strategy, waiting.pop())
        states.append(state)
        testable = [node for node in strategy.nodes if state.levels.get(node[0])]
        following = {state.rejected.union(node) for node in testable} - seen
        seen |= following
        waiting += following
        # Any subset of those that are testable can fall, so a large strategy is refused at once.
        if max(len(seen), 2 ** len(testable)) > MOST_STATES:
            raise LimitError(
                f"Rejections can lead to more than {MOST_STATES:,} states, which is the limit for "
                "a page that holds them all.",
                "`fbcompile edit` works out any state, under What if.",
                strategy.origin,
            )
    return states
