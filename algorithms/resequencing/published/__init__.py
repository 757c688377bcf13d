"""McMullen's methods for re-sequencing, as they were published."""
