//! The definition of each data type.

use std::collections::{BTreeMap, BTreeSet};

use wasmrti_fom::{Alternative, DataType, Encoding, Enumerated, FixedRecord, Selector, VariantRecord};

use super::names::Scope;
use super::types::{Types, Usage, is_boolean, number, wrapped};
use super::{Source, options, quoted};

/// One enumerator, with the values that no earlier one has.
struct Case<'a> {
    name: &'a str,
    identifier: String,
    values: Vec<i128>,
}

impl<'a> Types<'a> {
    pub fn define(&self, name: &'a str, data_type: &'a DataType, out: &mut Source) {
        let Some(identifier) = self.names.get(name) else { return };
        out.line("");
        match data_type {
            DataType::Enumerated(enumerated) => self.enumeration(name, identifier, enumerated, out),
            DataType::FixedRecord(record) => self.record(name, identifier, record, out),
            DataType::VariantRecord(variant) => self.variant(name, identifier, variant, out),
            _ if self.needs_struct(name) => {
                let usage = self.expansion(name);
                self.head(name, "Default, ", &[], out);
                out.line(format!("pub struct {identifier}({}pub {});", options(&[with(&usage)]), usage.value));
            }
            _ => {
                match data_type {
                    DataType::Array(array) => {
                        out.line(format!("/// {}, of cardinality `{}`.", quoted(name), array.cardinality))
                    }
                    _ => out.line(format!("/// {}.", quoted(name))),
                }
                out.line(format!("pub type {identifier} = {};", self.expansion(name).value));
            }
        }
    }

    fn head(&self, name: &str, derives: &str, own: &[Option<String>], out: &mut Source) {
        let boundary = self.recursive.contains(name).then(|| self.model.octet_boundary(name).ok()).flatten();
        let common = [boundary.map(|boundary| format!("boundary = {boundary}")), Some("serde".to_owned())];
        out.line(format!("/// {}.", quoted(name)));
        out.line(format!("#[derive(Clone, Debug, {derives}PartialEq, Encoding)]"));
        out.line(options(&[own, &common].concat()));
    }

    fn cases(&self, enumerated: &'a Enumerated, scope: &mut Scope) -> Vec<Case<'a>> {
        let Some(basic) = self.basic(&enumerated.representation) else { return Vec::new() };
        let span = 1_i128 << (8 * basic.bits.div_ceil(8));
        let mut taken = BTreeSet::new();
        let cases = enumerated.enumerators.iter().map(|enumerator| {
            let values: Vec<_> = enumerator
                .values
                .iter()
                .filter(|value| (-span / 2..span).contains(*value))
                .map(|&value| wrapped(value, basic))
                .collect();
            let own: Vec<_> = values.iter().copied().filter(|&value| taken.insert(value)).collect();
            // A second name for a value can be written, though it is read as the first.
            let values = if own.is_empty() { values } else { own };
            Case { name: &enumerator.name, identifier: scope.camel(&enumerator.name), values }
        });
        cases.filter(|case| !case.values.is_empty()).collect()
    }

    fn enumeration(&self, name: &str, identifier: &str, enumerated: &'a Enumerated, out: &mut Source) {
        let representation = self.basic(&enumerated.representation).map_or_else(Usage::bytes, number);
        let mut scope = Scope::of_cases();
        let cases = self.cases(enumerated, &mut scope);
        let unlisted = scope.camel("Unlisted");
        let default = cases.iter().position(|case| case.values[0] == 0).unwrap_or(0);
        let derives = if cases.is_empty() { "Copy, Eq, Hash, " } else { "Copy, Default, Eq, Hash, " };
        self.head(name, derives, &[Some(format!("repr = {}", representation.codec()))], out);
        out.line(format!("pub enum {identifier} {{"));
        for (index, case) in cases.iter().enumerate() {
            let values: Vec<_> = case.values.iter().map(i128::to_string).collect();
            let mark = if index == default { "#[default] " } else { "" };
            out.line(format!("    {mark}#[hla(value = {})] {},", values.join(" | "), case.identifier));
        }
        out.line(format!("    #[hla(other)] {unlisted}({}),", representation.value));
        out.line("}");
        if cases.is_empty() {
            out.default(identifier, &format!("Self::{unlisted}(0)"));
        }
    }

    fn record(&self, name: &str, identifier: &str, record: &FixedRecord, out: &mut Source) {
        let mut scope = Scope::of_fields();
        let fields: Vec<_> =
            record.fields.iter().map(|it| (it, scope.snake(&it.name), self.usage(&it.data_type))).collect();
        let derivable = fields.iter().all(|(_, _, usage)| usage.default.is_none());
        self.head(name, if derivable { "Default, " } else { "" }, &[], out);
        out.line(format!("pub struct {identifier} {{"));
        let mut earlier = BTreeMap::new();
        for (field, member, usage) in &fields {
            let length = field.length.as_ref().filter(|_| usage.codec().starts_with("Lengthless<"));
            let length = length.and_then(|expression| length_of(expression, &earlier));
            out.line(format!("    {}pub {member}: {},", options(&[with(usage), length]), usage.value));
            if self.basic(&field.data_type).is_some_and(|basic| basic.number != wasmrti_fom::Number::Float) {
                earlier.entry(field.name.as_str()).or_insert(member.as_str());
            }
        }
        out.line("}");
        if !derivable {
            let values: Vec<_> =
                fields.iter().map(|(_, member, usage)| format!("{member}: {}", usage.default_value())).collect();
            out.default(identifier, &format!("Self {{ {} }}", values.join(", ")));
        }
    }

    /// Each value of the discriminant that names an alternative: the FOM's word for it, and Rust's.
    fn choices(&self, variant: &'a VariantRecord) -> Vec<(&'a Alternative, String, String)> {
        let named = |alternative: &Alternative| !alternative.selectors.contains(&Selector::Other);
        if let Some((_, DataType::Enumerated(enumerated))) = self.resolve(&variant.discriminant_type) {
            let mut taken = BTreeSet::new();
            let cases = self.cases(enumerated, &mut Scope::of_cases()).into_iter();
            let choices = cases.filter(|case| taken.insert(case.values[0])).filter_map(|case| {
                let alternative = variant.alternative(enumerated, case.name).filter(|it| named(it))?;
                let when = if is_boolean(enumerated) { (case.values[0] == 1).to_string() } else { case.identifier };
                Some((alternative, case.name.to_owned(), when))
            });
            return choices.collect();
        }
        let Some(basic) = self.basic(&variant.discriminant_type) else { return Vec::new() };
        let numbers = |selector: &Selector| -> Option<std::ops::RangeInclusive<i128>> {
            match selector {
                Selector::Enumerator(word) => Some(word.parse().ok()?..=word.parse().ok()?),
                Selector::Range(first, last) => Some(first.parse().ok()?..=last.parse().ok()?),
                Selector::Other => None,
            }
        };
        let choices = variant.alternatives.iter().filter(|it| named(it)).flat_map(|alternative| {
            let values = alternative.selectors.iter().filter_map(numbers).flat_map(|range| range.take(MOST_CASES));
            values
                .filter(|&value| wrapped(value, basic) == value)
                .map(move |value| (alternative, format!("{} {value}", alternative.name), value.to_string()))
        });
        choices.take(MOST_CASES).collect()
    }

    /// `None` also for an extendable record's alternative that has no codec, which is then skipped.
    fn content(&self, alternative: &Alternative) -> Option<Usage> {
        let name = alternative.data_type.as_deref().filter(|name| self.model.octet_boundary(name).is_ok())?;
        Some(if self.recursive.contains(name) { self.usage(name).boxed() } else { self.usage(name) })
    }

    fn variant(&self, name: &str, identifier: &str, variant: &'a VariantRecord, out: &mut Source) {
        let discriminant = self.usage(&variant.discriminant_type);
        let extendable = (variant.encoding != Encoding::VariantRecord).then(|| "extendable".to_owned());
        self.head(name, "", &[Some(format!("discriminant = {}", discriminant.codec())), extendable], out);
        out.line(format!("pub enum {identifier} {{"));

        let choices = self.choices(variant);
        let mut scope = Scope::of_cases();
        let mut defaults = Vec::new();
        for (alternative, word, when) in &choices {
            // A case stands for one discriminant, so an alternative with several gets a case for each.
            let alone = matches!(alternative.selectors[..], [Selector::Enumerator(_)])
                && !matches!(&*alternative.name, "" | "NA");
            let case = scope.camel(if alone { &alternative.name } else { word });
            let content = self.content(alternative);
            let marks = options(&[Some(format!("when = {when}")), content.as_ref().and_then(with)]);
            let inside =
                |part: fn(&Usage) -> &str| content.as_ref().map(|it| format!("({})", part(it))).unwrap_or_default();
            out.line(format!("    {marks}{case}{},", inside(|usage| &usage.value)));
            let boxed = content.as_ref().is_some_and(|usage| usage.value.starts_with("Box<"));
            defaults.push((boxed, format!("Self::{case}{}", inside(Usage::default_value))));
        }

        let other = variant.alternatives.iter().find(|alternative| alternative.selectors.contains(&Selector::Other));
        let (case, content) = (scope.camel("Other"), other.and_then(|alternative| self.content(alternative)));
        let marks = options(&[Some("other".to_owned()), content.as_ref().and_then(with)]);
        let inside =
            |part: fn(&Usage) -> &str| content.as_ref().map(|it| format!(", {}", part(it))).unwrap_or_default();
        out.line(format!("    {marks}{case}({}{}),", discriminant.value, inside(|usage| &usage.value)));
        out.line("}");
        defaults.push((false, format!("Self::{case}(Default::default(){})", inside(Usage::default_value))));
        let (_, default) = defaults.iter().find(|(boxed, _)| !boxed).unwrap_or(&defaults[0]);
        out.default(identifier, default);
    }
}

/// Of a variant record whose discriminant is a plain integer, and whose ranges may be vast.
const MOST_CASES: usize = 4096;

pub fn with(usage: &Usage) -> Option<String> {
    usage.encoding.as_ref().map(|encoding| format!("with = {encoding}"))
}

/// A sum of products with the record's own field names, if each word is a number or an earlier integer field.
fn length_of(expression: &str, earlier: &BTreeMap<&str, &str>) -> Option<String> {
    let factor =
        |word: &str| earlier.get(word).map(|&it| it.to_owned()).or_else(|| Some(word.parse::<u32>().ok()?.to_string()));
    let product = |term| Some(str::split(term, '*').map(factor).collect::<Option<Vec<_>>>()?.join(" * "));
    Some(format!("length = {}", expression.split('+').map(product).collect::<Option<Vec<_>>>()?.join(" + ")))
}
