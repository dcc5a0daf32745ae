"""Checks of builds for other machines."""
