//! Checks flow.
