"""Yeloglu's study of customer orders."""
