r"""
The solver for every spin and every rank

:mod:`.difference_equation` states the system. The compiled part follows whole trees of
words; whatever it cannot finish or decide is left to python-flint.
"""
