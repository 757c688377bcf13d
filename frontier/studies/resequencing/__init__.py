"""McMullen's study of re-sequencing."""
