# The null chance that some p-value of the members `among` is at most its limit. Bonferroni's
# bounds settle the tails that a grid does not reach.
chance_of_any <- function(limits, among, law) {
  chance <- piece("chance", law$given)(limits, among, law)
  min(max(chance, limits), sum(limits), 1)
}

# The correlation of two statistics is the product of their loadings, as with a shared
# control. Given what they share, they are independent.
chance_loadings <- function(limits, among, law) {
  grid <- shared_noise(law)
  log_none <- 0
  for (i in seq_along(limits)) {
    log_none <- log_none + log1p(-chance_beyond(limits[i], law$loadings[among[i]], grid, law))
  }
  sum(grid$mass * -expm1(log_none))
}

# The chance that one p-value is at most `limit`, at each point of the grid.
chance_beyond <- function(limit, loading, grid, law) {
  critical <- qt(limit / law$sides, law$df, lower.tail = FALSE) * grid$scale
  tail <- function(x) pnorm((loading * x - critical) / sqrt(1 - loading^2))
  pmin(tail(grid$x) + if (law$sides == 2) tail(-grid$x) else 0, 1)
}

# A grid over the control's noise and the estimated standard deviation. For such smooth
# curves, equal steps give about twelve digits.
shared_noise <- function(law) {
  x <- seq(-9, 9, by = sqrt(1 - max(law$loadings^2)) / 4)
  spread <- deviation_grid(law$df)
  list(
    x = rep(x, length(spread$scale)), scale = rep(spread$scale, each = length(x)),
    mass = as.vector(outer(dnorm(x) / sum(dnorm(x)), spread$mass))
  )
}

# The estimated over the true standard deviation, in equal steps of its logarithm.
deviation_grid <- function(df) {
  if (df == Inf) return(list(scale = 1, mass = 1))
  ends <- log(c(qchisq(1e-16, df), qchisq(1e-16, df, lower.tail = FALSE)))
  square <- exp(seq(ends[1], ends[2], by = min(0.25, 0.6 / sqrt(df))))
  mass <- square * dchisq(square, df)
  list(scale = sqrt(square / df), mass = mass / sum(mass))
}

# For any correlation matrix.
chance_correlation <- function(limits, among, law) {
  k <- length(limits)
  critical <- pmin(pmax(qt(limits / law$sides, law$df, lower.tail = FALSE), -1e9), 1e9)
  # A two-sided box is a signed sum over its corners.
  corners <- as.matrix(expand.grid(rep(list(c(1, -1)[seq_len(law$sides)]), k)))
  r <- array(rep(law$correlation[among, among], each = nrow(corners)), c(nrow(corners), k, k))
  spread <- deviation_grid(law$df)
  rule <- legendre(40)
  none <- vapply(spread$scale, function(scale) {
    sum(apply(corners, 1, prod) * all_below(t(t(corners) * critical * scale), r, rule))
  }, 0)
  1 - sum(spread$mass * none)
}

# The chance that normal statistics are all below b[i, ], with the correlations r[i, , ].
# Plackett (1954): start with the first statistic independent of the others, and integrate
# the change as its correlations grow to their values. That leaves two statistics fewer.
all_below <- function(b, r, rule) {
  k <- ncol(b)
  if (k < 2) return(if (k) pnorm(b[, 1]) else 1)
  chance <- pnorm(b[, 1]) * all_below(b[, -1, drop = FALSE], r[, -1, -1, drop = FALSE], rule)
  rows <- rep(seq_len(nrow(b)), length(rule$x))
  grown <- rep(1 - rule$x^3, each = nrow(b))  # Crowded where the matrix may be singular.
  mass <- rep(3 * rule$x^2 * rule$w, each = nrow(b))
  b <- b[rows, , drop = FALSE]
  path <- r[rows, , , drop = FALSE]
  path[, 1, -1] <- path[, -1, 1] <- grown * path[, 1, -1]
  for (j in 2:k) {
    rho <- path[, 1, j]
    free <- sqrt(1 - rho^2)
    z <- (b[, j] - rho * b[, 1]) / free
    # The others, given that the first and the j-th statistic are at their limits.
    others <- seq_len(k)[-c(1, j)]
    on_first <- matrix(path[, others, 1], nrow(b))
    on_second <- (matrix(path[, others, j], nrow(b)) - rho * on_first) / free
    sd <- sqrt(pmax(1 - on_first^2 - on_second^2, 1e-20))
    given <- path[, others, others, drop = FALSE]
    for (i in seq_along(others)) {
      shared <- on_first[, i] * on_first + on_second[, i] * on_second
      given[, i, ] <- pmin(pmax((given[, i, ] - shared) / (sd[, i] * sd), -1), 1)
    }
    moved <- b[, others, drop = FALSE] - on_first * b[, 1] - on_second * z
    rest <- all_below(moved / sd, given, rule)
    change <- mass * r[rows, 1, j] * dnorm(b[, 1]) * dnorm(z) / free * rest
    chance <- chance + rowSums(matrix(change, length(chance)))
  }
  chance
}
