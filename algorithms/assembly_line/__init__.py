"""Methods for the assembly line."""
