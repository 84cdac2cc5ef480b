//! `serve`, `tenant` and `submit`, on loopback.

mod harness;

mod access;
mod bundles;
mod exercises;
mod load;
mod operator;
mod quotas;
mod restarts;
mod seats;
mod submit;
