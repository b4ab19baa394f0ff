"""All that can be reached from somewhere. Importing networkx for this would slow every command."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reached(starts: Iterable[T], onward: Callable[[T], Iterable[T]]) -> Iterator[T]:
    """The starts and all that they lead to, each once, the nearest first."""
    waiting = deque(dict.fromkeys(starts))
    seen = set(waiting)
    while waiting:
        yield (current := waiting.popleft())
        for following in onward(current):
            if following not in seen:
                seen.add(following)
                waiting.append(following)
