"""An area's sheet as it stood on a date."""

from itertools import groupby

from tracker.scheme import RANKS
from tracker.web.drawings.grid_map import grid_map
from tracker.web.drawings.lanes import timeline
from tracker.web.drawings.steps import step_charts
from tracker.web.visit import Reply, Visit, json_reply


def twin(visit: Visit, name: str, format: str) -> Reply:
    """The JSON that `tracker asof` prints."""
    return json_reply(visit.tracker.asof(name, visit.get("date")).to_dict())


def area(visit: Visit, name: str) -> Reply:
    """The criteria at a glance, then the sheet's words and sources, its history and its map."""
    tracker = visit.tracker
    answer = tracker.asof(name, visit.get("date"))
    history = tracker.history(answer.area)
    revisions = {item.date: sum(item.kinds.values()) for item in tracker.revisions(answer.area)}
    criteria = sorted(
        [*answer.criteria, *answer.grids], key=lambda criterion: list(RANKS).index(criterion.rank)
    )
    cells = tracker.layer_cells([answer.area], answer.date, visit.get("layer"), visit.get("since"))
    return visit.page(
        "area.html",
        area=answer.area,
        answer=answer,
        day=answer.date,
        ranks=[
            (rank, RANKS[rank], list(own))
            for rank, own in groupby(criteria, lambda criterion: criterion.rank)
        ],
        editions=history.editions,
        revisions=revisions,
        timeline=timeline(history, revisions, answer.date),
        charts=step_charts(history),
        map=grid_map(cells),
        sql_url=visit.sql_url("valid_on", "criteria", area=answer.area.handle, date=answer.date),
    )
