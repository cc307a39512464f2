"""An archive on two criteria, with its front, today's plan, the picks and the highlighted plan."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from textual_hires_canvas import Canvas
from textual_plot import HiResMode, PlotWidget

from mcpen.model.criteria import MOVED, Criterion, G
from mcpen.render.criteria import labelled
from mcpen.services.browse import Listing, TradeOff, trade_off
from mcpen.services.pick import list_picks
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background

Points = NDArray[np.float64]

_MARGIN = 0.04
_TODAY = (("↙", "←", "↖"), ("↓", "■", "↑"), ("↘", "→", "↗"))
"""Today's marker, by whether it lies before, in or beyond the frame on each axis."""


class TradeOffPlot(PlotWidget, can_focus=False):
    """A scatter plot of a scope's plans, framed on those that the query lists."""

    def __init__(self) -> None:
        super().__init__(id="plot", allow_pan_and_zoom=False)
        self.trade_off: TradeOff | None = None
        self.axes: tuple[Criterion, Criterion] | None = None
        """As the analyst chose them."""
        self.shows_all = False
        self.frame: Points = np.zeros((2, 2))
        """The lowest point in view, and the highest."""
        self._framed: Points = np.empty((0, 2))
        self._layers: list[Points] = []
        """The other plans, the passing ones and the front, as far as they show in the frame."""
        self._today: StoredPlan | None = None
        self._picks: Sequence[StoredPlan] = ()
        self._highlighted: StoredPlan | None = None

    def on_mount(self) -> None:
        self.margin_top, self.margin_bottom, self.margin_left = 0, 1, 7

    def on_resize(self) -> None:
        self._layers = []
        self._draw()

    def load(self, listing: Listing, today: StoredPlan | None) -> None:
        """Read the scope's plans and picks in the background, and then plot them."""
        axes, scope = self.axes, listing.scope

        def read() -> tuple[TradeOff, list[StoredPlan]]:
            picks = (pick.plan for pick in list_picks(scope.database).picks)
            here = [p for p in picks if (p.run_id, p.region) == (scope.run.run_id, scope.region)]
            return trade_off(listing, axes), here

        def show(found: tuple[TradeOff, list[StoredPlan]]) -> None:
            (self.trade_off, self._picks), self._today = found, today
            across, up = map(_axis_title, found[0].axes)
            self.border_title = f"{up} ↑ {across} →"
            self._reframe()

        in_background(self, "plot", read, show)

    def blank(self) -> None:
        """Take away the points and their titles, as they are of another region or run."""
        self.border_title = self.border_subtitle = ""
        self.clear()

    def zoom(self) -> None:
        """Turn from the plans of interest to all plans, or back."""
        self.shows_all = not self.shows_all
        self._reframe()

    def highlight(self, plan: StoredPlan) -> None:
        """Move the mark for the highlighted plan."""
        before, self._highlighted = self._highlighted, None if plan.is_partial else plan
        if not self._share_a_cell(before, self._highlighted):
            self._draw()
            if self.trade_off and not self._needs_canvas_resize:
                # Left to itself it would draw in a later frame, and refresh at every point.
                with self.query_one("#plot", Canvas).batch_refresh():
                    self.render()

    def _share_a_cell(self, *plans: StoredPlan | None) -> bool:
        """Tell whether plans are drawn alike, in which case the plot need not be drawn again."""
        spots = self._spots(plans)
        if not (self.trade_off and self._layers and len(self._framed)) or len(spots) < len(plans):
            return False
        if ((spots < self._framed[0]) | (spots > self._framed[1])).any():
            return False  # A plan outside the frame stretches it.
        scaled = spots / [_scale(axis)[0] for axis in self.trade_off.axes]
        return len({self.get_pixel_from_coordinate(x, y) for x, y in scaled.tolist()}) == 1

    def _reframe(self) -> None:
        """Choose the points to keep in view. Today's plan is one, unless it lies far off."""
        if not (plotted := self.trade_off):
            return
        points = plotted.points if self.shows_all else plotted.of_interest(self._today)
        points, today = points[~np.isnan(points).any(axis=1)], self._spots([self._today])
        with_today = np.concatenate([points, today])
        if self.shows_all or len(points) < 2:
            points = with_today
        elif len(today):
            is_near = np.ptp(with_today, axis=0) <= 2 * np.ptp(points, axis=0)
            points = np.concatenate([points, np.where(is_near, today, points[0])])
        self._framed = np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else points
        self.on_resize()

    def _spots(self, plans: Sequence[StoredPlan | None]) -> Points:
        """Place plans on the axes. SQL can list another run's, which may lack a criterion."""
        columns = [axis.column for axis in self.trade_off.axes] if self.trade_off else []
        scored = [plan.scores for plan in plans if plan and plan.scores.keys() >= set(columns)]
        return np.array([[scores[c] for c in columns] for scores in scored], float).reshape(-1, 2)

    def _draw(self) -> None:
        if not (plotted := self.trade_off) or not self.display:
            return
        self.clear()
        this = self._spots([self._highlighted])
        if not len(framed := np.concatenate([self._framed, this])):
            return
        span = np.ptp(framed, axis=0)
        margin = np.where(span > 0, span * _MARGIN, 0.5)
        frame = np.array([framed.min(axis=0) - margin, framed.max(axis=0) + margin])
        if not self._layers or (frame != self.frame).any():
            self.frame, rows = frame, (~plotted.passing, plotted.passing, plotted.front)
            self._layers = [self._in_view(plotted.points[layer]) for layer in rows]
        scale = np.array([_scale(axis)[0] for axis in plotted.axes])
        (left, bottom), (right, top) = (frame / scale).tolist()
        self.set_xlimits(left, right)
        self.set_ylimits(bottom, top)

        def mark(points: Points, style: str, marker: str = "") -> None:
            x, y = (points / scale).T
            self.scatter(x, y, marker, style, None if marker else HiResMode.BRAILLE)

        others, passing, front = self._layers
        if not self.app.no_color:  # Only their shade tells them from the passing plans.
            mark(others, "#585858")
        mark(passing, "#d0d0d0")
        mark(front, "#5fd7ff", "•")
        mark(picks := self._in_view(self._spots(self._picks)), "#ffd700", "★")
        key = ["• best", *(["★ pick"] if len(picks) else []), "◉ this"]
        if len(today := self._spots([self._today])):
            across, up = 1 + (today[0] > frame[1]).astype(int) - (today[0] < frame[0])
            nearest = today.clip(frame[0] + margin, frame[1] - margin)
            mark(nearest, "bold #ffaf5f", _TODAY[across][up])
            key.append(f"{_TODAY[across][up]} today")
        mark(this, "bold #ffffff", "◉")
        self.border_subtitle = "  ".join([*key, "z closer" if self.shows_all else "z all"])

    def _in_view(self, points: Points) -> Points:
        """Keep one point for each dot in the frame, so that a large archive costs no more."""
        low, high = self.frame
        points = points[((points >= low) & (points <= high)).all(axis=1)]
        dots = np.array([2 * self.size.width, 4 * self.size.height])
        cells = ((points - low) / (high - low) * dots).astype(np.int64)
        first = np.unique(cells[:, 0] << 20 | cells[:, 1], return_index=True)[1]
        return np.asarray(points[first])


def _scale(criterion: Criterion) -> tuple[int, str]:
    if criterion.unit == "metres":
        return 1000, ", km"
    if criterion in (G, MOVED):
        return 1000, ", 1000s"
    return 1, ", %" if criterion.unit == "percent" else ""


def _axis_title(criterion: Criterion) -> str:
    return labelled(criterion) + _scale(criterion)[1]
