use std::collections::BTreeSet;

use wasmrti_core::{
    Advance, AttributeHandle, Call, Callback, Error, ErrorKind, FederateHandle, InteractionClassHandle, LogicalTime,
    ObjectClassHandle, ObjectHandle, Payload, Range, RegionHandle, Reply, RetractionHandle, TimeType,
};

use super::field::{bytes, nested};
use super::*;

const REAL: TimeType = TimeType::Float64;

fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

/// Every message with this number whose fields are absent, or times, or modules.
fn candidates(number: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..1u32 << 8).flat_map(move |present| {
        ["0a08 3ff8000000000000", "1200"].map(|content| {
            let mut body = Vec::new();
            nested(number, &mut body, |out| {
                (1..8).filter(|at| present >> at & 1 == 1).for_each(|at| bytes(at, &hex(content), out));
            });
            body
        })
    })
}

#[test]
fn every_call_of_the_standard_is_read_and_written_back() {
    let mut written = BTreeSet::new();
    for number in 1..=178 {
        let read = candidates(number).find_map(|body| Request::read(&body, REAL).ok());
        let (read_number, request) = read.unwrap_or_else(|| panic!("call {number} cannot be read"));
        let mut body = Vec::new();
        let as_number = request.write(&mut body).unwrap();
        assert_eq!((read_number, Request::read(&body, REAL)), (number, Ok((as_number, request))));
        written.insert(as_number);
    }
    // These are shorter forms of their neighbours. Any other would mean that two rows say the same.
    let unwritten: Vec<u32> = (1..=178).filter(|number| !written.contains(number)).collect();
    assert_eq!(unwritten, [6, 7, 8, 10, 15, 17, 20]);
    assert!(Request::read(&hex("9a0b 00"), REAL).unwrap_err().details.contains("no call with the number 179"));
}

#[test]
fn every_callback_of_the_standard_is_read_and_written_back() {
    for number in 1..=62 {
        let event = candidates(number).find_map(|body| Event::read(&body, REAL).ok());
        let event = event.unwrap_or_else(|| panic!("callback {number} cannot be read"));
        let mut body = Vec::new();
        assert_eq!(event.write(&mut body), Some(number));
        assert_eq!(Event::read(&body, REAL), Ok(event));
    }
    assert_eq!(Event::Callback(Callback::GiveState).write(&mut Vec::new()), None);
}

#[test]
fn calls_have_the_bytes_that_their_field_numbers_give() {
    let mut payload = Payload::new(b"t").unwrap();
    payload.push(5, b"ab").unwrap();
    let (class, at) = (InteractionClassHandle(3), Some(LogicalTime::Real(1.5).into()));
    let attributes = vec![AttributeHandle(7), AttributeHandle(8)];
    for (call, bytes) in [
        (
            Call::Advance { how: Advance::NextMessageRequest, time: LogicalTime::Real(1.5) },
            "fa05 0c 0a0a 0a08 3ff8000000000000",
        ),
        (
            Call::PublishObjectClassAttributes { class: ObjectClassHandle(2), attributes },
            "9a02 1a 0a06 0a0400000002 1210 0a06 0a0400000007 0a06 0a0400000008",
        ),
        (
            Call::SendInteractionWithRegions { class, regions: vec![RegionHandle(9)], payload, at },
            "d207 35 0a06 0a0400000003 120e 0a0c 0a06 0a0400000005 12026162 220174
             1a0c 0a0a 0a080000000000000009 2a0a 0a08 3ff8000000000000",
        ),
        (Call::ReserveMultipleObjectInstanceNames { names: vec!["a".into(), "b".into()] }, "d203 06 0a0161 0a0162"),
    ] {
        let (request, mut body) = (Request::Service(call), Vec::new());
        request.write(&mut body);
        assert_eq!(body, hex(bytes), "{request:?}");
        assert_eq!(Request::read(&body, REAL).unwrap().1, request);
    }
}

#[test]
fn responses_have_the_bytes_that_their_field_numbers_give() {
    let service = Response::Service;
    for (request, response, bytes) in [
        (5, Response::DONE, "3200"),
        (1, Response::Connected { settings_applied: true }, "1204 0a02 1802"),
        (
            15,
            Response::Joined { federate: FederateHandle(1), time_type: REAL },
            "8201 1a 0a18 0a06 0a0400000001 120e 484c41666c6f6174363454696d65",
        ),
        (62, service(Reply::Retraction(None)), "fa03 00"),
        (63, service(Reply::Retraction(None)), "8204 02 0a00"),
        (63, service(Reply::Retraction(Some(RetractionHandle(2)))), "8204 10 0a0e 0801 120a 0a080000000000000002"),
        (60, service(Reply::Number(1 << 44)), "ea03 0c 0a0a 0a080000100000000000"),
        (141, service(Reply::Number(2)), "f208 08 0a06 0a0400000002"),
        (147, service(Reply::Number(300)), "a209 03 08ac02"),
        (100, service(Reply::Time(None)), "aa06 02 0a00"),
        (101, service(Reply::Time(Some(LogicalTime::Real(1.5)))), "b206 0c 0a0a 0a083ff8000000000000"),
        (133, service(Reply::Rate(1.5)), "b208 09 09000000000000f83f"),
        (149, service(Reply::Range(Range { lower: 0, upper: 9 })), "b209 04 0a02 1009"),
    ] {
        let mut body = Vec::new();
        response.write(request, &mut body);
        assert_eq!(body, hex(bytes), "{response:?}");
        assert_eq!(Response::read(&body, REAL), Ok(response));
    }
}

#[test]
fn a_value_of_any_length_survives() {
    for length in [0, 100, 127, 128, 16_383, 16_384, 3_000_000] {
        let mut payload = Payload::default();
        payload.push(1, &vec![7; length]).unwrap();
        let at = Some(LogicalTime::Integer(i64::MAX - 1).into());
        let request = Request::Service(Call::UpdateAttributeValues { object: ObjectHandle(1), payload, at });
        let mut body = Vec::new();
        request.write(&mut body);
        assert!(Request::read(&body, TimeType::Integer64) == Ok((63, request)), "{length}");
    }
}

#[test]
fn a_bad_value_raises_its_own_exception() {
    for (bytes, name, cause) in [
        ("", "RTIinternalError", "malformed"),
        ("ea05 7f 00", "RTIinternalError", "past the end"),
        ("ea05 02 0801", "RTIinternalError", "field 1 has the wrong type"),
        ("c203 03 0a01ff", "RTIinternalError", "UTF-8"),
        ("ea05 05 0a03 0a0100", "InvalidLogicalTime", "8 bytes, not 1"),
        ("ca05 00", "InvalidLookahead", "8 bytes, not 0"),
        ("9a01 02 0806", "InvalidResignAction", "is 6"),
        ("e208 02 0802", "InvalidOrderType", "is 2"),
        ("3200", "CouldNotOpenFOM", "must be a file"),
    ] {
        let exception = Request::read(&hex(bytes), REAL).unwrap_err();
        assert!(exception.name == name && exception.details.contains(cause), "{bytes}: {exception}");
    }
}

#[test]
fn a_damaged_message_is_refused_or_read_as_something_that_can_be_written() {
    let mut state = 1u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % below
    };
    let (mut read, mut refused) = (0, 0);
    for number in 1..=178 {
        for mut body in candidates(number).step_by(5) {
            for _ in 0..=random(3) {
                let at = random(body.len());
                match random(4) {
                    0 => body.truncate(at + 1),
                    1 => body.insert(at, random(256) as u8),
                    _ => body[at] ^= 1 << random(8),
                }
            }
            let _ = (Event::read(&body, REAL), Response::read(&body, REAL));
            let Ok((_, request)) = Request::read(&body, TimeType::Integer64) else {
                refused += 1;
                continue;
            };
            let mut again = Vec::new();
            request.write(&mut again).unwrap();
            assert_eq!(Request::read(&again, TimeType::Integer64).unwrap().1, request);
            read += 1;
        }
    }
    assert!(read > 1000 && refused > 1000, "{read} read and {refused} refused");
}

#[test]
fn an_unknown_field_is_skipped() {
    let (_, request) = Request::read(&hex("62 0b 0a0161 f80105 6d00000000"), REAL).unwrap();
    assert_eq!(request, Request::Destroy { federation: "a".into() });
}

#[test]
fn every_refusal_of_the_core_comes_back_as_it_was() {
    for &kind in ErrorKind::ALL {
        let (error, mut body) = (Error::new(kind, "why: not"), Vec::new());
        Exception::from(error.clone()).write(&mut body);
        assert_eq!(Response::read(&body, REAL).unwrap_err().to_error(), Some(error));
    }
}
