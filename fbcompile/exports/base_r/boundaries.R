# The z to reach at each of the first `count` looks, at a one-sided level.
boundary <- function(schedule, level, count) {
  rule <- piece("spending", schedule$spending)(level, schedule)
  if (length(schedule$nominal)) rule <- nominal_first(rule, level, schedule)
  follow_paths(schedule$information[seq_len(count)], rule)$z
}

# Carry the null density of the paths that have not crossed from look to look. At look k,
# `rule(k, z_for, spent)` sets the boundary; z_for(x) is the one that spends x more.
follow_paths <- function(information, rule) {
  information <- information / information[1]
  deviation <- sqrt(diff(c(0, information)))  # Of the score, z * sqrt(information).
  panel <- legendre(10)
  score <- 0
  mass <- 1
  spent <- 0
  z <- steps <- NULL
  for (k in seq_along(information)) {
    scale <- sqrt(information[k])
    crossing <- function(z) sum(mass * pnorm((score - z * scale) / deviation[k]))
    z_for <- function(step) {
      if (step < 1e-280) return(Inf)
      excess <- function(nominal) log(max(crossing(upper_point(nominal)), 1e-300) / step)
      upper_point(root_in(excess, c(step, min(step + spent, 1))))
    }
    z[k] <- rule(k, z_for, spent)
    steps[k] <- crossing(z[k])
    spent <- spent + steps[k]
    if (k == length(information)) break
    # Gauss-Legendre panels, at most two deviations of either step wide.
    ends <- scale * c(-9, min(z[k], 37))
    panels <- ceiling(diff(ends) / (2 * min(deviation[k + 0:1])))
    width <- diff(ends) / panels
    grid <- ends[1] + width * as.vector(outer(panel$x, seq_len(panels) - 1, "+"))
    density <- vapply(grid, function(x) sum(mass * dnorm(x, score, deviation[k])), 0)
    mass <- width * panel$w * density
    score <- grid
  }
  list(z = z, steps = steps, spent = spent)
}

# Each look spends the rise in this cumulative error.
by_error <- function(error) function(k, z_for, spent) z_for(diff(c(0, error))[k])

spending_obrien_fleming <- function(level, s) {
  by_error(2 * pnorm(-upper_point(level / 2) / sqrt(s$time)))
}

spending_pocock <- function(level, s) by_error(level * log1p((exp(1) - 1) * s$time))

spending_hwang_shih_decani <- function(level, s) {
  gamma <- s$parameter
  if (gamma == 0) return(by_error(level * s$time))
  function(k, z_for, spent) {  # With a large gamma, a difference would lose the step.
    start <- c(0, s$time)[k]
    z_for(level * exp(-gamma * start) * expm1(-gamma * (s$time[k] - start)) / expm1(-gamma))
  }
}

spending_power <- function(level, s) by_error(level * s$time^s$parameter)

spending_exponential <- function(level, s) by_error(level^(s$time^-s$parameter))

spending_cumulative <- function(level, s) by_error(level * s$parameter[s$place])

# After fixed nominal p-values, the last look takes the rest.
spending_nominal <- function(level, s) by_error(level * (s$place == length(s$looks)))

# The first looks have fixed p-values, as far as the level allows. The later ones bring the
# error up to what `rule` would have spent by then.
nominal_first <- function(rule, level, s) {
  force(rule)
  function(k, z_for, spent) {
    fixed <- s$nominal[s$place[k]]
    allowed <- if (is.na(fixed)) sum(vapply(seq_len(k), rule, 0, identity, 0)) else level
    z <- if (allowed - spent > allowed * 1e-10) z_for(allowed - spent) else Inf
    max(z, upper_point(fixed / sides), na.rm = TRUE)
  }
}

# As planned, z = c * t^(parameter - 1/2). Off the plan, it spends the errors that it would on it.
spending_wang_tsiatis <- function(level, s) {
  shape <- s$planned^(s$parameter - 1 / 2)
  as_planned <- function(laxest) {
    z <- pmax(upper_point(laxest) * shape / min(shape), -8)
    follow_paths(s$planned, function(k, ...) z[k])
  }
  excess <- function(laxest) log(as_planned(laxest)$spent / level)
  by_error(cumsum(as_planned(root_in(excess, c(level / length(shape), level)))$steps)[s$place])
}

spending_classical_obrien_fleming <- function(level, s) {
  spending_wang_tsiatis(level, c(s, parameter = 0))
}

spending_classical_pocock <- function(level, s) {
  spending_wang_tsiatis(level, c(s, parameter = 1 / 2))
}

# No spending function: each look has its share of the level as its nominal level.
spending_split <- function(level, s) function(k, ...) upper_point(level * s$parameter[s$place[k]])

# The interim looks have a fixed z, raised if at the planned information they alone would
# overspend. A look may spend what is left, less what the plan keeps for later interim looks.
spending_haybittle_peto <- function(level, s) {
  last <- length(s$planned) - 1  # Of the interim looks.
  spent_by <- function(k, nominal) {
    follow_paths(s$planned[1:k], function(...) upper_point(nominal))$spent
  }
  excess <- function(nominal) log(spent_by(last, nominal) / level)
  fixed <- pnorm(-s$parameter)
  nominal <- if (excess(fixed) > 0) root_in(excess, c(level / last, fixed)) else fixed
  function(k, z_for, spent) {
    at <- s$place[k]
    kept <- if (at < last) spent_by(last, nominal) - spent_by(at, nominal) else 0
    left <- level - spent - kept
    z <- if (left > level * 1e-10) z_for(left) else Inf
    if (at <= last) max(z, s$parameter) else z
  }
}

# A hypothesis's boundary as planned, if it holds `level`.
planned_boundary <- function(hypothesis, level) {
  looks <- schedules[[hypothesis]]$looks
  if (is.null(looks)) check_names(hypothesis)
  schedule <- as_run(hypothesis, data.frame(look = looks, information = NA, spending_time = NA))
  z <- upper_point(level / sides)
  if (length(looks) > 1) z <- boundary(schedule, level / sides, length(looks))
  data.frame(look = looks, z = z, nominal_p = sides * pnorm(-z))
}
