//! The HLA 4 Federate Protocol.
