"""Files into the database: gather, read, settle, commit. Any order, repeatable, all or nothing."""
