"""The pages' templates, and the helpers that all of them may call."""

import re
import shlex
from functools import cache, lru_cache

import jinja2

from tracker.presentation import coverage, describe, labels
from tracker.presentation import provisional as provisional_words
from tracker.scheme import LAYERS, LEVEL_RANKS, RANKS, WARNINGS, WarningType
from tracker.web.drawings.grid_map import areas_svg, cells_svg
from tracker.web.figures import figure

_REMEMBERED = 1024
_LEVELS = {rank: level for level, rank in LEVEL_RANKS.items()}


def _colour(warning: WarningType) -> str:
    """A warning without a level takes the colour of its rank's level."""
    return f"level-{_LEVELS.get(warning.rank, 0)}"


def _shell_word(text: str) -> str:
    """A visitor's text as one harmless argument of a command that someone may copy."""
    text = " ".join(text.split()).lstrip("-")
    return text if re.fullmatch(r"[\w/・-]+", text) else shlex.quote(text)


@cache
def templates() -> jinja2.Environment:
    """The Jinja environment, in which all text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader("tracker.web", "jinja"), jinja2.PackageLoader("tracker.reports")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        describe=describe,
        labels=labels,
        coverage=coverage,
        provisional_words=provisional_words,
        WARNINGS=WARNINGS,
        LAYERS=LAYERS,
        RANKS=RANKS,
        LEVELS=_LEVELS,
        colour=_colour,
        figure=figure,
        shell_word=_shell_word,
        cells_svg=cells_svg,
        areas_svg=areas_svg,
    )
    fragments = environment.get_template("fragments.html").module
    for name in ("warning", "period", "brief", "measured"):
        environment.globals[name] = lru_cache(_REMEMBERED)(getattr(fragments, name))
    return environment
