"""Hard rules on one sequence. Each module checks its data, finds breaches and repairs them."""
