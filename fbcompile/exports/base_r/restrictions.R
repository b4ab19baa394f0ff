adjusted_p <- function(p) adjusted_after(p, NULL)

# The closed test of mixture gatekeeping, over the hypotheses that have not `fallen` for good.
adjusted_after <- function(p, fallen) {
  choices <- lapply(hypotheses, function(h) c(FALSE, if (!h %in% fallen) TRUE))
  inside <- as.matrix(expand.grid(choices))
  colnames(inside) <- hypotheses
  needed <- intersection_levels(p, inside)
  adjusted <- apply(inside, 2, function(rows) max(0, needed[rows]))
  for (f in families) {  # No hypothesis falls before those that it requires.
    for (h in setdiff(f$members, fallen)) {
      one_of <- adjusted[f$requires_any[[h]]]
      adjusted[h] <- max(adjusted[c(h, f$requires_all[[h]])], if (length(one_of)) min(one_of))
    }
  }
  adjusted
}

# The hypotheses that hold some alpha, once those in `fallen` are rejected.
holders <- function(fallen) {
  left <- rbind(setNames(!hypotheses %in% fallen, hypotheses))
  only <- function(h) replace(for_each(hypotheses, 1), h, 0)
  Filter(function(h) intersection_levels(only(h), left) == 0, hypotheses)
}

# The least alpha that rejects each intersection. Each matrix has a row for every one.
intersection_levels <- function(p, inside) {
  shut <- inside & FALSE
  for (f in families) {
    for (h in f$members) {
      closed <- function(others) rowSums((inside | shut)[, others, drop = FALSE])
      one_of <- f$requires_any[[h]]
      shut[, h] <- closed(f$requires_all[[h]]) > 0 | closed(one_of) == max(length(one_of), 1)
    }
  }
  states <- lapply(families, family_state, inside, shut)
  if (exhaust) states <- exhausted(states)
  share <- lapply(families, function(f) f$share)
  needed <- rep(Inf, nrow(inside))
  for (name in names(families)) {
    f <- families[[name]]
    needs <- family_test(f, p[f$members], states[[name]])
    needed <- pmin(needed, level_for(needs, share[[name]]))
    for (later in names(f$to)) {
      share[[later]] <- share[[later]] + share[[name]] * states[[name]]$frees * f$to[[later]]
    }
  }
  needed
}

# In each intersection, the members that a family tests, and the part of its level that it
# frees. The standard method counts all its members, the modified one those not shut.
family_state <- function(f, inside, shut) {
  inside <- inside[, f$members, drop = FALSE]
  shut <- shut[, f$members, drop = FALSE]
  w <- if (is.null(f$weights)) rep(1 / ncol(inside), ncol(inside)) else f$weights
  gamma <- if (is.null(f$gamma)) 0 else f$gamma
  counted <- if (mixture == "modified") !shut else shut | TRUE
  whole <- drop(counted %*% w)
  frees <- (1 - gamma) * drop((counted & !inside) %*% w) / whole
  frees[rowSums(counted & inside) == 0] <- 1
  if (isTRUE(f$serial)) frees[rowSums(inside) > 0] <- 0
  list(tested = inside & !shut, w = w, whole = whole, gamma = gamma, frees = frees)
}

# A family is not truncated where its alpha could reach no member of a later one.
exhausted <- function(states) {
  takes <- list()
  for (name in rev(names(families))) {
    to <- families[[name]]$to
    passes <- states[[name]]$frees > 0 & Reduce("|", takes[names(to)[to > 0]], FALSE)
    takes[[name]] <- passes | rowSums(states[[name]]$tested) > 0
    states[[name]]$gamma <- ifelse(passes, states[[name]]$gamma, 1)
  }
  states
}

# In each intersection, the level at which a family rejects it.
family_test <- function(f, p, state) {
  tested <- state$tested
  needs <- rep(Inf, nrow(tested))
  rank <- 0
  for (i in order(p)) {
    rank <- rank + tested[, i]
    part <- state$w[i] / drop(tested %*% state$w)
    step <- piece("step", f$procedure)(rank, rowSums(tested), part)
    critical <- state$gamma * step + (1 - state$gamma) * state$w[i] / state$whole
    needs <- ifelse(tested[, i], pmin(needs, p[[i]] / critical), needs)
  }
  needs
}

# Bonferroni's test is Holm's with gamma = 0.
step_bonferroni <- function(j, k, part) part

# For the j-th smallest of k p-values, which has this part of their weight.
step_holm <- function(j, k, part) part

# For the j-th smallest of k p-values.
step_hochberg <- function(j, k, part) 1 / (k - j + 1)

# For the j-th smallest of k p-values.
step_hommel <- function(j, k, part) j / k
