"""What the readers' tests share."""

import io
from fractions import Fraction

import pytest

import fbcompile as fb

LABELS = {"H1": "High dose", "H2": "Low dose, 5 µg", "H3": "Größe"}
HOLM = fb.Design({"F": {"hypotheses": LABELS, "procedure": "holm"}}, alpha="0.05")
P = {"H1": Fraction(12, 1000), "H2": Fraction(1, 100_000), "H3": Fraction(3, 10)}


def pvalues(source, strategy=HOLM, **options):
    return {name: h.p for name, h in fb.run(strategy, source, **options).hypotheses.items()}


def refusal(function, *arguments, **options):
    with pytest.raises(fb.InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def workbook(change=None, **sheets):
    """The bytes of an .xlsx file. `change` may alter the book before it is saved."""
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(file)
    return file.getvalue()


def numbers(graph):
    """Each component as its weight, then its weights and rows, in text."""
    return [
        [str(part.weight), *(" ".join(map(str, row)) for row in (part.weights, *part.transitions))]
        for part in graph.components
    ]
