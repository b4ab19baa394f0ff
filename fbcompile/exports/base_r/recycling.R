# Each family's share of alpha, while the hypotheses in `left` are not rejected. Alpha moves
# along `to` and `recycle` until a family holds it or it is lost, and a family's level is
# what it comes to hold, over the part of its level that it holds.
family_shares <- function(left) {
  n <- length(families)
  holds <- vapply(families, held, 0, left)
  moves <- t(vapply(families, function(f) {
    exits <- c(f$to, f$recycle)
    vapply(names(families), function(name) sum(exits[names(exits) == name]), 0)
  }, numeric(n)))
  lost <- 1 - rowSums(moves)
  lost[lost < 1e-14] <- 0
  # A row for each family and one for the start. The columns: moves on, is held, is lost.
  flow <- rbind(
    cbind((1 - holds) * moves, diag(holds, n), (1 - holds) * lost),
    c(vapply(families, function(f) f$share, 0), numeric(n + 1))
  )
  for (k in seq_len(n)) {  # Send what reaches family k straight to where it goes next.
    flow[k, k] <- 0
    if (any(flow[k, ] > 0)) flow <- flow + outer(flow[, k], flow[k, ] / sum(flow[k, ]))
    flow[, k] <- 0
  }
  ifelse(holds > 0, flow[n + 1, n + seq_len(n)] / holds, 0)
}
