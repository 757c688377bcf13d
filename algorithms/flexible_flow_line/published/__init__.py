"""Kurz's methods (2001), as they were published."""
