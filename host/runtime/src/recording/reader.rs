//! Reads a recording or a save, a step at a time. Nothing in it is trusted.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use wasmrti_core::{Callback, Delivery, Message};

use super::blocks::{self, Block, Kind};
use super::inputs::Unpacked;
use super::{Again, BLOCK_MESSAGES, Header, Input, SavePoint, tag};
use crate::journal::Step;
use crate::{Error, Plan};

/// An open recording. It yields its steps in order, and nothing after an error.
pub struct Recording {
    plan: Plan,
    header: Header,
    entries: Entries,
    pub(crate) save_point: Option<SavePoint>,
    /// The plan's mounts lead into this.
    _files: Unpacked,
}

struct Entries {
    name: String,
    file: BufReader<File>,
    kind: Kind,
    block: Vec<u8>,
    at: usize,
    /// The number of the next block.
    number: u64,
    messages: Vec<Arc<Message>>,
    /// The last entry that a whole file has has been read.
    complete: bool,
    over: bool,
}

impl Entries {
    fn damaged(&mut self, how: &str) -> Error {
        self.over = true;
        Error::new(&self.name, format!("the file is damaged: {how}")).help("copy it again, as a binary file")
    }

    /// The next entry's tag, without passing it.
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        while self.at >= self.block.len() && !self.over {
            let read = blocks::read(&mut self.file, self.number);
            match read.map_err(|error| self.damaged(&error.to_string()))? {
                Block::Whole(block) => {
                    (self.block, self.at, self.number) = (block, 0, self.number.wrapping_add(1));
                    self.messages.clear();
                }
                Block::Missing if self.kind == Kind::Save && !self.complete => {
                    return Err(self.damaged("it is cut short"));
                }
                Block::Missing => self.over = true,
                Block::Damaged => {
                    return Err(self.damaged(&format!("block {} fails its check", self.number.wrapping_add(1))));
                }
            }
        }
        Ok(self.block.get(self.at).copied().filter(|_| !self.over))
    }

    fn take<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        let taken = postcard::take_from_bytes(&self.block[self.at + 1..]).map(|(entry, rest)| (entry, rest.len()));
        let (entry, left) = taken.map_err(|_| self.damaged("an entry makes no sense"))?;
        self.at = self.block.len() - left;
        Ok(entry)
    }

    fn expect<T: DeserializeOwned>(&mut self, tag: u8) -> Result<T, Error> {
        match self.peek()? {
            Some(found) if found == tag => self.take(),
            Some(_) => Err(self.damaged("it does not begin as it should")),
            None => Err(self.damaged("it is cut short before the run begins")),
        }
    }

    fn step(&mut self) -> Result<Option<Step>, Error> {
        let delivery = match self.peek()? {
            None => return Ok(None),
            Some(tag::STEP) => {
                let step = self.take()?;
                self.complete |= matches!(step, Step::Summary(_)) && self.kind == Kind::Recording;
                return Ok(Some(step));
            }
            Some(tag::SAVED) => {
                (self.complete, self.over) = (true, true);
                return Ok(None);
            }
            Some(tag::NEW_MESSAGE) if self.messages.len() < BLOCK_MESSAGES => {
                let delivery: Delivery = self.take()?;
                self.messages.push(delivery.message.clone());
                delivery
            }
            Some(tag::MESSAGE) => {
                let (number, received_order, convey_regions): Again = self.take()?;
                let message = self.messages.get(number as usize).cloned();
                Delivery {
                    message: message.ok_or_else(|| self.damaged("a message is missing"))?,
                    received_order,
                    convey_regions,
                }
            }
            Some(_) => return Err(self.damaged("an entry is out of place")),
        };
        Ok(Some(Step::Took(Callback::Message(delivery))))
    }
}

impl Recording {
    /// Opens a recording, or the recording within a save, for reading. Its mounts are left packed.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::open_with(path, false)
    }

    /// Whether the file begins as a recording or a save of any version does.
    pub fn recognizes(path: &Path) -> bool {
        let mut magic = [0; blocks::MAGIC.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && magic == *blocks::MAGIC
    }

    pub(crate) fn open_with(path: &Path, with_mounts: bool) -> Result<Self, Error> {
        let name = path.display().to_string();
        let cannot = |error| Error::new(&name, format!("cannot read it: {}", crate::plan::describe(&error)));
        let mut file = BufReader::new(File::open(path).map_err(cannot)?);
        let kind = blocks::read_preamble(&mut file).map_err(|why| {
            Error::new(&name, why).help("`wasmrti run --record FILE` makes a recording, and `--save FILE` a save")
        })?;
        let number = if kind == Kind::Save { u64::MAX } else { 0 };
        let (block, at, messages, complete, over) = Default::default();
        let mut entries = Entries { name: name.clone(), file, kind, block, at, number, messages, complete, over };
        let save_point = (kind == Kind::Save).then(|| entries.expect(tag::SAVE_POINT)).transpose()?;
        let header: Header = entries.expect(tag::HEADER)?;
        let mut files = Unpacked::new(with_mounts).map_err(cannot)?;
        loop {
            match entries.expect(tag::INPUT)? {
                Input::End => break,
                input => {
                    files.add(input).map_err(|error| Error::new(&name, format!("cannot unpack its files: {error}")))?
                }
            }
        }
        Ok(Self { plan: header.plan(&name, &files)?, header, entries, save_point, _files: files })
    }

    /// The federation as it was run.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn name(&self) -> &str {
        &self.entries.name
    }

    pub fn is_live(&self) -> bool {
        self.header.live
    }

    /// The federates whose component and printed text it does not have.
    pub fn withheld(&self) -> &[String] {
        &self.header.withheld
    }

    /// Once all steps are read: a warning for the user if the file stops before the run did.
    pub fn warning(&self) -> Option<String> {
        let name = crate::printable(&self.entries.name);
        (!self.entries.complete).then(|| format!("{name} is cut short; this is the run up to its last whole block"))
    }
}

impl Iterator for Recording {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.entries.step().transpose()
    }
}
