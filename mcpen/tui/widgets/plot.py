"""An archive on two criteria, with its front, today's plan, the picks and the highlighted plan."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from textual_plot import HiResMode, PlotWidget

from mcpen.model.criteria import MAL, MOVED, Criterion, G
from mcpen.services.browse import Scope, TradeOff, trade_off
from mcpen.services.pick import list_picks
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background

_MARGIN = 0.04


class TradeOffPlot(PlotWidget, can_focus=False):
    """A scatter plot of a scope's plans."""

    def __init__(self) -> None:
        super().__init__(id="plot", allow_pan_and_zoom=False)
        self.trade_off: TradeOff | None = None
        self.axes: tuple[Criterion, Criterion] | None = None
        """As the analyst chose them."""
        self._cloud = np.empty((0, 2))
        self._landmarks: list[tuple[StoredPlan, str, str]] = []
        self._highlighted: StoredPlan | None = None

    def on_mount(self) -> None:
        self.margin_top, self.margin_bottom, self.margin_left = 0, 1, 7
        self.border_subtitle = "• front  T today  ★ pick  ◉ this"

    def on_resize(self) -> None:
        self._thin_cloud()
        self._draw()

    def load(self, scope: Scope, today: StoredPlan | None) -> None:
        """Read the scope's plans and picks in the background, and then plot them."""
        axes, key = self.axes, (scope.run.run_id, scope.region)

        def read() -> tuple[TradeOff, list[StoredPlan]]:
            picks = (pick.plan for pick in list_picks(scope.database).picks)
            return trade_off(scope, axes), [p for p in picks if (p.run_id, p.region) == key]

        in_background(self, "plot", read, lambda found: self._show(found[0], today, found[1]))

    def _show(
        self, plotted: TradeOff, today: StoredPlan | None, picks: Sequence[StoredPlan]
    ) -> None:
        self.trade_off = plotted
        self._landmarks = [(plan, "★", "#ffd700") for plan in picks] + (
            [(today, "T", "bold #ffaf5f")] if today else []
        )
        x, y = map(_axis_title, plotted.axes)
        self.border_title = f"{y} ↑ by {x} →"
        self.on_resize()

    def highlight(self, plan: StoredPlan) -> None:
        """Move the mark for the highlighted plan."""
        self._highlighted = None if plan.is_partial else plan
        self._draw()

    def _thin_cloud(self) -> None:
        """Keep one point for each dot that can be drawn, so that a large archive costs no more."""
        if self.trade_off:
            points = self._cloud = self.trade_off.points
            if len(points):
                dots = np.array([2 * self.size.width, 4 * self.size.height]) / np.maximum(
                    np.ptp(points, axis=0), 1e-12
                )
                cells = ((points - points.min(axis=0)) * dots).astype(np.int64)
                self._cloud = points[
                    np.unique(cells[:, 0] << 20 | cells[:, 1], return_index=True)[1]
                ]

    def _draw(self) -> None:
        if not self.trade_off or not self.display:
            return
        axes = self.trade_off.axes
        scale = np.array([_scale(axis)[0] for axis in axes])
        marks = [
            *self._landmarks,
            *([(self._highlighted, "◉", "bold #ffffff")] if self._highlighted else []),
        ]
        spots = np.array(
            [[plan.scores[axis.column] for axis in axes] for plan, _, _ in marks]
        ).reshape(-1, 2)
        self.clear()
        # Plans far from equal votes would flatten the curve of people moved.
        framed = (
            self.trade_off.points[self.trade_off.front] if axes == (MOVED, MAL) else self._cloud
        )
        self._frame(np.concatenate([framed, spots]) / scale)
        x, y = (self._cloud / scale).T
        self.scatter(x, y, marker_style="#8a8a8a", hires_mode=HiResMode.BRAILLE)
        x, y = (self.trade_off.points[self.trade_off.front] / scale).T
        self.scatter(x, y, marker="•", marker_style="#5fd7ff")
        for (x, y), (_, marker, style) in zip(spots / scale, marks, strict=True):
            self.scatter([x], [y], marker=marker, marker_style=style)

    def _frame(self, points: NDArray[np.float64]) -> None:
        if len(points):
            margin = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0) * _MARGIN, 0.5)
            low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
            self.set_xlimits(float(low[0]), float(high[0]))
            self.set_ylimits(float(low[1]), float(high[1]))


def _scale(criterion: Criterion) -> tuple[int, str]:
    if criterion.unit == "metres":
        return 1000, " (km)"
    return (1000, " (thousands)") if criterion in (G, MOVED) else (1, "")


def _axis_title(criterion: Criterion) -> str:
    return criterion.name + _scale(criterion)[1]
