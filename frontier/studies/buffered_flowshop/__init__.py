"""Färber's study of flow shops with buffers."""
