//! Writes a run's steps to a file as they come, and saves from it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::hash::{BuildHasherDefault, Hasher};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use wasmrti_core::{Call, Callback, FederateHandle, Message};

use super::blocks::{self, Kind};
use super::{Again, BLOCK_MESSAGES, Header, Input, SavePoint, inputs, tag};
use crate::journal::{End, Sink, Step};
use crate::{Error, Plan, Summary};

const BLOCK_BYTES: usize = 1 << 20;
const WITHHELD: &str = "withheld";

#[derive(Clone, Debug, Default)]
pub struct RecorderOptions {
    pub record: Option<PathBuf>,
    /// Where each save goes. It replaces the one before.
    pub save: Option<PathBuf>,
    /// The run is on real time.
    pub live: bool,
    /// The federates whose component, printed text, states and errors the files must not show.
    pub withheld: Vec<String>,
}

/// The keys are addresses, which no guest chooses.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0 ^ address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// A [`Sink`] that writes a recording, saves, or both.
pub struct Recorder {
    file: File,
    options: RecorderOptions,
    block: Vec<u8>,
    blocks: u64,
    numbers: HashMap<usize, u32, BuildHasherDefault<AddressHasher>>,
    /// Keeps the addresses in `numbers` from being used again.
    messages: Vec<Arc<Message>>,
    withheld: Vec<FederateHandle>,
    hiding: bool,
    error: Option<io::Error>,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn encode(block: &mut Vec<u8>, tag: u8, entry: &impl Serialize) -> io::Result<()> {
    block.push(tag);
    *block = postcard::to_extend(entry, std::mem::take(block)).map_err(io::Error::other)?;
    Ok(())
}

impl Recorder {
    /// Makes the file and copies the run's inputs into it. Call it before the run can change a mount.
    pub fn new(plan: &Plan, options: RecorderOptions) -> Result<Self, Error> {
        let cannot = |path: &Path, error: io::Error| Error::new(path.display(), format!("cannot write it: {error}"));
        let scratch = options.save.as_deref().map(|save| {
            let made = if save.is_dir() {
                Err(io::ErrorKind::IsADirectory.into())
            } else {
                tempfile::tempfile_in(folder_of(save))
            };
            made.map_err(|error| cannot(save, error))
        });
        let shown = options.record.clone().or(options.save.clone()).unwrap_or_default();
        let file = match (scratch.transpose()?, &options.record) {
            (_, Some(path)) => File::options().read(true).write(true).create(true).truncate(true).open(path),
            (Some(scratch), None) => Ok(scratch),
            (None, None) => tempfile::tempfile(),
        };
        let withheld = plan.seats.iter().filter(|seat| options.withheld.contains(&seat.name));
        let withheld = withheld.map(|seat| seat.handle).collect();
        let (file, (block, blocks, numbers, messages)) =
            (file.map_err(|error| cannot(&shown, error))?, Default::default());
        let mut recorder =
            Self { file, options, block, blocks, numbers, messages, withheld, hiding: false, error: None };
        recorder.begin(plan).map_err(|error| cannot(&shown, error))?;
        Ok(recorder)
    }

    fn begin(&mut self, plan: &Plan) -> io::Result<()> {
        blocks::write_preamble(&mut self.file, Kind::Recording)?;
        let options = self.options.clone();
        self.put(tag::HEADER, &Header::of(plan, options.live || plan.pace.is_some(), &options.withheld))?;
        inputs::copy_inputs(plan, &options.withheld, &mut |input| self.put(tag::INPUT, &input))?;
        if options.record.is_some() {
            inputs::copy_mounts(plan, &mut |input| self.put(tag::INPUT, &input))?;
        }
        self.put(tag::INPUT, &Input::End)?;
        self.end_block()
    }

    #[inline]
    fn put(&mut self, tag: u8, entry: &impl Serialize) -> io::Result<()> {
        encode(&mut self.block, tag, entry)?;
        if self.block.len() >= BLOCK_BYTES || self.messages.len() >= BLOCK_MESSAGES { self.end_block() } else { Ok(()) }
    }

    fn end_block(&mut self) -> io::Result<()> {
        if !self.block.is_empty() {
            blocks::write(&mut self.file, self.blocks, &self.block)?;
            self.blocks += 1;
            self.block.clear();
            self.numbers.clear();
            self.messages.clear();
        }
        Ok(())
    }

    #[inline]
    fn write(&mut self, step: &Step) -> io::Result<()> {
        if let Step::Took(Callback::Message(delivery)) = step {
            return match self.numbers.entry(Arc::as_ptr(&delivery.message).addr()) {
                Entry::Occupied(number) => {
                    let again: Again = (*number.get(), delivery.received_order, delivery.convey_regions);
                    self.put(tag::MESSAGE, &again)
                }
                Entry::Vacant(place) => {
                    place.insert(self.messages.len() as u32);
                    self.messages.push(delivery.message.clone());
                    self.put(tag::NEW_MESSAGE, delivery)
                }
            };
        }
        match (!self.withheld.is_empty()).then(|| self.censor(step)).flatten() {
            Some(Some(censored)) => self.put(tag::STEP, &censored),
            Some(None) => Ok(()),
            None => self.put(tag::STEP, step),
        }
    }

    /// What stands in for a step that may not be shown.
    fn censor(&mut self, step: &Step) -> Option<Option<Step>> {
        Some(Some(match step {
            Step::Turn(federate) => {
                self.hiding = self.withheld.contains(federate);
                return None;
            }
            Step::Resign(federate, Some(_)) if self.withheld.contains(federate) => {
                Step::Resign(*federate, Some(WITHHELD.into()))
            }
            Step::Summary(text) => {
                let mut summary: Summary = serde_json::from_str(text).ok()?;
                let hidden =
                    summary.federates.iter_mut().filter(|federate| self.options.withheld.contains(&federate.name));
                hidden.filter_map(|federate| federate.error.as_mut()).for_each(|error| *error = WITHHELD.into());
                Step::Summary(serde_json::to_string(&summary).unwrap_or_default())
            }
            _ if !self.hiding => return None,
            Step::Printed(..) => return Some(None),
            Step::Ended(End::Failed(_)) => Step::Ended(End::Failed(WITHHELD.into())),
            Step::Took(Callback::TakeState { .. }) => Step::Took(Callback::TakeState { state: Arc::default() }),
            Step::Call(made) if matches!(made.0, Call::GiveState { .. }) => {
                Step::Call(Box::new((Call::GiveState { state: Vec::new() }, made.1.clone())))
            }
            _ => return None,
        }))
    }

    /// The new file takes the old one's place only when it is whole and on disk.
    fn write_save(&mut self, path: &Path, point: &SavePoint) -> io::Result<()> {
        if let Some(error) = &self.error {
            return Err(io::Error::other(error.to_string()));
        }
        self.end_block()?;
        let mut save = tempfile::Builder::new().prefix(".wasmrti-save").tempfile_in(folder_of(path))?;
        let (mut first, mut last) = (Vec::new(), Vec::new());
        encode(&mut first, tag::SAVE_POINT, point)?;
        encode(&mut last, tag::SAVED, &())?;
        blocks::write_preamble(&mut save, Kind::Save)?;
        blocks::write(&mut save, u64::MAX, &first)?;
        let end = self.file.stream_position()?;
        self.file.seek(SeekFrom::Start(blocks::PREAMBLE_BYTES))?;
        let copied = io::copy(&mut (&self.file).take(end - blocks::PREAMBLE_BYTES), save.as_file_mut());
        self.file.seek(SeekFrom::Start(end))?;
        copied?;
        blocks::write(&mut save, self.blocks, &last)?;
        save.as_file().sync_all()?;
        save.persist(path)?;
        // Not every system can sync a folder.
        let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Says why the recording is incomplete, if it is.
    pub fn finish(mut self) -> Result<(), Error> {
        self.flush();
        match (self.error, &self.options.record) {
            (Some(error), Some(path)) => Err(Error::new(path.display(), format!("the recording stops early: {error}"))
                .help("all up to its last whole block can be read")),
            _ => Ok(()),
        }
    }
}

impl Sink for Recorder {
    #[inline]
    fn step(&mut self, step: &Step) {
        if self.error.is_none() {
            self.error = self.write(step).err();
        }
    }

    fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.end_block().err();
        }
    }

    fn save(&mut self, point: &SavePoint) -> Option<io::Result<()>> {
        let path = self.options.save.clone()?;
        Some(self.write_save(&path, point).map_err(|error| io::Error::other(format!("{}: {error}", path.display()))))
    }
}
