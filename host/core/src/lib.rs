//! The HLA services as a state machine, with no I/O, clock or threads.
