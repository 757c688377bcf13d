"""McMullen's study of just-in-time flow shops."""
