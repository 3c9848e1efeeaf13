"""The exact combinatorics of every kind of chain, against Sage."""

import numpy as np
import pytest

import sage_bethe_rc.sage_library  # noqa: F401
from sage_bethe_rc import Chain
from sage_bethe_rc.model import words as tableaux
from sage_bethe_rc.model.kkr import rigged_of_word, rigged_of_words, word_of_rigged

from sage.combinat.rigged_configurations.tensor_product_kr_tableaux import (
    TensorProductOfKirillovReshetikhinTableaux,
)
from sage.combinat.tableau import SemistandardTableau, SemistandardTableaux

CHAINS = [
    ((1,) * 7, 2),
    ((2,) * 4, 2),
    ((3, 1, 1, 2), 2),
    ((1,) * 6, 3),
    ((1, 2, 3, 1), 3),
    ((2, 2, 2, 2), 4),
]


@pytest.mark.parametrize(("boxes", "su"), CHAINS)
def test_tableaux_and_labels_are_sages(boxes, su):
    factors = [[1, size] for size in reversed(boxes)]
    paths = TensorProductOfKirillovReshetikhinTableaux(["A", su - 1, 1], factors)
    ours = Chain(su=su, sites=factors[::-1]).paths
    for shape in ours.shapes:
        words = ours.words([shape])
        texts = [word.decode() for word in words.tolist()]
        theirs = SemistandardTableaux(list(filter(None, shape)), list(boxes))
        assert texts == sorted(tableaux.word_of_rows(rows) for rows in theirs)
        assert 0 < len(texts) == ours.count([shape])
        together = rigged_of_words(ours, words)
        for rank, word in enumerate(texts):
            assert ours.unrank(shape, rank) == word
            assert ours.rank(word) == rank
            sites = [list(map(int, word[site])) for site in tableaux.slices_of(boxes)]
            label = paths(pathlist=sites[::-1]).to_rigged_configuration()
            levels = tuple(tuple(sorted(zip(nu, nu.rigging), reverse=True)) for nu in label)
            assert rigged_of_word(ours, word) == levels
            for (rows, riggings), pairs in zip(together, levels):
                assert tuple(zip(rows[rank], riggings[rank]))[: len(pairs)] == pairs
            assert word_of_rigged(ours, levels) == word
            if len(set(boxes)) == 1:
                alone = np.array([word], np.bytes_)
                assert tableaux.momenta_of(boxes, alone) == -label.cc() % len(boxes)
                flip = SemistandardTableau(tableaux.rows_of_word(boxes, word)).evacuation()
                assert tableaux.evacuated(boxes, alone, su) == tableaux.word_of_rows(flip).encode()
