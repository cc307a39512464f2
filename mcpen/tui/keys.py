"""The main screen's keys. Those with a tooltip are also in the help and the command palette."""

from textual.binding import Binding

from mcpen.model.criteria import CRITERIA

KEYS = [
    Binding("a", "ask", "Ask", tooltip="Choose a ready question"),
    Binding("slash", "type_query", "Query", tooltip="Type a query"),
    Binding("r", "region", "Region", tooltip="Choose the nation, or a region's archive"),
    Binding("c", "compare", "Compare", tooltip="Compare with today's plan, or the marked one"),
    Binding("p", "pick", "Pick", tooltip="Star, name and annotate this plan"),
    Binding("e", "export", "Export", tooltip="Write this plan to a file"),
    Binding("t", "plot", "Plot", tooltip="Show or hide the trade-off plot"),
    Binding("m", "map", "Map", tooltip="The map, on the whole screen"),
    Binding("question_mark", "app.help", "Help", tooltip="Keys and criteria"),
    Binding("q", "app.quit", "Quit    ", tooltip="Leave mcpen"),  # Padded to end at column 80.
    Binding("f5,f", "search", "Search", tooltip="Search beyond the stored plans; again to stop"),
    Binding("h", "shade", "Shade", tooltip="Shade the map by gap, list, change or what is settled"),
    Binding("l", "shortlist", "Shortlist", tooltip="A few of the query's plans that differ most"),
    Binding("u", "settled", "Settled", tooltip="The units that the query's plans keep together"),
    Binding("w", "moved_curve", "Who moves", tooltip="The people who must move to reach each MAL"),
    Binding("b", "brief", "Brief", tooltip="Write a web page about this plan, to hand out"),
    Binding("d", "edit", "Redraw", tooltip="Redraw this plan by hand"),
    Binding("A", "audit", "Audit", tooltip="Set this plan against a neutral ensemble"),
    Binding("v", "election", "Votes", tooltip="Replay past votes on this plan"),
    Binding("s", "sort", "Sort", tooltip="Sort by a criterion; again to reverse. Also 1 to 9"),
    Binding("o", "others", "Others", tooltip="Go to an edited plan or a reference plan"),
    Binding("space", "mark", "Mark", tooltip="Compare other plans with this one"),
    Binding("y", "copy", "Copy", tooltip="Copy this plan's id,district table, over SSH too"),
    Binding("P", "app.picks", "Picks", tooltip="The picks, side by side"),
    Binding("S", "app.sql", "SQL", tooltip="The SQL console"),
    Binding("R", "app.runs", "Runs", tooltip="Switch runs, or start one"),
    Binding("i", "notes", "Notes", tooltip="All notes on these plans, and the key to the table"),
    Binding("n", "app.go_on", "Progress", tooltip="Follow or stop the run; resume a stopped one"),
    Binding("ctrl+p", "app.command_palette", "Commands"),
    Binding("z", "zoom_plot", "Zoom plot", show=False, tooltip="Plot all plans, or close in"),
    Binding("x", "axes", "Axes", show=False, tooltip="Choose the plot's two criteria"),
    Binding(
        "right_square_bracket",
        "step(True)",
        "Next on front",
        show=False,
        tooltip="Step right along the plot's front",
    ),
    Binding(
        "left_square_bracket",
        "step(False)",
        "Previous on front",
        show=False,
        tooltip="Step left along it",
    ),
    Binding("escape,backspace", "back", show=False),
    *(Binding(str(n + 1), f"sort_by({n})", show=False) for n in range(min(9, len(CRITERIA)))),
]

DESCRIBED = [key for key in KEYS if key.tooltip]
