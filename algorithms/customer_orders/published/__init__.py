"""Yeloglu's methods (2020), as they were published."""
