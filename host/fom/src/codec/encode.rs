//! From JSON to bytes.

use serde_json::{Map, Value};

use super::layout::{End, Id, Layouts, Member, Sequence, Shape, Variant};
use super::scalar::Scalar;
use super::{MAX_DEPTH, Problem, UNKNOWN_ALTERNATIVE, stated_length};
use crate::lookup::suggestion;

/// The largest message. A short string in a long fixed array could ask for far more.
const MAX_BYTES: usize = 16 << 20;

pub(super) fn encode(layouts: &Layouts, id: Id, value: &Value) -> Result<Vec<u8>, Problem> {
    let mut writer = Writer { layouts, out: Vec::new(), depth: 0 };
    writer.value(id, value, None)?;
    Ok(writer.out)
}

struct Writer<'a> {
    layouts: &'a Layouts,
    out: Vec<u8>,
    depth: usize,
}

impl Writer<'_> {
    fn align(&mut self, boundary: usize) {
        self.out.resize(self.out.len().next_multiple_of(boundary), 0);
    }

    fn scalar(&mut self, scalar: Scalar, bits: u64) {
        self.align(scalar.boundary());
        scalar.write(bits, &mut self.out);
    }

    fn room_for(&self, more: usize) -> Result<(), Problem> {
        if self.out.len().saturating_add(more) > MAX_BYTES {
            return Err(Problem::new("the value is larger than the limit of 16 MiB"));
        }
        Ok(())
    }

    /// `length` is what the record round an array says of its length.
    fn value(&mut self, id: Id, value: &Value, length: Option<usize>) -> Result<(), Problem> {
        let layout = self.layouts.get(id)?;
        if self.depth == MAX_DEPTH {
            return Err(Problem::too_deep());
        }
        self.depth += 1;
        self.align(layout.boundary);
        match &layout.shape {
            Shape::Scalar(_) | Shape::Enumeration(_) => self.scalar(self.layouts.scalar(id)?, self.bits(id, value)?),
            Shape::Padding(boundary) => self.align(*boundary),
            Shape::Array(array) => self.array(array, value, length)?,
            Shape::Record(members) => self.record(members, object(value)?)?,
            Shape::Variant(variant) => self.variant(variant, layout.boundary, object(value)?)?,
        }
        self.depth -= 1;
        self.room_for(0)
    }

    fn bits(&self, id: Id, value: &Value) -> Result<u64, Problem> {
        match &self.layouts.get(id)?.shape {
            Shape::Enumeration(enumeration) => enumeration.bits(value),
            _ => self.layouts.scalar(id)?.bits(value),
        }
    }

    fn array(&mut self, array: &Sequence, value: &Value, length: Option<usize>) -> Result<(), Problem> {
        let textual = match self.layouts.get(array.element)?.shape {
            Shape::Scalar(scalar) if scalar.character || scalar.size == 1 => Some(scalar),
            _ => None,
        };
        let terminated = array.end == End::Terminated;
        let early_end = |index| Problem::new("a null-terminated array cannot hold a zero").in_element(index);
        match (value, textual) {
            (Value::String(text), Some(scalar)) => {
                let mut units = units(text, scalar)?;
                if array.end == End::Fixed && units.len() < array.cardinality.min as usize {
                    self.room_for(array.cardinality.min as usize)?;
                    units.resize(array.cardinality.min as usize, 0);
                }
                if let Some(index) = units.iter().position(|&unit| terminated && unit == 0) {
                    return Err(early_end(index));
                }
                self.count(array, units.len(), length)?;
                units.into_iter().for_each(|unit| self.scalar(scalar, unit.into()));
            }
            (Value::Array(elements), _) => {
                self.count(array, elements.len(), length)?;
                for (index, element) in elements.iter().enumerate() {
                    self.value(array.element, element, None).map_err(|problem| problem.in_element(index))?;
                    if terminated && self.bits(array.element, element)? == 0 {
                        return Err(early_end(index));
                    }
                }
            }
            (_, Some(scalar)) if scalar.character => return Err(Problem::expected("a string", value)),
            _ => return Err(Problem::expected("an array", value)),
        }
        if terminated {
            self.scalar(self.layouts.scalar(array.element)?, 0);
        }
        Ok(())
    }

    /// Checks the number of elements, and writes it if the encoding has it.
    fn count(&mut self, array: &Sequence, count: usize, length: Option<usize>) -> Result<(), Problem> {
        let cardinality = array.cardinality;
        if !(cardinality.min as usize..=cardinality.max as usize).contains(&count) {
            return Err(Problem::new(format!("the cardinality is {cardinality}, but there are {count} elements")));
        }
        match (array.end, length) {
            (End::Counted, _) => self.scalar(Scalar::COUNT, count as u64),
            (End::Unmarked, Some(length)) if length != count => {
                return Err(Problem::new(format!("the fields before it call for {length} elements, not {count}")));
            }
            _ => {}
        }
        Ok(())
    }

    fn record(&mut self, members: &[Member], fields: &Map<String, Value>) -> Result<(), Problem> {
        if members.iter().filter(|member| fields.contains_key(&member.name)).count() < fields.len() {
            only(fields, &members.iter().map(|member| member.name.as_str()).collect::<Vec<_>>())?;
        }
        members.iter().try_for_each(|member| self.member(member, fields))
    }

    fn member(&mut self, member: &Member, fields: &Map<String, Value>) -> Result<(), Problem> {
        let mut write = || {
            let value = match self.layouts.get(member.id)?.shape {
                Shape::Padding(_) => &Value::Null,
                _ => field(fields, member)?,
            };
            let length = member.length.as_ref().map(|expression| stated_length(expression, fields)).transpose()?;
            self.value(member.id, value, length)
        };
        write().map_err(|problem| problem.in_field(&member.name))
    }

    fn variant(&mut self, variant: &Variant, boundary: usize, fields: &Map<String, Value>) -> Result<(), Problem> {
        let discriminant = &variant.discriminant;
        self.member(discriminant, fields)?;
        let bits = self.bits(discriminant.id, field(fields, discriminant)?)?;
        let alternative = self.layouts.alternative(variant, bits)?;
        let unknown = fields.get(UNKNOWN_ALTERNATIVE).filter(|_| variant.extendable && alternative.is_none());
        let second = alternative.map(|member| member.name.as_str()).or(unknown.map(|_| UNKNOWN_ALTERNATIVE));
        only(fields, &[Some(discriminant.name.as_str()), second].into_iter().flatten().collect::<Vec<_>>())?;

        if variant.extendable {
            self.scalar(Scalar::COUNT, 0);
        }
        let header_end = self.out.len();
        if second.is_none() {
            return Ok(());
        }
        self.align(boundary);
        let start = self.out.len();
        if let Some(member) = alternative {
            self.member(member, fields)?;
        } else if let Some(value) = unknown {
            self.unknown(value).map_err(|problem| problem.in_field(UNKNOWN_ALTERNATIVE))?;
        }
        if variant.extendable {
            let length = (self.out.len() - start) as u32;
            self.out[header_end - 4..header_end].copy_from_slice(&length.to_be_bytes());
        }
        Ok(())
    }

    fn unknown(&mut self, value: &Value) -> Result<(), Problem> {
        let bytes = value.as_array().filter(|bytes| !bytes.is_empty());
        for byte in bytes.ok_or_else(|| Problem::expected("one or more bytes", value))? {
            self.scalar(Scalar::OCTET, Scalar::OCTET.bits(byte)?);
        }
        Ok(())
    }
}

/// UTF-16 for HLAunicodeChar, Latin-1 for HLAASCIIchar, and UTF-8 for plain octets.
fn units(text: &str, scalar: Scalar) -> Result<Vec<u16>, Problem> {
    match (scalar.character, scalar.size) {
        (true, 1) => match text.chars().find(|&c| u8::try_from(c).is_err()) {
            Some(wide) => Err(Problem::new(format!("the character {wide:?} does not fit in an HLAASCIIchar"))),
            None => Ok(text.encode_utf16().collect()),
        },
        (true, _) => Ok(text.encode_utf16().collect()),
        (false, _) => Ok(text.bytes().map(u16::from).collect()),
    }
}

fn object(value: &Value) -> Result<&Map<String, Value>, Problem> {
    value.as_object().ok_or_else(|| Problem::expected("an object", value))
}

fn field<'a>(fields: &'a Map<String, Value>, member: &Member) -> Result<&'a Value, Problem> {
    fields.get(&member.name).ok_or_else(|| Problem::new("this field is missing"))
}

/// Refuses a field that is not one of `names`.
fn only(fields: &Map<String, Value>, names: &[&str]) -> Result<(), Problem> {
    let Some(stray) = fields.keys().find(|key| !names.contains(&key.as_str())) else { return Ok(()) };
    let mut hint = suggestion(stray, names.iter().copied());
    if hint.is_empty() {
        hint = format!("; the fields are [{}]", names.join(", "));
    }
    Err(Problem::new(format!("there is no field \"{stray}\" here{hint}")))
}
