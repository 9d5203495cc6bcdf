"""A test, described once: its path of stress, and how its units are watched."""
