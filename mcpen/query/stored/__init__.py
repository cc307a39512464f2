"""Answering from stored plans, in SQL."""
