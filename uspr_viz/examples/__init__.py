"""The gallery of certified pairs, and the finder that makes such pairs."""
