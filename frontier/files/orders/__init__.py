"""Order lists: their units, dates and lots, and the rules that follow from them."""
