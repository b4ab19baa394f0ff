"""Let designs, graphs and results display themselves in Jupyter."""


class DisplaysItself:
    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        # Imported here so that the mathematics never loads the drawing code.
        from fbcompile.figures.notebook import mime_bundle

        return mime_bundle(self)
