"""An area's sheet as it stood on a date."""

from dataclasses import replace
from itertools import groupby

from tracker.answers import Answer
from tracker.api.cells import layer_cells
from tracker.api.lookup import Lookup, day_meant
from tracker.api.states import AreaView
from tracker.scheme import LAYERS, RANKS
from tracker.store.directory import Directory
from tracker.web.drawings.grid_map import GridMap, grid_map
from tracker.web.drawings.lanes import timeline
from tracker.web.drawings.steps import step_charts
from tracker.web.visit import Reply, Visit, json_reply


def _map(visit: Visit, view: AreaView, answer: Answer) -> GridMap | None:
    steps = {
        layer: step
        for layer in view.grids.steps
        if (step := view.grids.step_on(layer, answer.date))
    }
    if not steps:
        return None
    chosen = visit.get("layer") or ""
    # The level 4 landslide line is what evacuation orders go by.
    layer = (
        chosen
        if chosen in steps
        else "landslide-4"
        if "landslide-4" in steps
        else next(iter(steps))
    )
    earlier = [step.date for step in view.grids.steps[layer] if step.date < steps[layer].date]
    since = (
        day_meant(view.records, visit.get("since"), [view.area]).date
        if visit.get("since")
        else None
    )
    since = since if since and since < answer.date and view.grids.step_on(layer, since) else None
    cells = layer_cells(view, layer, answer.date, since)
    return grid_map(
        cells,
        LAYERS[layer],
        [LAYERS[name] for name in steps],
        steps[layer].date,
        since,
        max(earlier, default=None),
    )


def area(visit: Visit, name: str, format: str | None) -> Reply:
    if format:
        return json_reply(visit.tracker.asof(name, visit.get("date")).to_dict())
    with visit.tracker.state() as records:
        view = AreaView.of(records, Lookup(records).area(name))
        day = day_meant(records, visit.get("date"), [view.area])
        answer, history = replace(view.answer(day.date), date_note=day.note), view.history(None)
        revisions = {
            item.date: sum(item.kinds.values())
            for item in Directory(records).revisions([view.area.id])
        }
        criteria = sorted(
            [*answer.criteria, *answer.grids],
            key=lambda criterion: list(RANKS).index(criterion.rank),
        )
        return visit.page(
            "area.html",
            area=view.area,
            answer=answer,
            ranks=[
                (rank, RANKS[rank], list(own))
                for rank, own in groupby(criteria, lambda criterion: criterion.rank)
            ],
            editions=history.editions,
            revisions=revisions,
            timeline=timeline(history, revisions, answer.date),
            charts=step_charts(history),
            map=_map(visit, view, answer),
            sql_url=visit.sql_url("valid_on", "criteria", area=view.area.handle, date=answer.date),
        )
