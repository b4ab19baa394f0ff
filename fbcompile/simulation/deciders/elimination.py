"""Bretz's update rule in the limit ε → 0, for many states at once.

As in graph/chains.py, an entry is its leading term and nothing is ever subtracted, so floats lose
no accuracy and a weight that should be 0 is 0.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fbcompile.simulation.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Chains:
    """Arrays with the axes component, row, column and state.

    The rows are the inlets, then the nodes. The columns are the nodes, the outlets, and last the
    weight that is lost. Where there is no edge the value is 0 and the order is infinite.
    """

    values: Floats
    orders: Floats
    inlets: int

    def limits(self) -> Floats:
        """Where the weight that enters by each inlet ends up."""
        large: Flags = self.orders[:, : self.inlets, :-1] == 0
        return self.values[:, : self.inlets, :-1] * large

    def select(self, states: Integers) -> Chains:
        return Chains(self.values.take(states, -1), self.orders.take(states, -1), self.inlets)

    def without(self, nodes: Integers) -> Chains:
        """Each state once its own one of `nodes` is rejected."""
        states = np.arange(len(nodes))
        is_node: Flags = np.arange(self.values.shape[2])[:, None] == nodes
        onward_values, onward_orders = self._onward(nodes, is_node)
        with np.errstate(under="raise"):
            values = self.values[:, :, nodes, states][:, :, None] * onward_values[:, None]
        through = self.orders[:, :, nodes, states][:, :, None] + onward_orders[:, None]
        orders = np.minimum(self.orders, through)
        values *= through == orders
        values += self.values * (self.orders == orders)
        values[:, :, nodes, states], orders[:, :, nodes, states] = 0, np.inf
        return Chains(values, orders, self.inlets)

    def _onward(self, nodes: Integers, is_node: Flags) -> tuple[Floats, Floats]:
        """The nodes' rows without their loops, scaled to sum to 1."""
        rows = (nodes + self.inlets)[None, None, None]
        values = np.take_along_axis(self.values, rows, 1)[:, 0] * ~is_node
        orders = np.where(is_node, np.inf, np.take_along_axis(self.orders, rows, 1)[:, 0])
        trapped = np.isinf(orders.min(axis=1))  # Their weight would circle for ever.
        values[:, -1][trapped], orders[:, -1][trapped] = 1, 0
        orders -= orders.min(axis=1, keepdims=True)
        values /= (values * (orders == 0)).sum(axis=1, keepdims=True)
        return values, orders

    def every_state(self) -> Floats:
        """The limits in all states. Node 0 is the highest bit of a state's number."""
        chains = self
        for node in reversed(range(self.values.shape[1] - self.inlets)):
            gone = chains.without(np.full(chains.values.shape[-1], node))
            # This node is settled now, so its row is not needed again.
            chains = Chains(
                np.concatenate([chains.values[:, :-1], gone.values[:, :-1]], axis=-1),
                np.concatenate([chains.orders[:, :-1], gone.orders[:, :-1]], axis=-1),
                self.inlets,
            )
        return chains.limits()
