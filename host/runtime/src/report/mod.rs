//! A run as a page.

/// The script that the report and the server's console both draw with. It defines the global `Draw`.
pub const DRAWING_SCRIPT: &str = include_str!("draw.js");
