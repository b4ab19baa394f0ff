# The rows, each with its p-value as given and as `tested`. A row needs p, or z, or an estimate
# with se or with lower and upper. Their confidence is 0.95 if it is not given; df is for a t.
checked_results <- function(rows, keys, timing = NULL) {
  numbers <- c("p", "z", "estimate", "se", "lower", "upper", "confidence", "df")
  rows <- with_shared_rows(checked_table(rows, keys, numbers, timing))
  rows <- do.call(rbind, lapply(seq_len(nrow(rows)), function(i) evidence(rows[i, ])))
  remark <- function(text, flags) {
    if (any(flags)) message(text, " ", toString(unique(rows$hypothesis[flags])), ".")
  }
  stated <- rows$hypothesis %in% names(endpoints)
  remark("With no estimate, harm would pass for benefit in", sides == 2 & stated & !rows$directed)
  remark("Only `fbcompile test` checks that rounding does not sway the Wald test of", rows$wald)
  rows
}

# A hypothesis with no row takes that of another on the same statistic. A p-value or a z is
# for one margin, and goes no further.
with_shared_rows <- function(rows) {
  given <- rows
  look <- function(table) if (is.null(table[["look"]])) rep("", nrow(table)) else table$look
  for (h in names(endpoints)) {
    own <- endpoints[[h]]
    others <- names(Filter(function(e) e$statistic == own$statistic, endpoints))
    copies <- given[given$hypothesis %in% others, ]
    same <- vapply(endpoints[copies$hypothesis], function(e) e$margin == own$margin, NA)
    copies[!same, c("p", "z")] <- list(rep(NA, sum(!same)))
    copies <- copies[order(!same), ]
    due <- if (is.null(rows[["look"]])) "" else schedules[[h]]$looks
    wanted <- look(copies) %in% setdiff(due, look(given[given$hypothesis == h, ]))
    copies <- copies[wanted & !duplicated(look(copies)), ]
    copies$where <- sprintf("%s (from %s)", h, copies$where)
    copies$hypothesis <- rep(h, nrow(copies))
    rows <- rbind(rows, copies)
  }
  rows
}

# One row, with the p-value that decides, and its z. That is `directed` if benefit is positive.
evidence <- function(row) {
  e <- endpoints[[row$hypothesis]]
  refuse_if <- function(bad, problem) if (isTRUE(bad)) refuse(problem, row$where)
  benefit <- if (is.null(e)) NA else benefit_of(row$estimate, e)
  refuse_if(is.nan(benefit), "The measure cannot have the estimate of")
  signed <- !is.na(row$z) && !identical(e$better, "lower")  # Else its sign could mean either.
  side <- if (!is.na(benefit)) sign(benefit) else if (signed) sign(row$z) else NA
  row$wald <- is.na(row$p) && is.na(row$z) && !is.null(e)
  if (is.na(row$p)) {
    refuse_if(!row$wald && !is.null(e) && is.na(side), "An estimate must give the direction of")
    statistic <- if (row$wald) benefit / standard_error(row, e) else side * abs(row$z)
    df <- if (row$wald && !is.na(row$df)) row$df else Inf
    row$p <- if (sides == 2) 2 * pt(-abs(statistic), df) else pt(-statistic, df)
  }
  check_range(row$p, row$where)
  row$directed <- !is.null(e) && !is.na(side)
  harm <- row$directed && side < 0
  at_odds <- harm && one_sided && row$p <= max(alpha, 0.1)
  refuse_if(at_odds, "A small one-sided p-value is at odds with the estimate of")
  row$tested <- if (harm && !one_sided) 1 else row$p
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
