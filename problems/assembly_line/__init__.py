"""An assembly line whose units have a setup group, options and parts."""
