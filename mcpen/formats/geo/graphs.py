"""Reading a dual graph in any of the forms in which NetworkX and GerryChain save one."""

import json
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.geo.records import check_columns, record_table, too_dense
from mcpen.formats.limits import CHUNK_BYTES, check_count, reading
from mcpen.formats.tabular.rows import cell_of
from mcpen.formats.tabular.table import Table

GRAPH_SUFFIXES = (".graphml", ".gml", ".gexf")
WRITE_AGAIN = "Write it with GerryChain's Graph.to_json, or with networkx.adjacency_data."

Attributes = dict[str, Any]

_NODE = re.compile(rb"<node[\s/>]|\bnode\s*\[")
_MAX_PARTS = {b"<": 5_000_000, b"[": 2_000_000, b"\n": 10_000_000, b'="': 8_000_000}
"""How many tags, blocks, lines and attributes NetworkX's parsers hold in about 1.5 GB."""
_MAX_WORDS = 12_000_000
"""As many as NetworkX reads of GML in about a minute."""


class DualGraph(NamedTuple):
    """A graph's nodes, as a table and as they were saved, and its edges."""

    table: Table
    nodes: list[Attributes]
    keys: list[str]
    """What the edges call each node."""
    edges: list[tuple[str, str, Attributes]]
    crs: str | None
    """Of the nodes' `geometry`, where they have one."""


def is_graph(document: Any) -> bool:
    """Say whether a parsed JSON file is meant as a graph."""
    return isinstance(document, dict) and ("nodes" in document or "elements" in document)


def json_graph(path: Path, document: Attributes) -> DualGraph:
    """Read a graph in adjacency, node-link or Cytoscape form."""
    try:
        parts = document if "nodes" in document else document["elements"]
        check_count(path, len(parts["nodes"]), "node")
        check_columns(path, max(map(len, parts["nodes"]), default=0))
        nodes = list(map(_unwrapped, parts["nodes"]))
        if "adjacency" in parts:
            keys = [_key(node["id"]) for node in nodes]
            around = zip(keys, parts["adjacency"], strict=True)
            edges = [(key, _key(edge["id"]), edge) for key, listed in around for edge in listed]
        else:
            links = map(_unwrapped, parts["links" if "links" in parts else "edges"])
            edges = [(_key(link["source"]), _key(link["target"]), link) for link in links]
            keys = _link_keys(nodes, edges, is_cytoscape=parts is not document)
        return _graph(path, nodes, keys, edges, document.get("graph"))
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(
            f"{path} needs `nodes`, each with an `id`, and then an `adjacency` list for each of "
            "them, or `edges` or `links` that each have a `source` and a `target`.",
            WRITE_AGAIN,
        ) from None


def read_graph(path: Path) -> DualGraph:
    """Read GraphML, GML or GEXF."""
    import networkx as nx  # Slow to import.

    suffix = path.suffix.lower()
    with reading(path), path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        _check_size(path, iter(lambda: file.read(CHUNK_BYTES), b""))
        file.seek(0)
        try:
            if suffix == ".gml":  # NetworkX writes ASCII, but other programs write UTF-8.
                graph = nx.parse_gml(file.read().decode("utf-8-sig"), label="id")
            else:
                graph = nx.read_gexf(file) if suffix == ".gexf" else nx.read_graphml(file)
        except Exception as error:  # These parsers fail in many ways.
            cause = f"{path} is not a valid {suffix} file: {quoted(error)}."
            raise InputError(cause, WRITE_AGAIN) from None
    check_count(path, len(graph), "node")
    defaults = graph.graph.get("node_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    nodes = [{"id": key} | defaults | node for key, node in graph.nodes(data=True)]
    for key, node in zip(graph, nodes, strict=True):
        if suffix == ".gml":  # It numbers the nodes, and keeps the true id as a label.
            node["id"] = node.get("label", key)
    edges = [(_key(a), _key(b), edge) for a, b, edge in graph.edges(data=True)]
    return _graph(path, nodes, list(map(_key, graph)), edges, graph.graph)


def _check_size(path: Path, chunks: Iterable[bytes]) -> None:
    nodes, words, parts = 0, 0, dict.fromkeys(_MAX_PARTS, 0)
    for chunk in chunks:
        nodes += len(_NODE.findall(chunk))
        check_count(path, nodes, "node")
        words += len(chunk.split())
        parts = {mark: count + chunk.count(mark) for mark, count in parts.items()}
        if words > _MAX_WORDS or any(parts[mark] > _MAX_PARTS[mark] for mark in parts):
            raise too_dense(path)


def _unwrapped(record: Attributes) -> Attributes:
    """Lift the attributes that Cytoscape and rustworkx keep under `data`."""
    if not isinstance(data := record.get("data"), dict):
        return record
    return data | {key: value for key, value in record.items() if key != "data"}


def _link_keys(
    nodes: list[Attributes], edges: list[tuple[str, str, Attributes]], is_cytoscape: bool
) -> list[str]:
    """Find what the links call the nodes: an attribute or, in older files, their positions."""
    ends = {end for a, b, _ in edges for end in (a, b)}
    names = ("value", "id") if is_cytoscape else ("id", "name")
    options = [
        [_key(node[name]) for node in nodes] for name in names if all(name in n for n in nodes)
    ]
    options.append([str(position) for position in range(len(nodes))])
    return next((keys for keys in options if ends.issubset(keys)), options[0])


def _key(value: Any) -> str:
    """Give a node's id as text. A grid's nodes have lists for ids: `[0, 1]` is `0_1`."""
    if isinstance(value, list | tuple):
        return "_".join(map(cell_of, value))
    return cell_of(value) or str(value)


def _graph(
    path: Path,
    nodes: list[Attributes],
    keys: list[str],
    edges: list[tuple[str, str, Attributes]],
    attributes: Any,
) -> DualGraph:
    table = record_table(path, list(map(_record, nodes)), "node")
    return DualGraph(table, nodes, keys, edges, _crs(attributes))


def _record(node: Attributes) -> Attributes:
    """Make a node's row: its id as text, no outline, and any `pos` as two columns."""
    record = {name: value for name, value in node.items() if name != "geometry"}
    if isinstance(node.get("id"), list | tuple):
        record["id"] = _key(node["id"])
    match node.get("pos"):
        case [int() | float() as x, int() | float() as y]:
            record["pos"] = {"x": x, "y": y}
    return record


def _crs(attributes: Any) -> str | None:
    """Find the coordinate system among a graph's attributes, which may be a list of pairs."""
    pairs = attributes.items() if isinstance(attributes, dict) else attributes
    for pair in pairs if isinstance(pairs, Iterable) else ():
        match pair:
            case ["crs", str(crs)]:
                return crs
            case ["crs", dict(crs)]:
                return json.dumps(crs)
    return None
