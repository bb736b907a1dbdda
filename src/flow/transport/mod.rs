//! Maximum flows and mean cuts.
