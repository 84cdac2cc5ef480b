//! The Federate Protocol's call reader, and the core on whatever calls it lets through.
//!
//! The input is a list of calls by two federates: a byte with the caller and the length, then a `CallRequest`.
#![no_main]

// By path, so that the sockets and TLS of the whole crate need not be instrumented.
#[allow(dead_code, unused_imports)]
#[path = "../../host/net/src/wire/mod.rs"]
mod wire;

use std::sync::LazyLock;

use wasmrti_core::{Federation, Model, Module, Seat, Settings, TimeType};
use wire::{Event, Exception, Request, Response};

const TIME: TimeType = TimeType::Integer64;

static JOINED: LazyLock<Federation> = LazyLock::new(|| {
    let module = Module::parse("classes.xml", include_bytes!("../seeds/xml/classes.xml")).unwrap();
    let mut federation = Federation::new(Settings::new("fuzz", TIME), Model::new(&[module]).unwrap());
    for name in ["a", "b"] {
        let federate = federation.enroll(Seat { remote: true, ..Seat::new(name) }).unwrap();
        federation.join(federate, name, &[]).unwrap();
    }
    federation
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (Request::read(bytes, TimeType::Float64), Event::read(bytes, TIME), Response::read(bytes, TIME));

    let (mut federation, mut rest) = (JOINED.clone(), bytes);
    let federates: Vec<_> = federation.members().map(|member| member.handle).collect();
    while let Some(&lead) = rest.split_off_first()
        && let Some(body) = rest.split_off(..usize::from(lead & 0x7f))
    {
        let Ok((number, request)) = Request::read(body, TIME) else { continue };
        let mut out = Vec::new();
        request.write(&mut out).expect("what was read can be written");
        assert_eq!(Request::read(&out, TIME).map(|(_, again)| again).as_ref(), Ok(&request));

        let Request::Service(call) = request else { continue };
        let mut turn = federation.begin_turn(federates[usize::from(lead >> 7)]);
        out.clear();
        match turn.call(call) {
            Ok(reply) => {
                Response::Service(reply).write(number, &mut out);
                Response::read(&out, TIME).expect("the reply has the form that its call promises");
            }
            Err(error) => Exception::from(error).write(&mut out),
        }
        while let Some(callback) = turn.next_callback() {
            out.clear();
            Event::Callback(callback).write(&mut out).expect("the protocol has every callback of the core");
            Event::read(&out, TIME).expect("what was written can be read");
        }
        federation.end_turn(turn);
        federation.commit();
    }
});
