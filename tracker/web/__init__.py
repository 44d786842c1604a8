"""The site: a Datasette plugin that is active only where a tracker database is served."""
