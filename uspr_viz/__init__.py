"""Exact TBR, replug and SPR distances between unrooted trees, explained step by step."""
