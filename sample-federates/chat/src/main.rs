//! A chat room that federates outside the host can join over the Federate Protocol.
//!
//! With no arguments this is the parrot, which greets each participant and repeats what it hears. With arguments it is
//! a visitor, which says each of them, waits for the answer, and leaves.
//!
//! ```text
//! visitor ◀──Communication──▶ parrot ◀──Communication, Participant──▶ Java or C++ federates
//! ```

use std::collections::BTreeMap;

use wasmrti_sdk::{
    DirectedInteraction, Discovery, Federate, Interaction, InteractionClass, ObjectClass, ObjectInstanceHandle,
    Reflection, Removal, Result, Rti, Sending, TaggedAttributes,
};

#[derive(ObjectClass)]
struct Participant {
    name: String,
}

#[derive(InteractionClass)]
struct Communication {
    sender: String,
    message: String,
}

fn from(rti: &Rti, message: String) -> Communication {
    Communication { sender: rti.name().to_owned(), message }
}

struct Parrot {
    me: ObjectInstanceHandle,
    others: BTreeMap<ObjectInstanceHandle, String>,
}

impl Parrot {
    fn enter(rti: &mut Rti) -> Result<Self> {
        let (class, interactions) = (Participant::handle()?, [Communication::handle()?]);
        rti.publish::<Participant>()?;
        rti.subscribe::<Participant>()?;
        rti.publish_object_class_directed_interactions(class, &interactions)?;
        rti.subscribe_object_class_directed_interactions(class, &interactions, false)?;
        Ok(Self { me: rti.register::<Participant>()?, others: BTreeMap::new() })
    }

    fn introduce(&self, rti: &mut Rti) -> Result {
        rti.update(self.me, &Participant { name: rti.name().to_owned() }, Sending::UNSTAMPED).map(drop)
    }
}

// Anyone may join, so a message that cannot be decoded is ignored.
impl Federate for Parrot {
    fn discover_object_instance(&mut self, rti: &mut Rti, discovery: Discovery<'_>) -> Result {
        self.introduce(rti)?;
        // Refused if the participant has left again already.
        let _ = rti.request_instance_attribute_value_update(discovery.object, Participant::attributes()?, &[]);
        Ok(())
    }

    fn provide_attribute_value_update(&mut self, rti: &mut Rti, _: TaggedAttributes<'_>) -> Result {
        self.introduce(rti)
    }

    fn reflect_attribute_values(&mut self, rti: &mut Rti, reflection: Reflection<'_>) -> Result {
        if let Ok(Some(Participant { name })) = reflection.decode()
            && self.others.insert(reflection.object, name.clone()).is_none()
        {
            println!("{name} has come");
            rti.send(&from(rti, format!("Welcome, {name}")), Sending::UNSTAMPED)?;
        }
        Ok(())
    }

    fn remove_object_instance(&mut self, _: &mut Rti, removal: Removal<'_>) -> Result {
        if let Some(name) = self.others.remove(&removal.object) {
            println!("{name} has gone");
        }
        Ok(())
    }

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction<'_>) -> Result {
        let Ok(Some(Communication { sender, message })) = interaction.decode() else { return Ok(()) };
        println!("{sender}: {message}");
        if message == "good night" {
            rti.stop();
        }
        rti.send(&from(rti, format!("{sender} says \"{message}\"")), Sending::UNSTAMPED).map(drop)
    }

    fn receive_directed_interaction(&mut self, rti: &mut Rti, interaction: DirectedInteraction<'_>) -> Result {
        let Ok(Some(Communication { sender, message })) = interaction.decode() else { return Ok(()) };
        println!("{sender}, in private: {message}");
        if let Some((&participant, _)) = self.others.iter().find(|(_, name)| **name == sender) {
            let _ = rti.send_to(participant, &from(rti, format!("you whisper \"{message}\"")), Sending::UNSTAMPED);
        }
        Ok(())
    }
}

struct Visitor {
    lines: std::vec::IntoIter<String>,
}

impl Visitor {
    fn speak(&mut self, rti: &mut Rti) -> Result {
        match self.lines.next() {
            Some(line) => _ = rti.send(&from(rti, line), Sending::UNSTAMPED)?,
            None => rti.stop(),
        }
        Ok(())
    }
}

impl Federate for Visitor {
    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction<'_>) -> Result {
        let Ok(Some(Communication { sender, message })) = interaction.decode() else { return Ok(()) };
        println!("{sender}: {message}");
        self.speak(rti)
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    rti.publish::<Communication>()?;
    rti.subscribe::<Communication>()?;
    let lines: Vec<String> = std::env::args().skip(1).collect();
    if lines.is_empty() {
        let mut parrot = Parrot::enter(&mut rti)?;
        rti.run(&mut parrot)
    } else {
        let mut visitor = Visitor { lines: lines.into_iter() };
        visitor.speak(&mut rti)?;
        rti.run(&mut visitor)
    }
}
