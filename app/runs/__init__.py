"""The dashboard's runs: requested, run in the background, and saved."""
