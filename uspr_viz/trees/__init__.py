"""Trees: reading and writing, moves, neighbourhoods and generators."""
