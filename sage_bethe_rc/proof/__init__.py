"""Proofs, in ball arithmetic, that given roots are those of a physical solution."""
