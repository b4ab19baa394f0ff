# The rows, each with its p-value as given and as `tested`. A row needs p, or z, or an estimate
# with se or with lower and upper. Their confidence is 0.95 if it is not given; df is for a t.
checked_results <- function(rows, keys, timing = NULL) {
  numbers <- c("p", "z", "estimate", "se", "lower", "upper", "confidence", "df")
  rows <- with_shared_rows(checked_table(rows, keys, numbers, timing), keys)
  rows <- do.call(rbind, lapply(seq_len(nrow(rows)), function(i) evidence(rows[i, ])))
  unchecked <- rows$hypothesis[sides == 2 & rows$hypothesis %in% names(endpoints) & !rows$directed]
  if (length(unchecked)) {
    message("With no estimate, harm would pass for benefit in ", toString(unique(unchecked)), ".")
  }
  rows
}

# The decisions, if they are the same at both ends of all that rounded numbers may stand for.
surely <- function(decide, seen) {
  result <- decide(seen)
  rounded <- !is.na(seen$least)
  latest <- !duplicated(seen$hypothesis, fromLast = TRUE)
  # In a combination test, a better result at an earlier look can count against the next stage.
  mixed <- list(ifelse(latest, seen$least, seen$most), ifelse(latest, seen$most, seen$least))
  ends <- c(list(seen$least, seen$most), mixed)
  for (end in if (any(rounded)) unique(ends)) {
    other <- seen
    other$tested[rounded] <- pmin(end[rounded] * if (sides == 2) 2 else 1, 1)
    other$z[rounded] <- upper_point(end[rounded])
    other <- tryCatch(suppressWarnings(decide(other)), error = function(e) NULL)
    differs <- paste(result$rejected, result$look) != paste(other$rejected, other$look)
    culprits <- if (is.null(other)) seen$where[rounded] else hypotheses[differs]
    refuse("Give more digits, or the p-value: rounding could change the decision on", culprits)
  }
  result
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
  has_limit <- !is.na(row$lower) || !is.na(row$upper)
  refuse_if(is.na(row$estimate) && has_limit, "An interval has no estimate for")
  signed <- !is.na(row$z) && !identical(e$better, "lower")  # Else its sign could mean either.
  side <- if (!is.na(benefit)) sign(benefit) else if (signed) sign(row$z) else NA
  refuse_if(signed && benefit * row$z < 0, "The estimate and z have opposite signs for")
  given <- !is.na(row$p)
  unsigned <- !is.null(e) && !is.na(row$z) && is.na(side)
  refuse_if(unsigned && (!given || sides == 2), "An estimate must give the direction of")
  wald <- !given && is.na(row$z)
  row$least <- row$most <- NA  # The one-sided p-values that rounding allows.
  if (!given) {
    refuse_if(is.null(e), "With no endpoint, a p-value is needed for")
    statistic <- if (wald) benefit / standard_error(row, e) else side * abs(row$z)
    df <- if (wald && !is.na(row$df)) row$df else Inf
    row$p <- if (sides == 2) 2 * pt(-abs(statistic), df) else pt(-statistic, df)
    others <- if (wald) wald_range(row, e) else unrounded(statistic)
    row[c("least", "most")] <- range(pt(-c(statistic, others), df))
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
  if (isTRUE(row$lower >= row$estimate || row$upper <= row$estimate)) {
    refuse("The estimate is not inside its interval for", row$where)
  }
  if (is.na(row$lower + row$upper)) return(row$se)
  below <- arm(row, e, "lower")
  above <- arm(row, e, "upper")
  alike <- function(a, b) min(a) <= 1.1 * max(b) && min(b) <= 1.1 * max(a)
  if (!isTRUE(alike(below, above))) {
    refuse("Give the p-value: the interval is too lopsided to be Wald's for", row$where)
  }
  if (!is.na(row$se) && !alike(unrounded(row$se) * quantile_of(row), c(below, above))) {
    refuse("The standard error does not fit the interval of", row$where)
  }
  width <- abs(benefit_of(row$upper, e) - benefit_of(row$lower, e))
  if (is.na(row$se)) width / (2 * quantile_of(row)) else row$se
}

quantile_of <- function(row) {
  confidence <- if (is.na(row$confidence)) 0.95 else row$confidence
  if (confidence > 1) confidence <- confidence / 100
  qt((1 + confidence) / 2, if (is.na(row$df)) Inf else row$df)
}

# The Wald statistics of numbers that round to these. With an interval, the limit on the side of
# the margin gives the standard error, so that the test agrees with it.
wald_range <- function(row, e) {
  benefit <- benefit_ends(row, e, "estimate")
  if (is.na(row$lower + row$upper)) return(outer(benefit, unrounded(row$se), "/"))
  benefit / arm(row, e, if (e$margin < row$estimate) "lower" else "upper") * quantile_of(row)
}

# The distances from each end of the estimate (in rows) to each end of a limit.
arm <- function(row, e, limit) {
  abs(outer(benefit_ends(row, e, "estimate"), benefit_ends(row, e, limit), "-"))
}

# R drops the last zero of 0.80, so an estimate and its limits count as rounded alike.
benefit_ends <- function(row, e, column) {
  alike <- unlist(row[c("estimate", "lower", "upper")])
  vapply(unrounded(row[[column]], alike[!is.na(alike)]), benefit_of, 0, e)
}

# The ends of what a number may have been. A whole number below 10 is taken as 2.0.
unrounded <- function(x, alike = x) {
  if (is.na(x)) return(c(NA, NA))
  places <- if (all(abs(alike) >= 10)) 0 else 1
  while (places < 15 && any(abs(round(alike, places) - alike) > 1e-14 * abs(alike))) {
    places <- places + 1
  }
  x + c(-0.5, 0.5) * 10^-places
}
