"""Timed samples in, estimates out: the rules that the node and a replay share."""
