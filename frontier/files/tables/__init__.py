"""Tables of any format: finding them, reading their cells, and turning them into problems."""
