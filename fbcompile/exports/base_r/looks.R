# The decisions so far. `p` is a data frame of nominal p-values, with a row for each
# hypothesis at each of its looks so far. Its columns are hypothesis, look and p, and if
# you wish information (as observed) and spending_time.
test_design <- function(p) {
  seen <- checked_rows(p)
  reached <- look_names[seq_len(max(match(seen$look, look_names)))]
  repeated <- matrix(1, length(hypotheses), length(reached), dimnames = list(hypotheses, reached))
  for (h in unique(seen$hypothesis)) {
    own <- seen[seen$hypothesis == h, ]
    schedule <- as_run(h, own)
    for (k in seq_len(nrow(own))) repeated[h, own$look[k]] <- repeated_p(schedule, k, own$p[k])
  }
  outcome <- run_looks(repeated, alpha)
  for (h in hypotheses) {  # Only a rejected hypothesis may stop early.
    due <- reached[seq_along(reached) <= outcome$fell[[h]] & reached %in% schedules[[h]]$looks]
    refuse(paste("No p-value is given for", h, "at"), setdiff(due, seen$look[seen$hypothesis == h]))
  }
  warn_of_close_calls(outcome$close)
  latest <- seen[!duplicated(seen$hypothesis, fromLast = TRUE), ]
  at <- match(hypotheses, latest$hypothesis)
  data.frame(
    hypothesis = hypotheses, p = latest$p[at],
    sequential_p = unname(apply(repeated, 1, min)), adjusted_p = unname(least_alphas(repeated)),
    rejected = unname(outcome$fell < Inf), look = reached[match(outcome$fell, seq_along(reached))]
  )
}

# The rows in the order of the looks, with every column.
checked_rows <- function(p) {
  columns <- c("hypothesis", "look", "p", "information", "spending_time")
  if (!is.data.frame(p) || !all(columns[1:3] %in% names(p)) || !nrow(p)) {
    refuse("There are interim looks, so give a data frame with the columns", columns[1:3])
  }
  refuse("There is no use for the column", names(p)[!names(p) %in% columns | duplicated(names(p))])
  p <- as.data.frame(p)
  p[setdiff(columns, names(p))] <- NA
  p[columns[1:2]] <- lapply(p[columns[1:2]], as.character)
  is_number <- function(x) is.numeric(x) || all(is.na(x))
  refuse("Numbers are needed in the column", columns[3:5][!vapply(p[columns[3:5]], is_number, NA)])
  check_names(p$hypothesis)
  refuse("There is no look named", dQuote(setdiff(p$look, look_names), FALSE))
  where <- paste(p$hypothesis, "at", p$look)
  refuse("More than one p-value is given for", where[duplicated(p[columns[1:2]])])
  check_range(p$p, where)
  p[order(match(p$look, look_names)), ]
}

# A hypothesis's schedule so far, with what was observed in place of what was planned.
as_run <- function(h, own) {
  plan <- schedules[[h]]
  k <- seq_len(nrow(own))
  refuse(paste(h, "is not tested at"), setdiff(own$look, plan$looks))
  refuse(paste("No p-value is given for", h, "at"), setdiff(plan$looks[k], own$look))
  if (length(plan$looks) == 1) return(plan)
  refuse_at <- function(problem, bad) refuse(paste(problem, "for", h, "at"), own$look[bad])
  planned <- plan$planned[k]
  final <- plan$planned[length(plan$looks)]
  information <- ifelse(is.na(own$information), planned, own$information)
  far_off <- information < planned / 10 | information > planned * 10
  refuse_at("The information is not in the plan's unit", far_off)
  refuse_at("The information does not grow", information < c(0, information)[k] * 1.00009)
  time <- replace(pmin(information / final, 1), k == length(plan$looks), 1)
  if (identical(plan$clock, "minimum")) time <- pmin(time, planned / final)
  if (is.numeric(plan$clock)) time <- plan$clock[k]
  time <- ifelse(is.na(own$spending_time), time, own$spending_time)
  refuse_at("The spending time falls, or is above 1,", time < c(0, time)[k] | time > 1)
  c(plan, list(information = information, time = time))
}

# The repeated p-value: the least level whose boundary p crosses at look k. A two-sided
# test has the one-sided boundary of half its level.
repeated_p <- function(schedule, k, p) {
  if (length(schedule$looks) == 1 || p == 1) return(p)
  z <- upper_point(max(p / sides, 1e-250))
  margin <- function(level) z - min(boundary(schedule, level, k)[k], 40)
  low <- max(p / sides, 1e-250)  # No boundary is laxer than that of a single look.
  for (high in c(1e-4, 0.03, 0.3, 0.5, 0.7, 0.9, 0.99, 1 - 1e-6)) {
    if (high <= low) next
    if (margin(high) >= 0) return(min(sides * root_in(margin, c(low, high)), 1))
    low <- high
  }
  1
}

# The look at which each hypothesis falls at this alpha, and the next alpha that changes it.
run_looks <- function(repeated, level) {
  fell <- for_each(hypotheses, Inf)
  p <- for_each(hypotheses, 1)
  close <- FALSE
  next_level <- 1
  for (k in seq_len(ncol(repeated))) {
    # Without look-back, only a rejected hypothesis keeps an earlier value.
    p[] <- if (look_back) pmin(p, repeated[, k]) else ifelse(fell < k, p, repeated[, k])
    adjusted <- adjusted_p(p)[hypotheses]
    close <- close | is_close(adjusted) & fell >= k
    fell[rejects(adjusted, level) & fell > k] <- k
    next_level <- min(next_level, adjusted[fell > k])
  }
  list(fell = fell, close = close, next_level = next_level)
}

# The least alpha that would have rejected each hypothesis by now.
least_alphas <- function(repeated) {
  if (look_back) return(pmin(adjusted_p(apply(repeated, 1, min))[hypotheses], 1))
  least <- for_each(hypotheses, 1)
  # With Simes tests a smaller alpha can reject what the real one does not. That does not count.
  rejected <- run_looks(repeated, alpha)$fell < Inf
  level <- 0
  while (level < 1) {
    outcome <- run_looks(repeated, level)
    least[outcome$fell < Inf & least > level & (rejected | level > alpha)] <- level
    level <- outcome$next_level
  }
  least
}
