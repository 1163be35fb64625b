"""The default engines and their schedules."""
