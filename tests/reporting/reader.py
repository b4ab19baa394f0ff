"""Read a report as its reader would."""

import re

from fbcompile.pipeline import compile_strategy
from fbcompile.proof.budget import Budget
from fbcompile.reporting.compose import compose
from fbcompile.reporting.document import Heading, NumberedTable
from fbcompile.reporting.markup import markdown
from fbcompile.reporting.options import ReportOptions


def composed(strategy, result=None, **options):
    """Without figures, which take most of the time."""
    compiled = compile_strategy(strategy, result, Budget(60))
    return compose(compiled, [], ReportOptions.of(**options))


def words(document):
    return re.sub(r"\\(.)", r"\1", markdown(document, "")).replace("&lt;", "<")


def records(document, caption):
    """The rows of the first table whose caption starts so, each by heading."""
    tables = [part for part in document.parts if isinstance(part, NumberedTable)]
    table = next(table for table in tables if table.caption.startswith(caption))
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def first_page(document):
    breaks = [isinstance(part, Heading) and part.new_page for part in document.parts]
    return type(document)(document.title, document.parts[: breaks.index(True)])
