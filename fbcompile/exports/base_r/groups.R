# The closed test. Only nodes with weight are taken out, as the others change no test.
test_nodes <- function(p) {
  adjusted <- numeric(length(p))
  visit <- function(state, members, kept) {
    w <- node_weights(state)
    adjusted[members] <<- pmax(adjusted[members], intersection_p(p, w))
    for (node in setdiff(which(w > 0), kept)) {
      visit(lapply(state, without, node), setdiff(members, node), kept)
      kept <- c(kept, node)  # That branch had every intersection without it.
    }
  }
  visit(lapply(components, as_matrices), seq_along(p), NULL)
  adjusted
}

# The least over the groups, with Bonferroni's test for nodes in none.
intersection_p <- function(p, w) {
  needed <- level_for(p, w)
  for (group in groups) {
    at <- match(group$members, names(nodes))
    present <- w[at] > 0
    at <- at[present]
    if (length(at) > 1) needed[at] <- piece("group", group$test)(p[at], w[at], group, present)
  }
  min(needed, 1)
}

group_simes <- function(p, w, group, present) {
  if (group$gamma == 1) return(min(sort(p) / cumsum(w[order(p)])))
  ordered_test(p, w, group, seq_along(p) / length(p))
}

group_hochberg <- function(p, w, group, present) {
  ordered_test(p, w, group, 1 / rev(seq_along(p)))
}

# A truncated test of the ordered p-values, at the level of which the group holds sum(w).
ordered_test <- function(p, w, group, steps) {
  if (max(w) > min(w) * (1 + 1e-9)) refuse("This test needs equal weights for", group$members)
  floor <- (1 - group$gamma) / length(group$members)
  level <- sum(w) / (group$gamma + length(p) * floor)
  min(sort(p) / (level * (group$gamma * steps + floor)))
}

# Xi et al. (2017): the chance that some p / w is as small as the least, over the weight.
group_parametric <- function(p, w, group, present) {
  chance_of_any(pmin(min(p / w) * w, 1), which(present), group$law) / sum(w)
}
