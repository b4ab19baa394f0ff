# The decisions so far. `p` is a data frame of nominal p-values, with a row for each
# hypothesis at each of its looks so far. Its columns are hypothesis, look and p, and if
# you wish information (as observed) and spending_time. `skip` names looks that were not
# held, which is valid only if that did not depend on the effects seen.
test_design <- function(p, skip = NULL) {
  if (!is.data.frame(p)) stop("There are interim looks, so give a data frame.", call. = FALSE)
  seen <- checked_results(p, c("hypothesis", "look"), c("information", "spending_time"))
  refuse("There is no look named", dQuote(setdiff(c(seen$look, skip), look_names), FALSE))
  refuse("A look that was held cannot be skipped:", intersect(skip, seen$look))
  surely(function(rows) decisions(rows, skip), seen[order(match(seen$look, look_names)), ])
}

decisions <- function(seen, skip) {
  held <- setdiff(look_names, skip)
  reached <- held[seq_len(max(match(seen$look, held)))]
  repeated <- matrix(1, length(hypotheses), length(reached), dimnames = list(hypotheses, reached))
  for (h in unique(seen$hypothesis)) {
    own <- seen[seen$hypothesis == h, ]
    schedule <- as_run(h, own, skip)
    tested <- if (is.null(schedule$combination)) own$tested else combined_p(own, schedule)
    for (k in seq_len(nrow(own))) repeated[h, own$look[k]] <- repeated_p(schedule, k, tested[k])
  }
  outcome <- run_looks(repeated, alpha)
  for (h in hypotheses) {  # Only a rejected hypothesis may stop early.
    due <- reached[seq_along(reached) <= outcome$fell[[h]] & reached %in% schedules[[h]]$looks]
    refuse(paste("No p-value is given for", h, "at"), setdiff(due, seen$look[seen$hypothesis == h]))
  }
  warn_of_close_calls(outcome$close)
  latest <- seen[!duplicated(seen$hypothesis, fromLast = TRUE), ]
  data.frame(
    hypothesis = hypotheses, p = latest$p[match(hypotheses, latest$hypothesis)],
    sequential_p = unname(apply(repeated, 1, min)), adjusted_p = unname(least_alphas(repeated)),
    rejected = unname(outcome$fell < Inf), look = reached[match(outcome$fell, seq_along(reached))],
    status = status_so_far(repeated, outcome$fell, setdiff(held, reached))
  )
}

status_so_far <- function(repeated, fell, to_come) {
  pending <- fell == Inf & vapply(schedules[hypotheses], function(s) any(s$looks %in% to_come), NA)
  # With look-back, alpha that arrives later can still reject on an earlier p-value.
  if (look_back && any(pending)) pending <- pending | rejects(apply(repeated, 1, min), alpha)
  tested <- vapply(hypotheses, function(h) {
    own <- which(colnames(repeated) %in% schedules[[h]]$looks)
    last <- if (look_back || !length(own)) ncol(repeated) else max(own)
    h %in% holders(hypotheses[fell <= last])
  }, NA)
  status_of(fell < Inf, pending, tested)
}

# A hypothesis's schedule so far, with what was observed in place of what was planned.
# `place` says where in the plan each of those looks is.
as_run <- function(h, own, skip = NULL) {
  plan <- schedules[[h]]
  k <- seq_len(nrow(own))
  refuse(paste(h, "is not tested at"), setdiff(own$look, plan$looks))
  refuse(paste("No p-value is given for", h, "at"), setdiff(setdiff(plan$looks, skip)[k], own$look))
  if (length(plan$looks) == 1) return(plan)
  refuse_at <- function(problem, bad) refuse(paste(problem, "for", h, "at"), own$look[which(bad)])
  place <- match(own$look, plan$looks)
  planned <- plan$planned[place]
  final <- plan$planned[length(plan$looks)]
  observed <- ifelse(is.na(own$information), planned, own$information)
  far_off <- observed < planned / 10 | observed > planned * 10
  refuse_at("The information is not in the plan's unit", far_off)
  refuse_at("The information does not grow", observed < c(0, observed)[k] * 1.00009)
  information <- observed
  if (!is.null(plan$combination)) {  # Its boundaries are those of the plan.
    refuse_at("A combination test has no use for the spending time", !is.na(own$spending_time))
    information <- planned
  }
  time <- replace(pmin(information / final, 1), place == length(plan$looks), 1)
  if (identical(plan$clock, "minimum")) time <- pmin(time, planned / final)
  if (is.numeric(plan$clock)) time <- plan$clock[place]
  refuse_at("The spending time is not above 0", own$spending_time <= 0)
  time <- ifelse(is.na(own$spending_time), time, own$spending_time)
  refuse_at("The spending time falls, or is above 1,", time < c(0, time)[k] | time > 1)
  c(plan, list(place = place, observed = observed, information = information, time = time))
}

# The inverse normal test: the z of each stage alone, joined with the planned weights.
combined_p <- function(own, schedule) {
  if (all(schedule$observed == schedule$information) || nrow(own) == 1) return(own$tested)
  refuse("A combination test needs a signed z, from an estimate, for", own$where[!is.finite(own$z)])
  stage <- diff(c(0, own$z * sqrt(schedule$observed))) / sqrt(diff(c(0, schedule$observed)))
  z <- cumsum(sqrt(diff(c(0, schedule$information))) * stage) / sqrt(schedule$information)
  p <- if (sides == 1) pnorm(-z) else 2 * pnorm(-abs(z))
  replace(p, own$tested == 1 | sides == 2 & own$directed & z < 0, 1)  # Harm is no claim.
}

# The repeated p-value: the least level whose boundary p crosses at look k. A two-sided
# test has the one-sided boundary of half its level.
repeated_p <- function(schedule, k, p) {
  if (length(schedule$looks) == 1 || p == 1) return(p)
  if (schedule$place[k] <= length(schedule$nominal)) {
    if (p > schedule$nominal[schedule$place[k]]) return(1)
    schedule$nominal[schedule$place[k]] <- sides  # It is met; only the level is in question.
  }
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
    p[] <- if (look_back) pmin(p, repeated[, k]) else repeated[, k]
    # What has fallen stays fallen. With look-back its p-value sees to that.
    adjusted <- adjusted_after(p, hypotheses[fell < k & !look_back])[hypotheses]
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
  level <- 0
  while (level < 1) {
    outcome <- run_looks(repeated, level)
    least[outcome$fell < Inf & least > level] <- level
    level <- outcome$next_level
  }
  least
}
