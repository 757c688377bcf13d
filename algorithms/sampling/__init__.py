"""McMullen's published Monte Carlo and ant colony searches.

They serve three families, so they stand outside any one. Lines and flow shops share the form here;
the paper's own form is in `resequencing/published/`.
"""
