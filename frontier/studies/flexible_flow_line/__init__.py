"""Kurz's study of flexible flow lines."""
