//! Mounts. wasmtime-wasi keeps every path inside its folder; this bounds what is written and hides what differs
//! between two copies of a folder: times, inode numbers and the order of entries.

use std::collections::HashMap;
use std::fs::File;
use std::sync::Arc;

use wasmtime::component::Resource;
use wasmtime_wasi::filesystem::{Descriptor, WasiFilesystemView};
use wasmtime_wasi::p2::bindings::clocks::wall_clock::Datetime;
use wasmtime_wasi::p2::bindings::filesystem::preopens;
use wasmtime_wasi::p2::bindings::filesystem::types::{
    self, Advice, DescriptorFlags, DescriptorStat, DescriptorType, DirectoryEntry, DirectoryEntryStream, ErrorCode,
    HostDescriptor, HostDirectoryEntryStream, MetadataHashValue, NewTimestamp, OpenFlags, PathFlags,
};
use wasmtime_wasi::p2::{DynInputStream, DynOutputStream, FsError, FsResult};

use super::file_streams::{Allowance, Reader, Writer};
use crate::port::FIRST_DATE;
use crate::sandbox::state::State;

/// What a new name costs of `limits.written`.
const ENTRY_BYTES: u64 = 4096;
/// Descriptors and streams. Each may hold one of the process's file descriptors, which all federates share.
const MOST_OPEN: usize = 256;
const MOST_LISTINGS: usize = 64;

type Handle = Resource<Descriptor>;

pub(super) struct Mounts {
    allowance: Arc<Allowance>,
    /// What is left of each open listing, last entry first.
    listings: HashMap<u32, Vec<DirectoryEntry>>,
    /// Files are numbered as the guest comes to see them.
    numbers: HashMap<(u64, u64), u64>,
}

impl Mounts {
    pub fn new(most_written: u64) -> Self {
        Self { allowance: Arc::new(Allowance::new(most_written)), listings: HashMap::new(), numbers: HashMap::new() }
    }

    fn number(&mut self, hash: MetadataHashValue) -> MetadataHashValue {
        let next = self.numbers.len() as u64 + 1;
        MetadataHashValue { lower: *self.numbers.entry((hash.lower, hash.upper)).or_insert(next), upper: 0 }
    }
}

fn plain(stat: DescriptorStat) -> DescriptorStat {
    let date = Some(Datetime { seconds: FIRST_DATE, nanoseconds: 0 });
    DescriptorStat {
        type_: stat.type_,
        link_count: 1,
        size: if stat.type_ == DescriptorType::Directory { 0 } else { stat.size },
        data_access_timestamp: date,
        data_modification_timestamp: date,
        status_change_timestamp: date,
    }
}

fn borrow(handle: &Handle) -> Handle {
    Resource::new_borrow(handle.rep())
}

impl State {
    fn file(&self, handle: &Handle, to_write: bool) -> FsResult<Arc<File>> {
        match self.wasi.table.get(handle)? {
            Descriptor::File(file) if to_write && file.perms.write_not_permitted() => {
                Err(ErrorCode::NotPermitted.into())
            }
            Descriptor::File(file) => Ok(file.file.clone()),
            Descriptor::Dir(_) => Err(ErrorCode::IsDirectory.into()),
        }
    }

    fn writer(&mut self, handle: &Handle, offset: Option<u64>) -> FsResult<Resource<DynOutputStream>> {
        let writer = Writer { file: self.file(handle, true)?, offset, allowance: self.wasi.mounts.allowance.clone() };
        Ok(self.wasi.table.push::<DynOutputStream>(Box::new(writer))?)
    }

    fn pay_for_entry(&self) -> FsResult<()> {
        self.wasi.mounts.allowance.spend(ENTRY_BYTES).map_err(FsError::trap)
    }

    fn pay_for_write(&self, handle: &Handle, offset: u64, bytes: u64) -> FsResult<()> {
        self.wasi.mounts.allowance.spend_at(&*self.file(handle, true)?, offset, bytes).map_err(FsError::trap)
    }
}

impl preopens::Host for State {
    fn get_directories(&mut self) -> wasmtime::Result<Vec<(Handle, String)>> {
        let (table, mounts) = (&mut self.wasi.table, &self.wasi.seat.group.mounts);
        mounts
            .iter()
            .map(|mount| Ok((table.push(Descriptor::Dir(mount.preopen.clone()))?, mount.guest.clone())))
            .collect()
    }
}

impl types::Host for State {
    fn convert_error_code(&mut self, error: FsError) -> wasmtime::Result<ErrorCode> {
        error.downcast()
    }

    fn filesystem_error_code(&mut self, error: Resource<wasmtime::Error>) -> wasmtime::Result<Option<ErrorCode>> {
        types::Host::filesystem_error_code(&mut self.filesystem(), error)
    }
}

macro_rules! unchanged {
    ($($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        async fn $method(&mut self, handle: Handle, $($argument: $type),*) -> $result {
            self.filesystem().$method(handle, $($argument),*).await
        }
    )*};
}

impl HostDescriptor for State {
    unchanged! {
        advise(offset: u64, length: u64, advice: Advice) -> FsResult<()>;
        get_flags() -> FsResult<DescriptorFlags>;
        get_type() -> FsResult<DescriptorType>;
        is_same_object(other: Handle) -> wasmtime::Result<bool>;
        read(length: u64, offset: u64) -> FsResult<(Vec<u8>, bool)>;
        readlink_at(path: String) -> FsResult<String>;
        remove_directory_at(path: String) -> FsResult<()>;
        rename_at(from: String, folder: Handle, to: String) -> FsResult<()>;
        set_times(accessed: NewTimestamp, modified: NewTimestamp) -> FsResult<()>;
        set_times_at(flags: PathFlags, path: String, accessed: NewTimestamp, modified: NewTimestamp) -> FsResult<()>;
        sync() -> FsResult<()>;
        sync_data() -> FsResult<()>;
        unlink_file_at(path: String) -> FsResult<()>;
    }

    async fn open_at(
        &mut self,
        handle: Handle,
        follow: PathFlags,
        path: String,
        how: OpenFlags,
        flags: DescriptorFlags,
    ) -> FsResult<Handle> {
        let resources = self.wasi.table.iter_mut();
        let open =
            resources.filter(|it| it.is::<Descriptor>() || it.is::<DynInputStream>() || it.is::<DynOutputStream>());
        if open.count() >= MOST_OPEN {
            return Err(ErrorCode::Quota.into());
        }
        let found = self.filesystem().stat_at(borrow(&handle), follow, path.clone()).await.ok().map(|stat| stat.type_);
        // Opening a pipe or a device could wait for ever.
        let harmless = [DescriptorType::RegularFile, DescriptorType::Directory, DescriptorType::SymbolicLink];
        if found.is_some_and(|kind| !harmless.contains(&kind)) {
            return Err(ErrorCode::NotPermitted.into());
        }
        let opened = self.filesystem().open_at(handle, follow, path, how, flags).await?;
        if found.is_none() {
            self.pay_for_entry()?;
        }
        Ok(opened)
    }

    async fn create_directory_at(&mut self, handle: Handle, path: String) -> FsResult<()> {
        self.filesystem().create_directory_at(handle, path).await?;
        self.pay_for_entry()
    }

    async fn link_at(&mut self, from: Handle, flags: PathFlags, old: String, to: Handle, new: String) -> FsResult<()> {
        self.filesystem().link_at(from, flags, old, to, new).await?;
        self.pay_for_entry()
    }

    /// A link is harmless to the guest, but a program of the host's that reads the folder later would follow it.
    async fn symlink_at(&mut self, _: Handle, _: String, _: String) -> FsResult<()> {
        Err(ErrorCode::NotPermitted.into())
    }

    async fn set_size(&mut self, handle: Handle, size: u64) -> FsResult<()> {
        self.pay_for_write(&handle, size, 0)?;
        self.filesystem().set_size(handle, size).await
    }

    async fn write(&mut self, handle: Handle, bytes: Vec<u8>, offset: u64) -> FsResult<u64> {
        self.pay_for_write(&handle, offset, bytes.len() as u64)?;
        self.filesystem().write(handle, bytes, offset).await
    }

    fn read_via_stream(&mut self, handle: Handle, offset: u64) -> FsResult<Resource<DynInputStream>> {
        let reader = Reader { file: self.file(&handle, false)?, offset };
        Ok(self.wasi.table.push::<DynInputStream>(Box::new(reader))?)
    }

    fn write_via_stream(&mut self, handle: Handle, offset: u64) -> FsResult<Resource<DynOutputStream>> {
        self.writer(&handle, Some(offset))
    }

    fn append_via_stream(&mut self, handle: Handle) -> FsResult<Resource<DynOutputStream>> {
        self.writer(&handle, None)
    }

    async fn stat(&mut self, handle: Handle) -> FsResult<DescriptorStat> {
        self.filesystem().stat(handle).await.map(plain)
    }

    async fn stat_at(&mut self, handle: Handle, flags: PathFlags, path: String) -> FsResult<DescriptorStat> {
        self.filesystem().stat_at(handle, flags, path).await.map(plain)
    }

    async fn metadata_hash(&mut self, handle: Handle) -> FsResult<MetadataHashValue> {
        let hash = self.filesystem().metadata_hash(handle).await?;
        Ok(self.wasi.mounts.number(hash))
    }

    async fn metadata_hash_at(
        &mut self,
        handle: Handle,
        flags: PathFlags,
        path: String,
    ) -> FsResult<MetadataHashValue> {
        let hash = self.filesystem().metadata_hash_at(handle, flags, path).await?;
        Ok(self.wasi.mounts.number(hash))
    }

    async fn read_directory(&mut self, handle: Handle) -> FsResult<Resource<DirectoryEntryStream>> {
        if self.wasi.mounts.listings.len() >= MOST_LISTINGS {
            return Err(ErrorCode::Quota.into());
        }
        let mut view = self.filesystem();
        let listing = view.read_directory(handle).await?;
        let mut entries = Vec::new();
        // An entry that cannot be read, or whose name is not Unicode, is left out.
        while let Some(entry) = view.read_directory_entry(Resource::new_borrow(listing.rep())).await.transpose() {
            entries.extend(entry.ok());
        }
        entries.sort_unstable_by(|a, b| b.name.cmp(&a.name));
        self.wasi.mounts.listings.insert(listing.rep(), entries);
        Ok(listing)
    }

    fn drop(&mut self, handle: Handle) -> wasmtime::Result<()> {
        HostDescriptor::drop(&mut self.filesystem(), handle)
    }
}

impl HostDirectoryEntryStream for State {
    async fn read_directory_entry(
        &mut self,
        listing: Resource<DirectoryEntryStream>,
    ) -> FsResult<Option<DirectoryEntry>> {
        Ok(self.wasi.mounts.listings.get_mut(&listing.rep()).and_then(Vec::pop))
    }

    fn drop(&mut self, listing: Resource<DirectoryEntryStream>) -> wasmtime::Result<()> {
        self.wasi.mounts.listings.remove(&listing.rep());
        HostDirectoryEntryStream::drop(&mut self.filesystem(), listing)
    }
}
