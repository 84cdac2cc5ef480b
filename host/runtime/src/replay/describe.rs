//! A step in words, for showing where two runs part.

use std::fmt::Write;

use wasmrti_core::{AttributeHandle, Call, Callback, Model, ParameterHandle, Payload, Stamp, Subject};

use crate::journal::{End, Step, undescribed};
use crate::text::excerpt;

const LONGEST: usize = 1500;

/// Two long texts that differ only near their ends must not look the same.
fn abridge(text: String, most: usize) -> String {
    if text.len() <= most {
        return text;
    }
    format!("{} [hash {}]", excerpt(&text, most), &blake3::hash(text.as_bytes()).to_hex()[..8])
}

fn values(model: &Model, payload: &Payload, of_instance: bool, at: Option<Stamp>) -> String {
    let shown = payload.values().map(|(handle, bytes)| {
        let member = match of_instance {
            true => model.attribute(AttributeHandle(handle)).map(|found| (&found.name, &found.data_type)),
            false => model.parameter(ParameterHandle(handle)).map(|found| (&found.name, &found.data_type)),
        };
        let decoded = member.and_then(|(_, data_type)| model.decode(data_type.as_ref()?, bytes).ok());
        let name = member.map_or_else(|| handle.to_string(), |(name, _)| name.clone());
        format!("{name} = {}", abridge(decoded.unwrap_or_else(|| undescribed(bytes)).to_string(), LONGEST / 3))
    });
    let mut text = format!("{{{}}}", shown.collect::<Vec<_>>().join(", "));
    if !payload.tag().is_empty() {
        let _ = write!(text, " tagged {:?}", abridge(String::from_utf8_lossy(payload.tag()).into(), 100));
    }
    match at {
        Some(Stamp { time, tie_break: 0 }) => format!("{text} at {time}"),
        Some(Stamp { time, tie_break }) => format!("{text} at {time}, tie-break {tie_break}"),
        None => text,
    }
}

fn class(model: &Model, class: wasmrti_core::InteractionClassHandle) -> String {
    let name = model.interaction_class(class).map(|class| class.name.trim_start_matches("HLAinteractionRoot."));
    name.map_or_else(|| class.0.to_string(), str::to_owned)
}

pub(super) fn call(model: &Model, call: &Call) -> String {
    let arguments = match call {
        Call::Advance { time, .. } => time.to_string(),
        Call::UpdateAttributeValues { object, payload, at } => {
            format!("{} {}", object.0, values(model, payload, true, *at))
        }
        Call::SendInteraction { class: sent, payload, at }
        | Call::SendDirectedInteraction { class: sent, payload, at, .. }
        | Call::SendInteractionWithRegions { class: sent, payload, at, .. } => {
            format!("{} {}", class(model, *sent), values(model, payload, false, *at))
        }
        Call::GiveState { state } => format!("{} bytes, {}", state.len(), &blake3::hash(state).to_hex()[..16]),
        other => {
            let text = format!("{other:?}");
            text.split_once(" { ").map_or("", |(_, fields)| fields.trim_end_matches(" }")).to_owned()
        }
    };
    abridge(format!("{}({arguments})", call.name()), LONGEST)
}

/// What a federate did, in text that is safe for a terminal.
pub fn step(model: &Model, step: &Step) -> String {
    let text = match step {
        Step::Call(made) => match &made.1 {
            Ok(wasmrti_core::Reply::Done | wasmrti_core::Reply::Retraction(_)) => {
                format!("called {}", call(model, &made.0))
            }
            Ok(reply) => format!("called {}, which gave {reply:?}", call(model, &made.0)),
            Err(error) => format!("called {}, which was refused: {error}", call(model, &made.0)),
        },
        Step::Took(Callback::Message(delivery)) => {
            let message = &delivery.message;
            let what = match message.subject {
                Subject::Reflect(object) => format!("an update of {}", object.0),
                Subject::Remove(object) => format!("the removal of {}", object.0),
                Subject::Interaction(sent) | Subject::Directed(sent, _) => class(model, sent),
            };
            let content =
                values(model, &message.payload, matches!(message.subject, Subject::Reflect(_)), message.stamp);
            format!("received {what} {content} from federate {}", message.sender.0)
        }
        Step::Took(Callback::TimeAdvanceGrant { time }) => format!("was granted {time}"),
        Step::Took(Callback::TakeState { .. }) => "was rolled back".into(),
        Step::Took(other) => format!("was told {other:?}"),
        Step::Drained => "was given nothing".into(),
        Step::Evoked | Step::Ending => "waited for callbacks".into(),
        Step::Clock(reading) => format!("read {reading} ns on its clock"),
        Step::Rested | Step::Woke => "slept".into(),
        Step::Printed(_, line) => format!("printed {:?}", String::from_utf8_lossy(line)),
        Step::Malformed(made) => format!("called {} with bad arguments: {}", made.0, made.1),
        Step::Joined(_) => "joined".into(),
        Step::Ended(End::Finished) => "finished".into(),
        Step::Ended(End::Stopped) => "was stopped".into(),
        Step::Ended(End::Failed(why)) => format!("failed: {}", why.lines().next().unwrap_or_default()),
        other => format!("{other:?}"),
    };
    crate::printable(&excerpt(&text, 2 * LONGEST)).into()
}
