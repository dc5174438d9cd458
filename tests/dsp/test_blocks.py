import numpy as np
import pytest
import scipy.signal

from quizdsp.dsp import blocks
from tests.dsp.comparing import assert_close

X, H = [3, -1, 0, 1, 3, 2, 0, 1, 2, 1], [1, 2, -1]
Y = scipy.signal.convolve(X, H)


@pytest.mark.parametrize("length", [1, 3, 5, 12])
def test_overlap_add_gives_the_convolution(length):
    total = np.zeros(30)
    for i, block in enumerate(blocks.overlap_add_blocks(X, H, length)):
        total[i * length : (i + 1) * length + 2] += block
    assert_close(np.trim_zeros(total, "b"), Y)


@pytest.mark.parametrize("N", [3, 5, 7, 16])
def test_overlap_save_gives_the_convolution_with_no_block_to_spare(N):
    kept = [block[2:] for block in blocks.overlap_save_blocks(X, H, N)]
    assert_close(np.trim_zeros(np.concatenate(kept), "b"), Y)
    assert kept[-1].any()
    assert blocks.overlap_save_count(10, 3, N) == len(kept)


def test_input_blocks():
    assert [np.isrealobj(block) for block in blocks.split_blocks([1j, 2], 1)] == [False, True]
    assert_close(blocks.split_blocks([1, 2, 3], 2), [[1, 2], [3, 0]])
    assert_close(blocks.overlap_save_inputs([1, 2, 3], 2, 3), [[0, 1, 2], [2, 3, 0]])
