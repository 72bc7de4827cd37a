"""The screen stage: repeated readings, clumped stamps, outliers and jumps, for every estimator."""
