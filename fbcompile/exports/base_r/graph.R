# The least alpha that rejects each hypothesis. A node takes its members' largest p-value.
adjusted_p <- function(p) {
  by_node <- test_nodes(vapply(nodes, function(members) max(p[members]), 0))
  setNames(rep(by_node, lengths(nodes)), unlist(nodes))
}

# The hypotheses that hold some alpha, once those in `fallen` are rejected.
holders <- function(fallen) {
  gone <- which(vapply(nodes, function(members) members[1] %in% fallen, NA))
  state <- lapply(components, function(part) Reduce(without, gone, as_matrices(part)))
  unlist(nodes[node_weights(state) > 0])
}

# Bretz et al. (2009): reject the node that needs the least alpha, and update the graph.
test_nodes <- function(p) {
  state <- lapply(components, as_matrices)
  adjusted <- rep(1, length(p))
  level <- 0
  for (step in seq_along(p)) {
    needed <- level_for(p, node_weights(state))
    level <- max(level, min(needed))
    if (level >= 1) break
    adjusted[which.min(needed)] <- level
    state <- lapply(state, without, which.min(needed))
  }
  adjusted
}

# An edge is size * epsilon^power, and no edge has the power Inf. After those of the nodes,
# the last row holds the weights, and the last column what is lost.
as_matrices <- function(component) {
  last <- length(nodes) + 1
  g <- list(share = component$share, size = matrix(0, last, last), power = matrix(Inf, last, last))
  for (e in component$edges) {
    at <- rbind(match(c(e$from, e$to), names(nodes), nomatch = last))
    g$size[at] <- e$size
    if (e$size > 0) g$power[at] <- e$power
  }
  rescaled(g)
}

# Make each row sum to 1 in the limit. A row with nowhere to go loses its weight.
rescaled <- function(g) {
  stuck <- rowSums(g$size) == 0
  g$size[stuck, ncol(g$size)] <- 1
  g$power[stuck, ncol(g$size)] <- 0
  g$power <- g$power - apply(g$power, 1, min)
  g$size <- g$size / rowSums(g$size * (g$power == 0))
  g
}

# The update rule: what went to `node` goes where it leads. Rescaling takes the place of
# dividing by 1 - g_ij * g_ji, so nothing is subtracted, and the lowest power of epsilon in
# each edge is all that the limit needs.
without <- function(g, node) {
  size <- outer(g$size[, node], g$size[node, ])
  power <- outer(g$power[, node], g$power[node, ], "+")
  lowest <- pmin(g$power, power)
  g$size <- g$size * (g$power == lowest) + size * (power == lowest)
  g$size[, node] <- 0
  g$size[cbind(seq_along(nodes), seq_along(nodes))] <- 0
  g$power <- replace(lowest, g$size == 0, Inf)
  rescaled(g)
}

# In the limit, summed over the components.
node_weights <- function(state) {
  last <- length(nodes) + 1
  own <- function(g) g$share * g$size[last, -last] * (g$power[last, -last] == 0)
  Reduce("+", lapply(state, own))
}
