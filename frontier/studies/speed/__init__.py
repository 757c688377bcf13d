"""The speed and quality benchmark."""
