//! The plex module.
