"""A seeded synthetic nation, and whole processes timed beside their peers."""
