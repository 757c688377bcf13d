"""Färber's methods (2006), as they were published."""
