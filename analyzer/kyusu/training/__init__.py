"""Recipes, and the run that trains each stage that a recipe asks for."""
