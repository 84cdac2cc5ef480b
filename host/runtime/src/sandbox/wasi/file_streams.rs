//! Streams on a mounted file. They finish each operation at once, so no guest can see how long the disk took.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use bytesize::ByteSize;
use wasmtime_wasi::p2::{InputStream, OutputStream, Pollable, StreamError, StreamResult};

use crate::port::Fault;

const CHUNK: usize = 64 << 10;

/// `limits.written`. Nothing is given back when a file shrinks or goes.
pub(super) struct Allowance {
    used: AtomicU64,
    most: u64,
}

impl Allowance {
    pub fn new(most: u64) -> Self {
        Self { used: AtomicU64::new(0), most }
    }

    pub fn spend(&self, bytes: u64) -> Result<(), Fault> {
        let used = self.used.load(Ordering::Relaxed).saturating_add(bytes);
        if used > self.most {
            return Err(Fault::failed(format!("it wrote more than `limits.written` ({})", ByteSize(self.most))));
        }
        self.used.store(used, Ordering::Relaxed);
        Ok(())
    }

    /// A write past the end also pays for the gap that it leaves.
    pub fn spend_at(&self, file: &File, offset: u64, bytes: u64) -> Result<(), Fault> {
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        self.spend(offset.saturating_sub(length).saturating_add(bytes))
    }
}

fn failed(error: io::Error) -> StreamError {
    StreamError::LastOperationFailed(error.into())
}

pub(super) struct Reader {
    pub file: Arc<File>,
    pub offset: u64,
}

#[async_trait::async_trait]
impl Pollable for Reader {
    async fn ready(&mut self) {}
}

impl InputStream for Reader {
    fn read(&mut self, most: usize) -> StreamResult<Bytes> {
        let (mut file, mut bytes) = (&*self.file, vec![0; most.min(CHUNK)]);
        file.seek(SeekFrom::Start(self.offset)).map_err(failed)?;
        let length = file.read(&mut bytes).map_err(failed)?;
        if length == 0 && most > 0 {
            return Err(StreamError::Closed);
        }
        self.offset += length as u64;
        bytes.truncate(length);
        Ok(bytes.into())
    }
}

pub(super) struct Writer {
    pub file: Arc<File>,
    /// `None` appends.
    pub offset: Option<u64>,
    pub allowance: Arc<Allowance>,
}

#[async_trait::async_trait]
impl Pollable for Writer {
    async fn ready(&mut self) {}
}

impl OutputStream for Writer {
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        let (mut file, length) = (&*self.file, bytes.len() as u64);
        let spent = self.allowance.spend_at(file, self.offset.unwrap_or(0), length);
        spent.map_err(|fault| StreamError::Trap(fault.into()))?;
        file.seek(self.offset.map_or(SeekFrom::End(0), SeekFrom::Start)).map_err(failed)?;
        file.write_all(&bytes).map_err(failed)?;
        self.offset = self.offset.map(|offset| offset + length);
        Ok(())
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(CHUNK)
    }
}
