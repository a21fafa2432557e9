"""Published worked examples and tables."""

import pytest

from validation.cases import FIGURES, TOLERANCE


@pytest.mark.parametrize("figure", FIGURES, ids=lambda figure: f"{figure.example}: {figure.quantity}")
def test_figure(figure):
    assert figure.ours() == pytest.approx(figure.published, rel=figure.tolerance)


def test_a_wider_tolerance_has_a_cause():
    assert all(figure.cause for figure in FIGURES if figure.tolerance > TOLERANCE)
