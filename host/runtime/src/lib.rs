//! The sandbox and scheduler that run WebAssembly federates.
