//! The MOM. Every value is written and read through the FOM's codec, so each is also checked against the MIM's types.

mod commands;
mod instances;
mod reports;

use serde_json::{Map, Value, json};
use wasmrti_core::*;

const MONITOR: FederateHandle = FederateHandle(1);
const A: FederateHandle = FederateHandle(2);
const B: FederateHandle = FederateHandle(3);

const FEDERATE: &str = "HLAmanager.HLAfederate";
const FEDERATION: &str = "HLAmanager.HLAfederation";
const SECOND: u64 = 1_000_000_000;

fn handle(number: u32) -> Value {
    json!(number.to_be_bytes())
}

fn time(time: f64) -> Value {
    json!(time.to_be_bytes())
}

fn manager() -> Seat {
    Seat { allow: Allow { manage: true, ..Allow::default() }, ..Seat::new("monitor") }
}

/// A monitor that may see the MOM, trees and notes.
fn restricted() -> Seat {
    let classes = [
        "HLAobjectRoot.HLAmanager.*",
        "HLAinteractionRoot.HLAmanager.*",
        "HLAobjectRoot.Tree",
        "HLAinteractionRoot.Note",
    ];
    let subscribe = Classes::Only(classes.map(str::to_owned).into());
    Seat { allow: Allow { subscribe, ..Allow::default() }, ..Seat::new("monitor") }
}

fn fom() -> Module {
    Module::parse("fom.xml", include_bytes!("../harness/fom.xml")).unwrap()
}

struct Rig {
    federation: Federation,
    /// The model that values are decoded with.
    types: Option<Model>,
}

impl Rig {
    /// The monitor, `a` and `b`, all joined.
    fn new(monitor: Seat) -> Self {
        Self::with_model(monitor, Model::new(&[fom()]).unwrap())
    }

    fn with_model(monitor: Seat, model: Model) -> Self {
        let mut rig =
            Self { federation: Federation::new(Settings::new("test", TimeType::Float64), model), types: None };
        for seat in [monitor, Seat::new("a"), Seat::new("b")] {
            rig.join(seat, &[]);
        }
        rig
    }

    fn join(&mut self, seat: Seat, modules: &[Module]) -> FederateHandle {
        let federate = self.federation.enroll(seat).unwrap();
        self.federation.join(federate, "kind", modules).unwrap();
        federate
    }

    fn model(&self) -> Model {
        self.federation.model().clone()
    }

    fn class(&self, name: &str) -> ObjectClassHandle {
        self.model().find_object_class(name).unwrap()
    }

    fn interaction(&self, name: &str) -> InteractionClassHandle {
        self.model().find_interaction_class(name).unwrap()
    }

    fn attributes(&self, class: &str, names: &str) -> Vec<AttributeHandle> {
        let (model, class) = (self.model(), self.class(class));
        match names {
            "*" => model.object_class(class).unwrap().attributes.clone(),
            _ => names.split(' ').map(|name| model.attribute_handle(class, name).unwrap()).collect(),
        }
    }

    fn turn<T>(&mut self, who: FederateHandle, act: impl FnOnce(&mut Turn) -> T) -> T {
        let mut turn = self.federation.begin_turn(who);
        let result = act(&mut turn);
        self.federation.end_turn(turn);
        self.federation.commit();
        result
    }

    fn attempt(&mut self, who: FederateHandle, call: Call) -> Result<Reply, ErrorKind> {
        self.turn(who, |turn| turn.call(call)).map_err(|error| error.kind)
    }

    #[track_caller]
    fn call(&mut self, who: FederateHandle, call: Call) -> Reply {
        self.attempt(who, call).unwrap()
    }

    fn publish(&mut self, who: FederateHandle, class: &str, names: &str) {
        let (class, attributes) = (self.class(class), self.attributes(class, names));
        self.call(who, Call::PublishObjectClassAttributes { class, attributes });
    }

    fn subscribe(&mut self, who: FederateHandle, class: &str, names: &str) {
        let (class, attributes) = (self.class(class), self.attributes(class, names));
        self.call(who, Call::SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: None });
    }

    fn listen(&mut self, who: FederateHandle, class: &str) {
        self.call(who, Call::SubscribeInteractionClass { class: self.interaction(class), active: true });
    }

    /// Subscribes the monitor to every report.
    fn listen_to_reports(&mut self) {
        for (_, class) in self.model().interaction_classes().filter(|(_, class)| class.name.contains("HLAreport.")) {
            self.listen(MONITOR, &class.name);
        }
    }

    fn register(&mut self, who: FederateHandle, class: &str, names: &str) -> ObjectHandle {
        self.publish(who, class, names);
        let Reply::Number(object) =
            self.call(who, Call::RegisterObjectInstance { class: self.class(class), name: None })
        else {
            unreachable!()
        };
        ObjectHandle(object)
    }

    fn update(
        &mut self,
        who: FederateHandle,
        object: ObjectHandle,
        class: &str,
        names: &str,
    ) -> Result<Reply, ErrorKind> {
        let mut payload = Payload::default();
        self.attributes(class, names).iter().for_each(|attribute| payload.push(attribute.0, &[0xAB]).unwrap());
        self.attempt(who, Call::UpdateAttributeValues { object, payload, at: None })
    }

    /// Publishes the class and sends it. A value under the key `raw` is sent as those bytes.
    fn try_send(&mut self, who: FederateHandle, class: &str, values: Value) -> Result<Reply, ErrorKind> {
        let (model, class, mut payload) = (self.model(), self.interaction(class), Payload::default());
        for (name, value) in values.as_object().unwrap() {
            let parameter = model.parameter_handle(class, name).unwrap();
            let bytes = match value.get("raw") {
                Some(raw) => serde_json::from_value(raw.clone()).unwrap(),
                None => model.encode(model.parameter(parameter).unwrap().data_type.as_ref().unwrap(), value).unwrap(),
            };
            payload.push(parameter.0, &bytes).unwrap();
        }
        self.call(who, Call::PublishInteractionClass { class });
        self.attempt(who, Call::SendInteraction { class, payload, at: None })
    }

    #[track_caller]
    fn send(&mut self, who: FederateHandle, class: &str, values: Value) {
        self.try_send(who, class, values).unwrap();
    }

    /// The monitor sends an interaction about `target`, and takes what follows.
    #[track_caller]
    fn command(&mut self, class: &str, target: FederateHandle, mut values: Value) -> Vec<Value> {
        values["HLAfederate"] = handle(target.0);
        self.send(MONITOR, class, values);
        self.take(MONITOR)
    }

    fn request(&mut self, class: &str, names: &str) -> Vec<Value> {
        let (class, attributes) = (self.class(class), self.attributes(class, names));
        self.call(MONITOR, Call::RequestClassAttributeValueUpdate { class, attributes, tag: Vec::new() });
        self.take(MONITOR)
    }

    fn callbacks(&mut self, who: FederateHandle) -> Vec<Callback> {
        self.turn(who, |turn| std::iter::from_fn(|| turn.next_callback()).collect())
    }

    /// Messages from the RTI as their values, with the class's own name under "is", and other callbacks as words.
    fn take(&mut self, who: FederateHandle) -> Vec<Value> {
        let (model, types) = (self.model(), self.types.clone().unwrap_or_else(|| self.model()));
        let show = |callback| match callback {
            Callback::DiscoverObjectInstance { name, .. } => json!(format!("discover {name}")),
            Callback::Message(Delivery { message, .. }) if message.sender == FederateHandle::RTI => {
                let mut fields = Map::new();
                for (handle, bytes) in message.payload.values() {
                    let (name, data_type) = match message.subject {
                        Subject::Reflect(_) => {
                            types.attribute(AttributeHandle(handle)).map(|it| (&it.name, &it.data_type))
                        }
                        _ => types.parameter(ParameterHandle(handle)).map(|it| (&it.name, &it.data_type)),
                    }
                    .unwrap();
                    let value = types.decode(data_type.as_ref().unwrap(), bytes).unwrap();
                    assert_eq!(types.encode(data_type.as_ref().unwrap(), &value).unwrap(), bytes, "{name}");
                    fields.insert(name.clone(), value);
                }
                match message.subject {
                    Subject::Interaction(class) => {
                        fields.insert(
                            "is".into(),
                            model.interaction_class(class).unwrap().name.rsplit('.').next().into(),
                        );
                    }
                    Subject::Remove(_) => return json!("remove"),
                    _ => {}
                }
                fields.into()
            }
            other => json!(format!("{other:?}")),
        };
        self.callbacks(who).into_iter().map(show).collect()
    }
}
