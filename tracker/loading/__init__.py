"""Files into the database: any order, repeatable, all or nothing."""

from tracker.loading.run import Options, keep_in_step, load

__all__ = ["Options", "keep_in_step", "load"]
