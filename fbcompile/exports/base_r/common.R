# Decisions and adjusted p-values, from p-values named by hypothesis or from a data frame.
test_design <- function(p) {
  seen <- checked_results(if (is.data.frame(p)) p else as_rows(p), "hypothesis")
  refuse("No p-value is given for", setdiff(hypotheses, seen$hypothesis))
  surely(decisions, seen[match(hypotheses, seen$hypothesis), ])
}

# P-values that were given are taken as they are.
surely <- function(decide, seen) decide(seen)

decisions <- function(seen) {
  adjusted <- pmin(adjusted_p(setNames(seen$tested, hypotheses))[hypotheses], 1)
  warn_of_close_calls(is_close(adjusted))
  rejected <- unname(rejects(adjusted, alpha))
  tested <- hypotheses %in% holders(hypotheses[rejected])
  data.frame(
    hypothesis = hypotheses, p = seen$p, adjusted_p = unname(adjusted), rejected = rejected,
    status = status_of(rejected, FALSE, tested)
  )
}

# The rows, each with its p-value as given and as `tested`.
checked_results <- function(rows, keys, timing = NULL) {
  rows <- checked_table(rows, keys, "p", timing)
  check_range(rows$p, rows$where)
  cbind(rows, tested = rows$p)
}

as_rows <- function(p) {
  if (!is.numeric(p) || !is.null(dim(p))) stop("p must be a named vector of numbers.")
  check_names(names(p))
  check_range(p, names(p))
  data.frame(hypothesis = names(p), p = unname(p))
}

# The rows that have a result. `keys` name a row, and the other columns may be left out.
checked_table <- function(rows, keys, results, timing) {
  given <- names(rows)
  numbers <- c(results, timing)
  refuse("The table lacks the column", setdiff(keys, given))
  refuse("There is no use for the column", given[!given %in% c(keys, numbers) | duplicated(given)])
  rows <- as.data.frame(rows)
  rows[setdiff(numbers, given)] <- list(rep(NA, nrow(rows)))
  is_number <- function(x) is.numeric(x) || all(is.na(x))
  refuse("Numbers are needed in the column", numbers[!vapply(rows[numbers], is_number, NA)])
  rows[keys] <- lapply(rows[keys], as.character)
  check_names(rows$hypothesis)
  rows$where <- do.call(paste, c(rows[keys], sep = " at "))
  refuse("More than one p-value is given for", rows$where[duplicated(rows[keys])])
  filled <- rowSums(!is.na(rows[results])) > 0
  if (!any(filled)) stop("The table holds no results.", call. = FALSE)
  rows[filled, ]
}

status_of <- function(rejected, pending, tested) {
  status <- ifelse(tested, "not rejected", "not tested")
  status[pending] <- "pending"
  unname(replace(status, rejected, "rejected"))
}

# The adjusted p-values once those in `fallen` are rejected for good.
adjusted_after <- function(p, fallen) adjusted_p(replace(p, fallen, 0))

upper_point <- function(chance) qnorm(chance, lower.tail = FALSE)

# A tie rejects, also where rounding has tipped it the other way.
rejects <- function(adjusted, level) adjusted <= level * (1 + 1e-12)

is_close <- function(adjusted) abs(adjusted / alpha - 1) <= precision

warn_of_close_calls <- function(close) {
  if (any(close)) {
    warning("A tie, or too close to call: ", toString(hypotheses[close]),
            ". Confirm with `fbcompile test`.", call. = FALSE)
  }
}

refuse <- function(problem, culprits) {
  if (length(culprits)) stop(problem, " ", toString(unique(culprits)), ".", call. = FALSE)
}

check_names <- function(given) {
  if (is.null(given)) refuse("Name each p-value. The hypotheses are", hypotheses)
  refuse("There is no hypothesis named", dQuote(setdiff(given, hypotheses), FALSE))
}

check_range <- function(p, owners) {
  refuse("A p-value is missing, or not from 0 to 1, for", owners[is.na(p) | p < 0 | p > 1])
}

# The level at which `share` of it reaches p. A share of 0 rejects nothing, not even p = 0.
level_for <- function(p, share) replace(p / share, is.nan(p / share), Inf)

# The same value for each name.
for_each <- function(names, value) setNames(rep(value, length(names)), names)

# The part of this script that a word in the strategy names.
piece <- function(kind, word) get(paste0(kind, "_", chartr("-", "_", word)))

# Raise the level from 0, and note where each hypothesis falls. `needs(left)` gives the
# level that each would need while those in `left` are not rejected.
raise_level <- function(left, needs) {
  found <- for_each(left, Inf)
  level <- 0
  while (length(left) && level < Inf) {
    needed <- needs(left)[left]
    level <- max(level, min(needed))
    found[left[needed <= level]] <- level
    left <- left[needed > level]
  }
  found
}

# Where a rising function of a number above 0 passes 0, or else the nearer end.
root_in <- function(rising, ends) {
  at <- c(rising(ends[1]), rising(ends[2]))
  if (at[1] >= 0) return(ends[1])
  if (at[2] <= 0) return(ends[2])
  on_log <- function(x) rising(exp(x))
  exp(uniroot(on_log, log(ends), f.lower = at[1], f.upper = at[2], tol = 1e-11)$root)
}

# The Gauss-Legendre rule of n points, from 0 to 1.
legendre <- function(n) {
  k <- seq_len(n - 1)
  jacobi <- diag(0, n)
  jacobi[cbind(k + 1, k)] <- k / sqrt(4 * k^2 - 1)
  parts <- eigen(jacobi, symmetric = TRUE)
  list(x = (1 + parts$values) / 2, w = parts$vectors[1, ]^2)
}
