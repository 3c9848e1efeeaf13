"""What is known of the roots of solutions: the solver makes these, and the rules read them."""
