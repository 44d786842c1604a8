"""SQLite: the only place with SQL. Reading needs only `sqlite3`; writing uses sqlite-utils."""
