"""Flow shop methods as they were published."""
