"""--each: an answer for each row of a table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from relicli import progress, workers
from relicli.commands.asking import Asking, with_inputs
from relicli.commands.many import Item, combined, listed, worst_first
from relicli.commands.shared_fields import BY, EACH, MAP
from relicli.errors import InputError
from relicli.inputs.fields import read_fields
from relicli.inputs.item_columns import Inputs
from relicli.inputs.items import ItemRow, read_items
from relicli.inputs.node import Node
from relicli.report.chart import MOST_BARS, Chart
from relicli.report.result import Result

_MOST_PROBLEMS = 200


def answer(asking: Asking) -> Result:
    nodes, reading = asking.nodes, asking.reading.again()
    if EACH.name not in nodes:
        raise nodes[MAP.name].error(f"needs {nodes[MAP.name].source.spell(EACH.name)} as well")
    if BY.name in nodes:
        raise nodes[BY.name].error(
            f"does not go with {nodes[EACH.name].source.spell(EACH.name)}; leave one of them out"
        )
    own = {field.name for field in asking.fields}
    shared = asking.given.holding({name: node for name, node in nodes.items() if name in own})
    passed_on = asking.without(EACH, MAP, *asking.fields).nodes
    inputs = Inputs(asking.fields, shared)
    if not reading.opens_data:  # what a column may complete cannot be checked yet
        whole_values = {k: n for k, n in shared.mapping("").items() if not _has_keys(inputs, k)}
        read_fields(asking.fields, reading, shared.holding(whole_values))
    rows, evidence = read_items(nodes[EACH.name], nodes.get(MAP.name), inputs, reading)
    try:
        items = _items(partial(_item, asking, passed_on), rows)
    except InputError as refusal:
        if not evidence["unused_columns"] or " is missing" not in str(refusal):
            raise
        unused, option = listed(evidence["unused_columns"]), nodes[EACH.name].source.spell(MAP.name)
        hint = f"not used: {unused}; if one gives that input, say so with {option} KEY=HEADER"
        raise InputError(*refusal.problems, hint) from None
    whole = combined(items, "item", "item", partial(_charts, items))
    from_table = {key.partition(".")[0] for key in evidence["columns"]}
    common = {key: value for key, value in whole.inputs.items() if key not in from_table}
    fallbacks = {key: node for key, node in shared.mapping("").items() if key in from_table}
    whole = replace(
        whole,
        warnings=list(dict.fromkeys([*reading.warnings, *whole.warnings])),
        answer=" ".join([whole.answer, *(f"{note}." for note in reading.notes)]),
        evidence=[evidence, *whole.evidence],
        inputs=common,
        given=partial(_given, items[0].result, common, fallbacks),
    )
    return with_inputs(whole, each=evidence["file"])


def _has_keys(inputs: Inputs, name: str) -> bool:
    slot = inputs.slot(name)
    return slot is not None and any(kind.fields for kind in slot.kinds)


def _given(
    first: Result, common: Iterable[str], fallbacks: dict[str, Node]
) -> list[tuple[str, str]]:
    """The lines for the inputs that all items have in common, and for those that fill gaps."""
    names = tuple(key.replace("_", " ") for key in common)
    return [
        *(line for line in first.given() if line[0].lower().endswith(names)),
        *(
            (key.replace("_", " "), f"{node.value}, but for what a row gives")
            for key, node in fallbacks.items()
            if isinstance(node.value, str)
        ),
    ]


def _item(asking: Asking, passed_on: dict[str, Node], row: ItemRow) -> Item | InputError:
    try:
        result = asking.answer(row.given.holding(row.given.mapping("") | passed_on))
    except InputError as refusal:
        return refusal
    return Item.of(row.name, result, carried=row.carried)


def _items(ask: "partial[Item | InputError]", rows: Sequence[ItemRow]) -> list[Item]:
    """Every bad row is reported, and what is wrong with them all is said once."""
    items: list[Item] = []
    places: dict[str, list[str]] = defaultdict(list)
    with progress.steps("items", len(rows)) as step:
        for row, found in zip(rows, workers.mapped(ask, rows), strict=True):
            step()
            if isinstance(found, Item):
                items.append(found)
                continue
            for problem in found.problems:
                places[problem].append(row.place)
            if len(places) > _MOST_PROBLEMS:
                places[f"the reading stopped after {_MOST_PROBLEMS} problems"] = []
                break
    if places:
        raise InputError(*(_placed(problem, where, len(rows)) for problem, where in places.items()))
    return items


def _placed(problem: str, places: list[str], rows: int) -> str:
    if not places or problem.startswith(places[0]) or len(places) == rows > 1:
        return problem
    more = ", ".join(place.rpartition(" ")[2] for place in places[1:10])
    also = f" (and {more}{', ...' if places[10:] else ''})" if more else ""
    return f"{places[0]}{also}: {problem}"


def _charts(items: Sequence[Item]) -> list[Chart]:
    """Bars for the first figures in the table, with the worst items at the top."""
    ranked = sorted(items, key=lambda item: worst_first(item.result))[:MOST_BARS]
    some = f", for {len(ranked)} of {len(items):,} items" if len(ranked) < len(items) else ""
    charts = []
    for key, label in dict.fromkeys(pair for item in ranked for pair in item.figures.items()):
        having = (item.result for item in ranked if item.figures.get(key) == label)
        figures = [(result, result.rows[0].get(key)) for result in having]
        bars = [
            (f"{result.name}{_mark(result)}", float(figure or 0))
            for result, figure in figures
            if figure is None or type(figure) in (int, float)
        ]
        if sizes := [size for _, size in bars if size]:
            charts.append(_bars(label, some, bars, sizes))
    return charts[: 1 if "solved" in items[0].figures else 2] or items[0].result.charts()


def _mark(result: Result) -> str:
    return "" if result.outcome in (None, "accept") else " (not met)"


def _bars(label: str, some: str, bars: list[tuple[str, float]], sizes: list[float]) -> Chart:
    """Chances near 1 differ only in what they lack, so that is what is drawn."""
    if 0.5 < min(sizes) <= max(sizes) < 1:
        label, bars = f"1 - {label}", [(name, 1 - size if size else 0) for name, size in bars]
        sizes = [1 - size for size in sizes]
    is_wide = 0 < 100 * min(sizes) < max(sizes)
    return Chart(
        f"{label[0].upper()}{label[1:]}{some}",
        label,
        "",
        bars=bars,
        x_scale="log" if is_wide else "linear",
    )
