"""Replay, evaluation, tuning, the paper's scenarios, and plots."""
