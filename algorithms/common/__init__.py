"""The pieces that the families' methods share."""
