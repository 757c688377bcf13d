"""The dashboard's views and their panels."""
