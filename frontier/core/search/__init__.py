"""What a run keeps while it searches, and the thread that supervises it."""
