"""McMullen's methods for one line, as they were published."""
