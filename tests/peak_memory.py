"""The most memory that Python holds during a call."""

import tracemalloc


def peak(function):
    """The lower of two runs, since one may also pay for the growth of a table of the interpreter's."""
    function()
    peaks = []
    for _ in range(2):
        tracemalloc.start()
        try:
            function()
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
    return min(peaks)
