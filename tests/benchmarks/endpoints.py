"""Time KEYNOTE-189's full boundary table from a cold start, against R with gsDesign.

Run it on a quiet machine: python -m tests.benchmarks.endpoints
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.commands import against, seconds
from tests.paths import EXAMPLES

MOST = 0.7
PEER_SCRIPT = """
library(gsDesign)
survival <- function(level, events, median) {
  given <- list(lambdaC = log(2) / median, hr = 0.7, ratio = 2, R = 12)
  expected <- function(month) sum(sapply(1:2, function(arm) eEvents(
    lambda = given$lambdaC * c(1, 0.7)[arm], gamma = 570 / 12 * arm / 3, R = 12, T = month
  )$d))
  month <- sapply(events, function(n) uniroot(function(m) expected(m) - n, c(12, 120))$root)
  last <- max(month)
  single <- do.call(nSurv, c(given, alpha = level, T = last, minfup = last - 12))$d
  x <- gsDesign(k = length(events), test.type = 1, alpha = level, sfu = sfLDOF, n.fix = single,
                n.I = events, maxn.IPlan = max(events))
  z <- x$upper$bound
  data.frame(level, events, z, p = pnorm(-z), spent = cumsum(x$upper$prob[, 1]),
             effect = exp(-z * 3 / sqrt(2 * events)), power = cumsum(x$upper$prob[, 2]), month)
}
for (level in c(0.0095, 0.025)) print(survival(level, c(370, 468), 6.5))
for (level in c(0.0155, 0.025)) print(survival(level, c(242, 332, 416), 13))
print(nBinomial(p1 = 0.4, p2 = 0.25, ratio = 0.5, n = 570))
"""


def main():
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "table.R"
        script.write_text(PEER_SCRIPT)
        try:
            seconds("Rscript", script)
        except (OSError, subprocess.CalledProcessError):
            sys.exit("This needs Rscript, with gsDesign.")
        took, theirs = against(("Rscript", script), "boundaries", EXAMPLES / "keynote-189.yaml")
    missed = took > MOST * theirs
    print("| Job | Seconds | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    figures = f"{took:.2f} | {theirs:.2f} | {took / theirs:.2f} | {MOST}{' (missed)' * missed}"
    print(f"| KEYNOTE-189's boundary table, against gsDesign | {figures} |")
    return missed


if __name__ == "__main__":
    sys.exit(main())
