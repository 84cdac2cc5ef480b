//! From bytes to JSON.

use serde_json::{Map, Value};

use super::layout::{End, Id, Layouts, Member, Sequence, Shape, Variant};
use super::scalar::Scalar;
use super::{MAX_DEPTH, Problem, UNKNOWN_ALTERNATIVE, stated_length};

/// The memory that a decoded value may take: a base, so much for each byte, and a ceiling.
/// Elements of no size would otherwise turn a four-byte count into gigabytes.
const BASE_BUDGET: usize = 256 << 10;
const BUDGET_PER_BYTE: usize = 2 << 10;
const MAX_BUDGET: usize = 256 << 20;

/// Encoders disagree on whether padding goes before something that is absent.
#[derive(Clone, Copy)]
struct Dialect {
    pads_empty_arrays: bool,
    pads_empty_variants: bool,
}

/// Reads the bytes as [`super::encode`] writes them or, if that does not use them all, as another
/// dialect does.
pub(super) fn decode(layouts: &Layouts, id: Id, bytes: &[u8]) -> Result<Value, Problem> {
    let boundary = layouts.get(id)?.boundary;
    let budget = bytes.len().saturating_mul(BUDGET_PER_BYTE).saturating_add(BASE_BUDGET).min(MAX_BUDGET);
    let attempt = |(pads_empty_arrays, pads_empty_variants)| {
        let dialect = Dialect { pads_empty_arrays, pads_empty_variants };
        let mut reader = Reader { layouts, bytes, at: 0, depth: 0, budget, dialect, ambiguous: false };
        (reader.value(id, None), reader.at, reader.ambiguous)
    };
    let (first, used, ambiguous) = attempt((false, false));
    if first.is_ok() && used == bytes.len() {
        return first;
    }
    for dialect in [(false, true), (true, false), (true, true)].into_iter().filter(|_| ambiguous) {
        if let (Ok(value), used, _) = attempt(dialect)
            && used == bytes.len()
        {
            return Ok(value);
        }
    }
    // Some encoders also pad a value's end, as a C compiler pads a struct.
    let value = first?;
    if used.next_multiple_of(boundary) == bytes.len() && bytes[used..].iter().all(|&byte| byte == 0) {
        return Ok(value);
    }
    Err(Problem::new(format!("the value ends after {used} bytes, but there are {}", bytes.len())))
}

struct Reader<'a> {
    layouts: &'a Layouts,
    /// From the start of the whole value to the end of the innermost part that has a length.
    bytes: &'a [u8],
    at: usize,
    depth: usize,
    budget: usize,
    dialect: Dialect,
    /// Whether the dialect has mattered.
    ambiguous: bool,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Problem> {
        let taken = self.bytes[self.at..].get(..count).ok_or_else(|| {
            let needed = self.at.saturating_add(count);
            Problem::new(format!("the bytes end after {}, but this needs {needed}", self.bytes.len()))
        })?;
        self.at += count;
        Ok(taken)
    }

    fn align(&mut self, boundary: usize) -> Result<(), Problem> {
        self.take(self.at.next_multiple_of(boundary) - self.at).map(drop)
    }

    /// Padding before something that is absent.
    fn align_if(&mut self, padded: bool, boundary: usize) -> Result<(), Problem> {
        self.ambiguous |= !self.at.is_multiple_of(boundary);
        if padded { self.align(boundary) } else { Ok(()) }
    }

    fn bits(&mut self, scalar: Scalar) -> Result<u64, Problem> {
        self.align(scalar.boundary())?;
        Ok(scalar.read(self.take(scalar.size)?))
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Problem> {
        let left = self.budget.checked_sub(bytes);
        self.budget = left.ok_or_else(|| Problem::new("the value has too many parts to decode"))?;
        Ok(())
    }

    /// `length` is what the record round an array says of its length.
    fn value(&mut self, id: Id, length: Option<usize>) -> Result<Value, Problem> {
        let layout = self.layouts.get(id)?;
        if self.depth == MAX_DEPTH {
            return Err(Problem::too_deep());
        }
        self.depth += 1;
        self.align(layout.boundary)?;
        let value = match &layout.shape {
            Shape::Scalar(scalar) => scalar.value(self.bits(*scalar)?),
            Shape::Enumeration(enumeration) => enumeration.value(self.bits(enumeration.scalar)?),
            Shape::Padding(boundary) => self.align(*boundary).map(|()| Value::Null)?,
            Shape::Array(array) => self.array(array, length)?,
            Shape::Record(members) => {
                let mut fields = Map::new();
                members.iter().try_for_each(|member| self.member(member, &mut fields))?;
                fields.into()
            }
            Shape::Variant(variant) => self.variant(variant, layout.boundary)?.into(),
        };
        self.depth -= 1;
        self.spend(size_of::<Value>() + value.as_str().map_or(0, str::len))?;
        Ok(value)
    }

    fn array(&mut self, array: &Sequence, length: Option<usize>) -> Result<Value, Problem> {
        let element = self.layouts.get(array.element)?;
        let count = match array.end {
            End::Fixed => Some(array.cardinality.min as usize),
            End::Counted => Some(self.bits(Scalar::COUNT)? as usize),
            End::Terminated => Some(self.count_to_terminator(array.element)?),
            End::Unmarked => length,
        };
        if array.end == End::Counted && count == Some(0) {
            self.align_if(self.dialect.pads_empty_arrays, element.boundary)?;
        }
        let value = match element.shape {
            Shape::Scalar(scalar) if scalar.character => self.text(scalar, count, array.end == End::Fixed)?,
            _ => {
                let mut elements = Vec::new();
                let more =
                    |read, at: usize, end| count.map_or(at.next_multiple_of(element.boundary) < end, |n| read < n);
                while more(elements.len(), self.at, self.bytes.len()) {
                    let element = self.value(array.element, None);
                    elements.push(element.map_err(|problem| problem.in_element(elements.len()))?);
                }
                elements.into()
            }
        };
        if array.end == End::Terminated {
            self.bits(self.layouts.scalar(array.element)?)?;
        }
        Ok(value)
    }

    fn count_to_terminator(&self, element: Id) -> Result<usize, Problem> {
        let scalar = self.layouts.scalar(element)?;
        let mut elements = self.bytes[self.at..].chunks(scalar.boundary());
        let found = elements.position(|bytes| bytes.get(..scalar.size).is_some_and(|bytes| scalar.read(bytes) == 0));
        found.ok_or_else(|| Problem::new("the bytes end before the terminating zero"))
    }

    /// A string, or the numbers if they are not UTF-16.
    fn text(&mut self, scalar: Scalar, count: Option<usize>, fixed: bool) -> Result<Value, Problem> {
        let count = count.unwrap_or((self.bytes.len() - self.at) / scalar.size);
        let bytes = self.take(count.saturating_mul(scalar.size))?;
        let units: Vec<u16> = bytes.chunks(scalar.size).map(|unit| scalar.read(unit) as u16).collect();
        match String::from_utf16(&units) {
            Ok(text) if fixed => Ok(text.trim_end_matches('\0').into()),
            Ok(text) => Ok(text.into()),
            Err(_) => self.spend(units.len() * size_of::<Value>()).map(|()| units.into()),
        }
    }

    fn member(&mut self, member: &Member, fields: &mut Map<String, Value>) -> Result<(), Problem> {
        let mut read = || {
            self.spend(size_of::<Value>() + member.name.len())?;
            let length = member.length.as_ref().map(|expression| stated_length(expression, fields)).transpose()?;
            self.value(member.id, length)
        };
        // Only padding is null.
        match read().map_err(|problem| problem.in_field(&member.name))? {
            Value::Null => {}
            value => drop(fields.insert(member.name.clone(), value)),
        }
        Ok(())
    }

    fn variant(&mut self, variant: &Variant, boundary: usize) -> Result<Map<String, Value>, Problem> {
        let mut fields = Map::new();
        let start = self.at;
        self.member(&variant.discriminant, &mut fields)?;
        let bits = self.layouts.scalar(variant.discriminant.id)?.read(&self.bytes[start..self.at]);
        let alternative = self.layouts.alternative(variant, bits)?;
        let length = if variant.extendable { Some(self.bits(Scalar::COUNT)? as usize) } else { None };
        if alternative.is_none() && length.unwrap_or(0) == 0 {
            self.align_if(self.dialect.pads_empty_variants, boundary)?;
            return Ok(fields);
        }
        self.align(boundary)?;
        let start = self.at;
        let content = length.map(|length| self.take(length)).transpose()?;
        match (alternative, content) {
            (Some(member), Some(_)) => {
                // What the alternative leaves of its length is padding, or a later edition's fields.
                let (whole, end) = (self.bytes, self.at);
                (self.bytes, self.at) = (&whole[..end], start);
                self.member(member, &mut fields)?;
                (self.bytes, self.at) = (whole, end);
            }
            (Some(member), None) => self.member(member, &mut fields)?,
            (None, content) => {
                let content = content.unwrap_or_default();
                self.spend(content.len().saturating_mul(size_of::<Value>()))?;
                fields.insert(UNKNOWN_ALTERNATIVE.to_owned(), content.into());
            }
        }
        Ok(fields)
    }
}
