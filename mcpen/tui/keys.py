"""The main screen's keys, in the order of the footer, the help and the command palette."""

from textual.binding import Binding
from textual.keys import format_key

from mcpen.model.criteria import CRITERIA


def _key(keys: str, action: str, name: str, does: str, in_footer: bool = True) -> Binding:
    return Binding(keys, action, name, show=in_footer, tooltip=does)


def shown(key: Binding) -> str:
    """Write a binding's first key as it is printed on the keyboard."""
    first = format_key(key.key.split(",")[0])
    return first if len(first) == 1 else first.capitalize()


PATH = [
    _key("a", "ask", "Ask", "Choose a question, such as the most equal votes"),
    _key("l", "shortlist", "Shortlist", "See a few good plans that really differ"),
    _key("c", "compare", "Compare", "See what a plan changes from today's, and for whom"),
    _key("p", "pick", "Pick", "Star and name a plan, to keep it"),
    _key("b", "brief", "Brief", "Write a page about it, for those who will vote"),
]
"""The way from a run to a decision."""

GROUPS = {
    "Finding plans": [
        _key("slash", "type_query", "Query", "Type a query"),
        _key("r", "region", "Region", "Turn to one region, where most of the choice lies"),
        _key("f5,f", "search", "Search", "Search beyond the stored plans; again to stop"),
        _key("u", "settled", "Settled", "See which units the query's plans keep together"),
        _key("w", "moved_curve", "Who moves", "List the plans that move the fewest people", False),
        _key("s", "sort", "Sort", "Sort by a criterion, or 1 to 9; again to reverse", False),
        _key("o", "others", "Others", "Go to an edited plan or a reference plan", False),
        _key("i", "notes", "Notes", "Read all notes on these plans, and the tables' key", False),
    ],
    "The highlighted plan": [
        _key("e", "export", "Export", "Write it to a file"),
        _key("m", "map", "Map", "Show its map on the whole screen"),
        _key("h", "shade", "Shade", "Shade the map by gap, list, change or what is settled", False),
        _key("v", "election", "Votes", "Replay past votes, with thresholds and swings"),
        _key("d", "edit", "Redraw", "Move units between districts by hand"),
        _key("A", "audit", "Audit", "Set it against plans drawn at random", False),
        _key("space", "mark", "Mark", "Compare other plans with it, in place of today's", False),
        _key("y", "copy", "Copy", "Copy its id,district table, over SSH too", False),
    ],
    "The plot": [
        _key("t", "plot", "Plot", "Show or hide the trade-off between two criteria"),
        _key("x", "axes", "Axes", "Choose the plot's two criteria", False),
        _key("z", "zoom_plot", "Zoom plot", "Plot all plans, or those of interest", False),
        _key("right_square_bracket", "step(True)", "Next best", "Step right along the best", False),
        _key("left_square_bracket", "step(False)", "Previous best", "Step left along them", False),
    ],
    "Other screens": [
        _key("P", "app.picks", "Picks", "See the picks side by side"),
        _key("R", "app.runs", "Runs", "Switch runs, or start one"),
        _key("W", "app.sweep", "Sweep", "See what other seats or rules would do", False),
        _key("n", "app.go_on", "Progress", "Follow or stop the run; resume a stopped one", False),
        _key("S", "app.sql", "SQL", "Open the SQL console", False),
        _key("question_mark", "app.help", "Help", "Read about the keys and the criteria"),
        _key("q", "app.quit", "Quit", "Leave mcpen"),
    ],
}

_OTHERS = [key for group in GROUPS.values() for key in group]
KEYS = [
    *PATH,
    *_OTHERS,
    Binding("escape,backspace", "back", show=False),
    *(Binding(str(n + 1), f"sort_by({n})", show=False) for n in range(min(9, len(CRITERIA)))),
]
NAMED = {
    **{f"{step}. {key.description}": key for step, key in enumerate(PATH, 1)},
    **{key.description: key for key in _OTHERS},
}
"""Under their names in the command palette, which sorts the numbered steps first."""
