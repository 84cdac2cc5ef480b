//! Recordings and saves. docs/recording.md gives the format.

mod blocks;
mod inputs;
mod reader;
mod restore;
mod writer;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use wasmrti_core::{FederateHandle, Order};

pub use reader::Recording;
pub use writer::{Recorder, RecorderOptions};

/// The first entry of every file.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    manifest: String,
    fom: Option<Vec<PathBuf>>,
    seed: u64,
    until: Option<String>,
    pace: Option<f64>,
    live: bool,
    /// For each `[[federate]]`: memory, turn in nanoseconds, output and written. A server may have lowered them.
    limits: Vec<[u64; 4]>,
    /// The federates whose component, text and states are left out.
    withheld: Vec<String>,
}

/// What a file holds beside its steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Input {
    /// The next piece of a FOM module or a component, by the path that the manifest leads to.
    Piece(PathBuf, Vec<u8>),
    /// A folder in a mount, by the mount's `host` and the path within it.
    Folder(PathBuf, PathBuf),
    /// The next piece of a file in a mount.
    Mounted(PathBuf, PathBuf, Vec<u8>),
    /// There are no more.
    End,
}

/// The byte before each entry of a block.
mod tag {
    pub const HEADER: u8 = 0;
    pub const INPUT: u8 = 1;
    pub const STEP: u8 = 2;
    /// A delivery whose message gets the block's next number.
    pub const NEW_MESSAGE: u8 = 3;
    /// A [`super::Again`].
    pub const MESSAGE: u8 = 4;
    pub const SAVE_POINT: u8 = 5;
    /// A save is whole only if it ends with this.
    pub const SAVED: u8 = 6;
}

/// A delivery of a message that the block has had: its number, the received order, and whether regions are conveyed.
type Again = (u32, Order, bool);

/// The most messages that one block numbers.
const BLOCK_MESSAGES: usize = 1 << 16;

/// How the scheduler stood at a save. The core's state is not here: a restore works it out from the steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavePoint {
    pub(crate) clock: u64,
    /// In order of handle.
    pub(crate) members: Vec<Resume>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Resume {
    pub handle: FederateHandle,
    pub waits: Waits,
    pub timer: Option<u64>,
    /// When the `evoke` that it is in times out.
    pub deadline: Option<u64>,
    pub turns: u64,
    pub clock: u64,
    /// How many random bytes it has drawn.
    pub drawn: u64,
    /// What it gave. One with none is told its inputs again.
    pub state: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Waits {
    ToStart,
    ForNothing,
    ForCallbacks,
    Asleep,
    Ended,
}
