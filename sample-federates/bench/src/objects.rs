//! Workloads of objects, each with one attribute of 64 bytes.

use wasmrti_sdk::{AttributeHandle, Callback, ObjectClassHandle, Result, Rti};

use crate::{Order, check, step};

const FANOUT_OBJECTS: u64 = 100;

/// How many objects `life_cycle` handles in one step.
const CHUNK: usize = 1000;

fn handles(rti: &Rti) -> Result<(ObjectClassHandle, AttributeHandle)> {
    let thing = rti.get_object_class_handle("HLAobjectRoot.Thing")?;
    Ok((thing, rti.get_attribute_handle(thing, "State")?))
}

fn payload(time: f64) -> [u8; 64] {
    let mut bytes = [0; 64];
    bytes[..8].copy_from_slice(&time.to_le_bytes());
    bytes
}

/// In every step each federate updates each of its objects, and all subscribe.
pub fn fanout(rti: &mut Rti, end: f64) -> Result<String> {
    let (thing, state) = handles(rti)?;
    rti.publish_object_class_attributes(thing, &[state])?;
    rti.subscribe_object_class_attributes(thing, &[state], true, None)?;
    let own: Vec<_> = (0..FANOUT_OBJECTS).map(|_| rti.register_object_instance(thing, None)).collect::<Result<_>>()?;
    let others = FANOUT_OBJECTS * u64::from(rti.count() - 1);
    let (mut order, mut received) = (Order::default(), 0);
    while rti.now() + 1.0 <= end {
        let time = rti.earliest();
        let bytes = payload(time);
        for &object in &own {
            rti.update_attribute_values(object, &[(state, &bytes)], time)?;
        }
        step(rti, |callback| {
            if let Callback::ReflectAttributeValues(reflection) = callback {
                order.admit::<64>(&reflection, reflection.get(state))?;
                received += 1;
            }
            Ok(())
        })?;
        check(received == others * time as u64, "a step was granted without all its reflections")?;
    }
    Ok(format!("{received} reflections each"))
}

/// The first federate registers `count` objects, updates each, and deletes each. The others follow all of it.
pub fn life_cycle(rti: &mut Rti, count: usize) -> Result<String> {
    let (thing, state) = handles(rti)?;
    let steps = count.div_ceil(CHUNK);
    if rti.index() > 0 {
        rti.subscribe_object_class_attributes(thing, &[state], true, None)?;
        return follow(rti, state, count, 3 * steps).map(|()| String::new());
    }

    rti.publish_object_class_attributes(thing, &[state])?;
    let mut objects = Vec::with_capacity(count);
    while objects.len() < count {
        for _ in 0..CHUNK.min(count - objects.len()) {
            objects.push(rti.register_object_instance(thing, None)?);
        }
        step(rti, |_| Ok(()))?;
    }
    for chunk in objects.chunks(CHUNK) {
        let time = rti.earliest();
        let bytes = payload(time);
        chunk.iter().try_for_each(|&object| rti.update_attribute_values(object, &[(state, &bytes)], time).map(drop))?;
        step(rti, |_| Ok(()))?;
    }
    for chunk in objects.chunks(CHUNK) {
        chunk.iter().try_for_each(|&object| rti.delete_object_instance(object, rti.earliest()).map(drop))?;
        step(rti, |_| Ok(()))?;
    }
    Ok(format!("{count} objects registered, updated and deleted"))
}

fn follow(rti: &mut Rti, state: AttributeHandle, count: usize, steps: usize) -> Result {
    let (mut order, mut seen) = (Order::default(), [0; 3]);
    for _ in 0..steps {
        step(rti, |callback| {
            match callback {
                Callback::DiscoverObjectInstance(_) => seen[0] += 1,
                Callback::ReflectAttributeValues(reflection) => {
                    order.admit::<64>(&reflection, reflection.get(state))?;
                    seen[1] += 1;
                }
                Callback::RemoveObjectInstance(_) => seen[2] += 1,
                _ => {}
            }
            check(seen[0] >= seen[1] && seen[1] >= seen[2], "an object's messages are out of order")
        })?;
    }
    check(seen == [count; 3], "discoveries, reflections or removals are missing")
}
