"""The page as a whole."""

from __future__ import annotations

import mimetypes
from importlib import import_module
from pathlib import Path

from htmltools import HTMLDependency, Tag, tags
from shiny import App, Inputs, Outputs, Session, ui

from fbcompile.page.views import (
    compare,
    download,
    edit,
    files,
    forms,
    power,
    sliders,
    test,
    what_if,
)
from fbcompile.page.workspace import Workspace

_TABS = {
    "Edit": edit,
    "What if": what_if,
    "Test": test,
    "Power": power,
    "Compare": compare,
    "Download": download,
}
_VIEWS = {"both": "Both views", "families": "Families", "hypotheses": "Hypotheses"}
# Shiny's, and some have inline scripts, which our policy forbids. Empty ones take their place.
_UNUSED = (
    "bootstrap-datepicker",
    "ionrangeslider",
    "selectize",
    "shiny-busy-indicators",
    "strftime",
)
# Loaded before any job starts: two threads that import one of these at once can trip each other.
_LIBRARIES = ("sympy", "scipy.optimize", "scipy.special", "matplotlib.figure", "networkx")


def application(path: Path | None) -> App:
    for library in _LIBRARIES:
        import_module(library)
    # The registry of Windows may call these plain text, which a browser would not use.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")

    def server(input: Inputs, output: Outputs, session: Session) -> None:
        space = Workspace(session)
        files.serve(space, path)
        for view in (forms, sliders, *_TABS.values()):
            view.serve(space)

    static = {"/static": Path(__file__).with_name("static")}
    return App(_layout(), server, static_assets=static, bookmark_store="disable", test_mode=False)


def _layout() -> Tag:
    view = ui.input_select("view", None, _VIEWS, width="auto")
    zoom = tags.label(tags.input(type="checkbox", data_zoom=""), " Enlarge", class_="tick")
    return ui.page_bootstrap(
        ui.head_content(
            tags.link(rel="icon", href="data:,"),
            tags.link(rel="stylesheet", href="static/page.css"),
            tags.script(src="static/page.js", defer=True),
            tags.script(src="static/picture.js", defer=True),
            tags.meta(name="google", content="notranslate"),  # Translation would send the text out.
        ),
        *(HTMLDependency(name, "9999") for name in _UNUSED),
        files.layout(),
        tags.main(
            ui.navset_underline(
                *(ui.nav_panel(title, module.layout()) for title, module in _TABS.items()),
                ui.nav_spacer(),
                ui.nav_control(tags.label("Figure ", view, class_="line")),
                ui.nav_control(zoom),
                id="tab",
            ),
        ),
        ui.output_ui("dialog"),
        title="fbcompile",
        lang="en",
        spellcheck="false",  # So may a check of spelling.
    )
