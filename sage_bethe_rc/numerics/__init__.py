"""Ball arithmetic and numerical methods. Nothing here knows the Bethe ansatz."""
