"""Saving pictures, and finding the recipes in them again."""
