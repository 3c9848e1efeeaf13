"""Solutions as text: a table, jsonl, csv and LaTeX."""
