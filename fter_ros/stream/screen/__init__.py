"""Screening: one search for what each sample was. docs/screening.md explains it."""
