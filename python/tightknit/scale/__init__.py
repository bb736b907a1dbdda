"""Graphs beyond memory."""
