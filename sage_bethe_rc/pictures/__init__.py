r"""
Pictures of solutions, and the atlas

A solution becomes a :class:`~sage_bethe_rc.pictures.card.Card` of facts, and the card a
:class:`~sage_bethe_rc.pictures.scene.Scene` of shapes. Sage, the PDF and the HTML all paint those
same scenes. Only ``graphics`` imports Sage.
"""
