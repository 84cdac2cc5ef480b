//! One test program for the crate, so that it links once.

mod build;
mod codec;
mod corpus;
mod merge;
mod read;
mod round_trip;
mod values;
