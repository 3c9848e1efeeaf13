"""The pipeline: from a sector to its checked batches."""
