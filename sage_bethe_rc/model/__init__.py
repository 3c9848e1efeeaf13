"""The chain and the names of its solutions. All is exact here, and no root is known."""
