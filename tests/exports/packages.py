"""Run exported scripts in R."""

from dataclasses import dataclass

from tests.exports.rscript import run_r

PACKAGES = {"graphicalmcp": "graphicalMCP", "gmcp": "gMCP", "gmcplite": "gMCPLite"}

_DRIVER = r"""
for (number in seq_len(count)) {
  script <- new.env()
  suppressMessages(source(sprintf("%d.R", number), local = script))
  no_harm <- list(harm = NULL)["harm" %in% names(formals(script$test_design))]
  test <- function(p) do.call(script$test_design, c(list(p), no_harm))
  table <- readLines(sprintf("%d.txt", number))
  labels <- vapply(strsplit(strsplit(table[1], "\t")[[1]], " "), intToUtf8, "")
  for (line in table[-1]) {
    p <- setNames(as.numeric(strsplit(line, "\t")[[1]]), labels)
    warned <- ""
    result <- withCallingHandlers(test(rev(p)), warning = function(w) {
      warned <<- conditionMessage(w)
      invokeRestart("muffleWarning")
    })
    stopifnot(identical(result$hypothesis, labels))
    adjusted <- sprintf("%.17g", result$adjusted_p)
    writeLines(paste(c(warned, as.integer(result$rejected), adjusted), collapse = "\t"))
  }
}
"""


@dataclass
class Answer:
    warning: str
    rejected: tuple
    adjusted: dict  # Empty where the package gives none.


def answers(folder, cases, **environment):
    """For each case, a script and a list of p-vectors, what `test_design` makes of each vector."""
    for number, (script, vectors) in enumerate(cases, 1):
        (folder / f"{number}.R").write_text(script, encoding="utf-8")
        # Code points, so that the names reach R by another route than the script's.
        lines = [[" ".join(str(ord(c)) for c in name) for name in vectors[0]]]
        lines += [[repr(float(value)) for value in p.values()] for p in vectors]
        (folder / f"{number}.txt").write_text("".join("\t".join(row) + "\n" for row in lines))
    printed = iter(run_r(folder, f"count <- {len(cases)}{_DRIVER}", **environment))
    return [[_answer(list(p), next(printed)) for p in vectors] for _, vectors in cases]


def complaints(folder, script, arguments):
    """The error or warning that `test_design` gives for each argument, written in R."""
    (folder / "script.R").write_text(script, encoding="utf-8")
    handlers = "error = conditionMessage, warning = conditionMessage"
    calls = [
        f'writeLines(tryCatch({{ test_design({each}); "accepted" }}, {handlers}))'
        for each in arguments
    ]
    printed = run_r(folder, "\n".join(['suppressMessages(source("script.R"))', *calls]))
    return [line for (line,) in printed]


def _answer(names, fields):
    warning, flags, adjusted = fields[0], fields[1 : len(names) + 1], fields[len(names) + 1 :]
    rejected = tuple(name for name, flag in zip(names, flags, strict=True) if flag == "1")
    return Answer(warning, rejected, dict(zip(names, map(float, adjusted), strict=False)))
