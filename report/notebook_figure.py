"""A figure that Jupyter shows even if pyplot has never been imported."""

from matplotlib.figure import Figure

from slank.report.images import encoded


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        return encoded(self, "png")
