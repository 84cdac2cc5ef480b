//! Numbers and enumerators, between JSON and bits.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde_json::Value;

use super::Problem;
use crate::lookup::suggestion;
use crate::{Basic, Enumerated, Number};

/// A basic representation of 1 to 8 bytes.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub size: usize,
    little_endian: bool,
    number: Number,
    /// HLAASCIIchar, HLAunicodeChar or another name for one of them.
    pub character: bool,
}

impl Scalar {
    pub const OCTET: Self = Self { size: 1, little_endian: false, number: Number::Unsigned, character: false };
    pub const COUNT: Self = Self { size: 4, ..Self::OCTET };

    pub fn of(basic: &Basic) -> Option<Self> {
        let size = basic.bits.div_ceil(8) as usize;
        let known = if basic.number == Number::Float { matches!(basic.bits, 32 | 64) } else { matches!(size, 1..=8) };
        known.then_some(Self { size, little_endian: basic.little_endian, number: basic.number, character: false })
    }

    pub fn as_character(self) -> Self {
        Self { character: self.size <= 2 && self.number == Number::Unsigned, ..self }
    }

    pub fn is_float(self) -> bool {
        self.number == Number::Float
    }

    pub fn boundary(self) -> usize {
        self.size.next_power_of_two()
    }

    pub fn write(self, bits: u64, out: &mut Vec<u8>) {
        if self.little_endian {
            out.extend_from_slice(&bits.to_le_bytes()[..self.size]);
        } else {
            out.extend_from_slice(&bits.to_be_bytes()[8 - self.size..]);
        }
    }

    pub fn read(self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        if self.little_endian { bytes.iter().rev().fold(0, push) } else { bytes.iter().fold(0, push) }
    }

    fn range(self) -> RangeInclusive<i128> {
        let span = 1i128 << (8 * self.size);
        if self.number == Number::Signed { -span / 2..=span / 2 - 1 } else { 0..=span - 1 }
    }

    /// The low bits of `integer`.
    fn truncated(self, integer: i128) -> u64 {
        integer as u64 & u64::MAX >> (64 - 8 * self.size)
    }

    pub fn integer(self, bits: u64) -> i128 {
        let integer = i128::from(bits);
        if self.range().contains(&integer) { integer } else { integer - (1 << (8 * self.size)) }
    }

    pub fn bits(self, value: &Value) -> Result<u64, Problem> {
        if self.is_float() {
            return self.float_bits(value);
        }
        let range = self.range();
        let found = match value {
            Value::String(text) if self.character => text.parse::<char>().ok().map(|c| u32::from(c).into()),
            _ => integer(value),
        };
        found.filter(|integer| range.contains(integer)).map(|integer| self.truncated(integer)).ok_or_else(|| {
            let or = if self.character { "one character or " } else { "" };
            Problem::expected(format!("{or}an integer from {} to {}", range.start(), range.end()), value)
        })
    }

    fn float_bits(self, value: &Value) -> Result<u64, Problem> {
        let float = match value.as_str() {
            Some("NaN") => f64::NAN,
            Some("Infinity") => f64::INFINITY,
            Some("-Infinity") => f64::NEG_INFINITY,
            _ => value.as_f64().ok_or_else(|| Problem::expected("a number", value))?,
        };
        match (self.size, float as f32) {
            (8, _) => Ok(float.to_bits()),
            (_, narrow) if narrow.is_nan() => Ok(f32::NAN.to_bits().into()),
            (_, narrow) if narrow.is_finite() == float.is_finite() => Ok(narrow.to_bits().into()),
            _ => Err(Problem::expected("a number that fits a 32-bit float", value)),
        }
    }

    pub fn value(self, bits: u64) -> Value {
        let float = match (self.number, self.size) {
            (Number::Float, 8) => f64::from_bits(bits),
            (Number::Float, _) => widened(f32::from_bits(bits as u32)),
            (Number::Signed, _) => return (self.integer(bits) as i64).into(),
            (Number::Unsigned, _) => {
                let character = char::from_u32(bits as u32).filter(|_| self.character);
                return character.map_or(bits.into(), |c| c.to_string().into());
            }
        };
        match float {
            f64::INFINITY => "Infinity".into(),
            f64::NEG_INFINITY => "-Infinity".into(),
            _ if float.is_nan() => "NaN".into(),
            _ => float.into(),
        }
    }
}

/// The double that prints as `float` does, so that 0.1 does not come back as 0.10000000149.
fn widened(float: f32) -> f64 {
    let short = format!("{float:e}").parse().ok();
    short.filter(|short| *short as f32 == float).unwrap_or(float.into())
}

/// Takes digits in a string too, because JavaScript and TOML cannot write every 64-bit integer.
pub(super) fn integer(value: &Value) -> Option<i128> {
    const EXACT: f64 = (1u64 << 53) as f64;
    match value {
        Value::String(digits) => digits.parse().ok(),
        Value::Number(number) => number.as_i128().or_else(|| {
            number.as_f64().filter(|float| float.fract() == 0.0 && float.abs() <= EXACT).map(|float| float as i128)
        }),
        _ => None,
    }
}

pub(super) struct Enumeration {
    pub scalar: Scalar,
    /// Each enumerator's name and the bits that are written for it, in the table's order.
    rows: Vec<(String, u64)>,
    by_name: BTreeMap<String, usize>,
    by_bits: BTreeMap<u64, usize>,
    boolean: bool,
}

impl Enumeration {
    pub fn of(enumerated: &Enumerated, scalar: Scalar) -> Self {
        let scalar = Scalar { character: false, ..scalar };
        let (mut rows, mut by_name, mut by_bits) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        // FOMs write -1 for an octet and 0xFFFFFFFF for a signed integer, and mean the bits.
        let span = 1i128 << (8 * scalar.size);
        for enumerator in &enumerated.enumerators {
            let fitting = enumerator.values.iter().filter(|value| (-span / 2..span).contains(*value));
            let values: Vec<u64> = fitting.map(|&value| scalar.truncated(value)).collect();
            let Some(&first) = values.first() else { continue };
            by_name.entry(enumerator.name.clone()).or_insert(rows.len());
            for bits in values {
                by_bits.entry(bits).or_insert(rows.len());
            }
            rows.push((enumerator.name.clone(), first));
        }
        let is = |bits: u64, word: &str| {
            let mut named = rows.iter().filter(|row| row.1 == bits);
            named.any(|(name, _)| name.trim_start_matches("HLA").eq_ignore_ascii_case(word))
        };
        let boolean = rows.len() == 2 && is(0, "false") && is(1, "true");
        Self { scalar, rows, by_name, by_bits, boolean }
    }

    /// The place in the table of the enumerator `name`.
    pub fn place_of_name(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn place_of_bits(&self, bits: u64) -> Option<usize> {
        self.by_bits.get(&bits).copied()
    }

    pub fn bits(&self, value: &Value) -> Result<u64, Problem> {
        match value {
            Value::Bool(yes) if self.boolean => Ok((*yes).into()),
            Value::String(name) => match self.place_of_name(name) {
                Some(place) => Ok(self.rows[place].1),
                None if integer(value).is_some() => self.scalar.bits(value),
                None => {
                    let nearest = suggestion(name, self.rows.iter().map(|(name, _)| name.as_str()));
                    Err(Problem::new(format!("there is no enumerator \"{name}\"{nearest}")))
                }
            },
            Value::Number(_) => self.scalar.bits(value),
            _ if self.boolean => Err(Problem::expected("true or false", value)),
            _ => Err(Problem::expected("an enumerator's name or value", value)),
        }
    }

    /// The name, if that would be written as `bits` again, and else the number.
    pub fn value(&self, bits: u64) -> Value {
        let name = self.place_of_bits(bits).map(|place| self.rows[place].0.as_str());
        match name.filter(|name| self.rows[self.by_name[*name]].1 == bits) {
            Some(_) if self.boolean => Value::Bool(bits == 1),
            Some(name) => name.into(),
            None => self.scalar.value(bits),
        }
    }
}
