# The closed test of mixture gatekeeping. Each matrix has a row for every intersection.
adjusted_p <- function(p) {
  inside <- as.matrix(expand.grid(rep(list(c(TRUE, FALSE)), length(p))))
  colnames(inside) <- hypotheses
  shut <- inside & FALSE
  share <- lapply(families, function(f) f$share)
  needed <- rep(Inf, nrow(inside))
  for (name in names(families)) {
    f <- families[[name]]
    for (h in f$members) {
      closed <- function(others) rowSums((inside | shut)[, others, drop = FALSE])
      one_of <- f$requires_any[[h]]
      shut[, h] <- closed(f$requires_all[[h]]) > 0 | closed(one_of) == max(length(one_of), 1)
    }
    own <- function(rows) rows[, f$members, drop = FALSE]
    local <- family_test(f, p[f$members], own(inside), own(shut))
    needed <- pmin(needed, level_for(local$needs, share[[name]]))
    for (later in names(f$to)) {
      share[[later]] <- share[[later]] + share[[name]] * local$frees * f$to[[later]]
    }
  }
  adjusted <- apply(inside, 2, function(rows) max(needed[rows]))
  for (f in families) {  # No hypothesis falls before those that it requires.
    for (h in f$members) {
      one_of <- adjusted[f$requires_any[[h]]]
      adjusted[h] <- max(adjusted[c(h, f$requires_all[[h]])], if (length(one_of)) min(one_of))
    }
  }
  adjusted
}

# In each intersection, the level at which a family rejects it, and the part that it frees.
# The standard method counts all the family's members, the modified one those not shut.
family_test <- function(f, p, inside, shut) {
  w <- if (is.null(f$weights)) rep(1 / length(p), length(p)) else f$weights
  gamma <- if (is.null(f$gamma)) 0 else f$gamma
  weight <- function(rows) drop(rows %*% w)
  tested <- inside & !shut
  counted <- if (mixture == "modified") !shut else shut | TRUE
  needs <- rep(Inf, nrow(inside))
  rank <- 0
  for (i in order(p)) {
    rank <- rank + tested[, i]
    step <- piece("step", f$procedure)(rank, rowSums(tested), w[i] / weight(tested))
    critical <- gamma * step + (1 - gamma) * w[i] / weight(counted)
    needs <- ifelse(tested[, i], pmin(needs, p[[i]] / critical), needs)
  }
  frees <- (1 - gamma) * weight(counted & !inside) / weight(counted)
  frees[rowSums(counted & inside) == 0] <- 1
  if (isTRUE(f$serial)) frees[rowSums(inside) > 0] <- 0
  list(needs = needs, frees = frees)
}

step_bonferroni <- function(j, k, part) 0

# For the j-th smallest of k p-values, which has this part of their weight.
step_holm <- function(j, k, part) part

# For the j-th smallest of k p-values.
step_hochberg <- function(j, k, part) 1 / (k - j + 1)

# For the j-th smallest of k p-values.
step_hommel <- function(j, k, part) j / k
