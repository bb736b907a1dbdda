//! Checks plex.
