# The least alpha that rejects each hypothesis. A procedure gives the level of its family
# that each member `needs`, and the part that it `holds` while some members are left. If
# alpha can miss a member, it says which it `reaches`.
adjusted_p <- function(p) {
  needs <- family_needs(p)
  raise_level(hypotheses, function(left) {
    unlist(unname(Map(level_for, needs(left), family_shares(left))))
  })
}

# The hypotheses that hold some alpha, once those in `fallen` are rejected.
holders <- function(fallen) {
  funded <- families[family_shares(setdiff(hypotheses, fallen)) > 0]
  unlist(lapply(funded, function(f) {
    reaches <- piece("procedure", f$procedure)$reaches
    if (is.null(reaches)) f$members else f$members[reaches(!f$members %in% fallen, f)]
  }))
}

family_needs <- function(p) {
  needed <- lapply(families, function(f) piece("procedure", f$procedure)$needs(p[f$members], f))
  function(left) needed
}

# The part of its level that a family cannot pass on: its error-rate bound.
held <- function(f, left) {
  left <- f$members %in% left
  if (!any(left)) return(0)
  part <- if (isTRUE(f$serial)) 1 else piece("procedure", f$procedure)$holds(left, f)
  if (part > 1 - 1e-14) 1 else part  # Weights that sum to 1, but for rounding.
}

# Each family's share of alpha, while the hypotheses in `left` are not rejected.
family_shares <- function(left) {
  share <- vapply(families, function(f) f$share, 0)
  for (name in names(families)) {
    f <- families[[name]]
    share[names(f$to)] <- share[names(f$to)] + share[[name]] * (1 - held(f, left)) * f$to
  }
  share
}
