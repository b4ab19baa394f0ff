# Once every later family is wholly rejected, a family is retested at the level that it
# had, with gamma = 1.
family_needs <- function(p) {
  needs <- function(f, word) piece("procedure", word)$needs(p[f$members], f)
  first <- lapply(families, function(f) needs(f, f$procedure))
  again <- lapply(families, function(f) needs(replace(f, "gamma", 1), f$retest))
  function(left) {
    last <- max(which(vapply(families, function(f) any(f$members %in% left), TRUE)))
    replace(first, last, again[last])
  }
}
