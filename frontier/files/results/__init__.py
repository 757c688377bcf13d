"""Results, frontiers and plans as files."""
