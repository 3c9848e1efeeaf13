"""The equations of the Bethe ansatz and the numbers of a solution, each written once."""
