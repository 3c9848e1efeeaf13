"""Exact names for solutions: ballot words, rigged configurations and sectors."""
