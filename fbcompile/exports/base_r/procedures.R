procedure_bonferroni <- list(
  needs = function(p, f) level_for(p, f$weights),
  reaches = function(left, f) f$weights > 0,
  holds = function(left, f) sum(f$weights[left])
)

# Step-down, at gamma * w / (the weight that is left) + (1 - gamma) * w.
procedure_holm <- list(
  needs = function(p, f) {
    rank <- order(p / f$weights)
    w <- f$weights[rank]
    share <- f$gamma * w / rev(cumsum(rev(w))) + (1 - f$gamma) * w
    replace(p, rank, cummax(p[rank] / share))
  },
  holds = function(left, f) f$gamma + (1 - f$gamma) * sum(f$weights[left])
)

# Step-up, with the k-th largest of n p-values at gamma / k + (1 - gamma) / n.
procedure_hochberg <- list(
  needs = function(p, f) {
    rank <- order(p, decreasing = TRUE)
    share <- f$gamma / seq_along(p) + (1 - f$gamma) / length(p)
    replace(p, rank, cummin(p[rank] / share))
  },
  holds = function(left, f) f$gamma + (1 - f$gamma) * mean(left)
)

# Closed, with the j-th smallest p-value in a set of k at gamma * j / k + (1 - gamma) / n.
# The hardest set of k for a hypothesis joins it to the largest other p-values.
procedure_hommel <- list(
  needs = function(p, f) {
    n <- length(p)
    needed <- 0 * p
    for (k in seq_len(n)) {
      share <- f$gamma * seq_len(k) / k + (1 - f$gamma) / n
      needed <- pmax(needed, pmin(p / share[1], min(sort(p)[(n - k + 1):n] / share)))
    }
    needed
  },
  holds = function(left, f) f$gamma + (1 - f$gamma) * mean(left)
)

procedure_fixed_sequence <- list(
  needs = function(p, f) cummax(p),
  reaches = function(left, f) cumsum(left) == 1,
  holds = function(left, f) 1
)

procedure_fallback <- list(
  needs = function(p, f) {
    raise_level(names(p), function(left) level_for(p, fallback_shares(names(p) %in% left, f)))
  },
  reaches = function(left, f) fallback_shares(left, f) > 0,
  holds = function(left, f) sum(fallback_shares(left, f)[left])
)

# Its own weight, and gamma times that of the unbroken run of rejections just before it.
fallback_shares <- function(left, f) {
  run <- numeric(length(left))
  for (i in which(!left[-length(left)])) run[i + 1] <- run[i] + f$weights[i]
  f$weights + f$gamma * run
}

procedure_all_or_none <- list(
  needs = function(p, f) for_each(names(p), max(p)),
  holds = function(left, f) 1
)

# Step-down: each p-value is judged as the smallest among those that are left.
procedure_dunnett <- list(
  needs = function(p, f) {
    rank <- order(p)
    chances <- vapply(seq_along(p), function(i) {
      left <- rank[i:length(p)]
      chance_of_any(rep(p[rank[i]], length(left)), left, f$law)
    }, 0)
    replace(p, rank, cummax(chances))
  },
  holds = function(left, f) 1
)

procedure_dunnett_single_step <- list(
  needs = function(p, f) {
    vapply(p, function(own) chance_of_any(rep(own, length(p)), seq_along(p), f$law), 0)
  },
  holds = function(left, f) 1
)

# Dunnett and Tamhane (1992): if the k-th largest p-value meets the k-th limit, it is
# rejected with all smaller ones.
procedure_dunnett_step_up <- list(
  needs = function(p, f) {
    rank <- order(p, decreasing = TRUE)
    needed <- p[rank]
    for (k in seq_along(p)[-1]) {
      own <- needed[[k]]
      margin <- function(level) step_up_limits(level, k, f$law)[k] / own - 1
      ends <- c(own, min(needed[[k - 1]], 1 - 1e-6))
      if (own > 0) needed[k] <- if (margin(ends[2]) <= 0) needed[k - 1] else root_in(margin, ends)
    }
    replace(p, rank, needed)
  },
  holds = function(left, f) 1
)

# The first `count` limits. With each k-th, the chance that k null p-values meet any is `level`.
step_up_limits <- function(level, count, law) {
  grid <- shared_noise(law)
  last <- function(limit) chance_beyond(limit, law$loadings[1], grid, law)
  limits <- level
  beyond <- cbind(last(level))
  stands <- cbind(1, 1 - beyond)  # Column k + 1: none of k p-values meets its limit.
  for (k in seq_len(count)[-1]) {
    i <- seq_len(k - 1)  # Where the first limit is met.
    early <- (stands[, i, drop = FALSE] * t(t(beyond)^(k - i + 1))) %*% choose(k, i - 1)
    falls <- function(limit) early + k * stands[, k] * last(limit)
    excess <- function(limit) sum(grid$mass * falls(limit)) / level - 1
    limits[k] <- root_in(excess, c(level / k / 1000, limits[k - 1]))
    beyond <- cbind(beyond, last(limits[k]))
    stands <- cbind(stands, 1 - falls(limits[k]))
  }
  limits
}
