"""Small graphs to try things on."""
