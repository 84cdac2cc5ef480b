//! A recording's blocks, and the calls and callbacks in them: any bytes are refused, or read as something sound.
#![no_main]

// By path, so that wasmtime need not be built.
#[allow(dead_code)]
#[path = "../../host/runtime/src/recording/blocks.rs"]
mod blocks;

use blocks::Block;
use wasmrti_core::{Call, Callback, Payload};

fn walk(payload: &Payload) {
    let values: usize = payload.values().map(|(_, bytes)| bytes.len()).sum();
    assert!(payload.tag().len() + values <= payload.size());
}

fn entry(content: &[u8]) {
    if let Ok(Callback::Message(delivery)) = postcard::from_bytes(content) {
        walk(&delivery.message.payload);
    }
    if let Ok(Call::SendInteraction { payload, .. } | Call::UpdateAttributeValues { payload, .. }) =
        postcard::from_bytes(content)
    {
        walk(&payload);
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = data;
    let _ = blocks::read_preamble(&mut file);
    for number in 0.. {
        let Ok(Block::Whole(content)) = blocks::read(&mut file, number) else { break };
        entry(&content);
    }

    // A fuzzer seldom finds a checksum, so the same bytes also go in a block that has the right one.
    entry(data);
    let mut block = Vec::new();
    blocks::write(&mut block, 0, data).unwrap();
    assert!(matches!(blocks::read(&mut &block[..], 0), Ok(Block::Whole(content)) if content == data));
    assert!(matches!(blocks::read(&mut &block[..], 1), Ok(Block::Damaged)));
    let at = data.iter().fold(0, |at, &byte| (at * 31 + usize::from(byte)) % block.len());
    assert!(matches!(blocks::read(&mut &block[..at], 0), Ok(Block::Missing)));
    block[at] ^= 0x40;
    assert!(matches!(blocks::read(&mut &block[..], 0), Ok(Block::Damaged)));
});
