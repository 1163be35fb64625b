"""The Partition scheme (section 4). docs/paper.md maps the lemmas and derives the error budget."""
