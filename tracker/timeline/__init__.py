"""Statements to timelines. Everything here is a pure function of the set of statements."""
