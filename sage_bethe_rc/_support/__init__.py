"""What every layer needs: limits, wording, progress, workers, and tables of arrays."""
