"""The planner's own plans: adjusted by hand, kept in the workspace, and planned again."""
