# The rows, each with its p-value as given and as `tested`. A row needs p, or z, or an estimate
# with se or with lower and upper. Their confidence is 0.95 if it is not given; df is for a t.
checked_results <- function(rows, keys, timing = NULL) {
  numbers <- c("p", "z", "estimate", "se", "lower", "upper", "confidence", "df")
  rows <- with_shared_rows(checked_table(rows, keys, numbers, timing), keys)
  rows <- do.call(rbind, lapply(seq_len(nrow(rows)), function(i) evidence(rows[i, ])))
  remark <- function(text, flags) {
    if (any(flags)) message(text, " ", toString(unique(rows$hypothesis[flags])), ".")
  }
  stated <- rows$hypothesis %in% names(endpoints)
  remark("With no estimate, harm would pass for benefit in", sides == 2 & stated & !rows$directed)
  remark("Only `fbcompile test` checks that rounding does not sway the Wald test of", rows$wald)
  rows
}

# A hypothesis with no estimate takes what it lacks from another on the same statistic.
# A p-value or a z is for one null hypothesis, and goes no further.
with_shared_rows <- function(rows, keys) {
  given <- rows
  for (i in which(given$hypothesis %in% names(endpoints))) {
    from <- endpoints[[given$hypothesis[i]]]
    for (h in names(Filter(function(e) e$statistic == from$statistic, endpoints))) {
      copy <- given[i, ]
      if ("look" %in% keys && !copy$look %in% schedules[[h]]$looks) next
      copy$hypothesis <- h
      copy$where <- paste(copy[keys], collapse = " at ")
      if (!identical(endpoints[[h]], from)) copy[c("p", "z")] <- NA
      at <- match(copy$where, rows$where, nomatch = nrow(rows) + 1)
      lacking <- which(is.na(rows[at, ]))
      if (is.na(given$estimate[at])) rows[at, lacking] <- copy[lacking]
    }
  }
  rows
}

# One row, with the p-value that decides, and its z. That is `directed` if benefit is positive.
evidence <- function(row) {
  e <- endpoints[[row$hypothesis]]
  refuse_if <- function(bad, problem) if (isTRUE(bad)) refuse(problem, row$where)
  benefit <- if (is.null(e)) NA else benefit_of(row$estimate, e)
  refuse_if(is.nan(benefit), "The measure cannot have the estimate of")
  refuse_if(is.na(row$estimate) && !is.na(row$lower), "An interval has no estimate for")
  signed <- !is.na(row$z) && !identical(e$better, "lower")  # Else its sign could mean either.
  side <- if (!is.na(benefit)) sign(benefit) else if (signed) sign(row$z) else NA
  refuse_if(signed && benefit * row$z < 0, "The estimate and z have opposite signs for")
  given <- !is.na(row$p)
  row$wald <- !given && is.na(row$z)
  if (!given) {
    refuse_if(is.null(e), "With no endpoint, a p-value is needed for")
    refuse_if(!row$wald && is.na(side), "An estimate must give the direction of")
    statistic <- if (row$wald) benefit / standard_error(row, e) else side * abs(row$z)
    df <- if (row$wald && !is.na(row$df)) row$df else Inf
    row$p <- if (sides == 2) 2 * pt(-abs(statistic), df) else pt(-statistic, df)
  }
  check_range(row$p, row$where)
  row$directed <- !is.null(e) && !is.na(side)
  harm <- row$directed && side < 0
  at_odds <- harm && one_sided && row$p <= max(alpha, 0.1)
  refuse_if(at_odds, "A small one-sided p-value is at odds with the estimate of")
  refuse_if(sides == 2 && side == 0 && row$p <= alpha, "Too few digits show the direction of")
  row$tested <- if (harm && (sides == 2 || given && !one_sided)) 1 else row$p
  row$z <- if (sides == 2) side * upper_point(row$p / 2) else upper_point(row$p)
  row
}

# How far an effect lies beyond the margin, on the scale where its estimate is normal.
benefit_of <- function(effect, e) {
  on_scale <- switch(e$scale, plain = identity, log = log, efficacy = function(x) -log1p(-x))
  distance <- suppressWarnings(on_scale(effect)) - on_scale(e$margin)
  if (is.infinite(distance)) NaN else if (e$better == "higher") distance else -distance
}

standard_error <- function(row, e) {
  if (isTRUE(row$se <= 0)) refuse("The standard error is not above 0 for", row$where)
  if (!is.na(row$se)) return(row$se)
  if (isTRUE(row$lower >= row$estimate || row$upper <= row$estimate)) {
    refuse("The estimate is not inside its interval for", row$where)
  }
  confidence <- if (is.na(row$confidence)) 0.95 else row$confidence
  if (confidence > 1) confidence <- confidence / 100
  width <- abs(benefit_of(row$upper, e) - benefit_of(row$lower, e))
  width / (2 * qt((1 + confidence) / 2, if (is.na(row$df)) Inf else row$df))
}
