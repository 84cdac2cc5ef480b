use serde_json::json;

use super::harness::*;
use crate::support::{Scratch, repository};

#[test]
fn what_a_kill_left_half_made_is_cleared_away() {
    let scratch = Scratch::new();
    scratch.wasmrti(["tenant", "add", "blue", "--data", "data"]).exits(0);
    scratch
        .write("data/scratch/upload-1/kept/bundle.tar.gz", "half")
        .write("data/exercises/0123/bundle.tar.gz", "whole");
    let server = Server::start_in(scratch, &[]);
    for folder in ["data/exercises", "data/scratch"] {
        assert_eq!(server.scratch.path(folder).read_dir().unwrap().count(), 0, "{folder}");
    }
}
