"""A town's plan beside the record: whose it is, which names are old, which criteria differ. Pure."""

from tracker.plans.comparing import Verdict, compare
from tracker.plans.mentions import Mentions, find_mentions
from tracker.plans.town import Town, find_town

__all__ = ["Mentions", "Town", "Verdict", "compare", "find_mentions", "find_town"]
