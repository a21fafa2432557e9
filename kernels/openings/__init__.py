"""Web openings, by prEN 1993-1-13."""
