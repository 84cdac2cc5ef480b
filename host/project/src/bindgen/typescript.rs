//! TypeScript, which a JavaScript federate can import too: an interface and a value for each class, and a type and a
//! codec for each data type.

use anyhow::Result;
use heck::{ToLowerCamelCase, ToUpperCamelCase};

use super::plan::{Field, Plain, Plan, Scope, Shape, Use, Variant, join, quoted, sum};
use super::{BindgenOptions, Class, Selection};

const HEAD: &str = "\
// The classes and data types of an object model. `wasmrti bindgen` wrote this file; do not edit it.

/* eslint-disable */

import * as wasmrti from 'wasmrti';
import * as hla from 'wasmrti/encoding';
";

const TYPES_IN_USE: &str = "Number Object Uint8Array";
/// Every object seems to have these.
const FIELDS_IN_USE: &str =
    "constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf";

pub(super) fn generate(selection: &Selection, options: &BindgenOptions) -> Result<String> {
    let mut scope = Scope::without(TYPES_IN_USE);
    // The classes choose their names first.
    let mut names = |classes: &[Class]| classes.iter().map(|class| scope.type_name(class.name)).collect::<Vec<_>>();
    let (objects, interactions) = (names(&selection.objects), names(&selection.interactions));
    let plan = Plan::of(selection, &mut scope)?;

    let mut parts = vec![HEAD.to_owned()];
    parts.extend(plan.definitions.iter().map(|(name, shape)| define_type(name, shape)));
    for (name, class) in objects.iter().zip(&selection.objects) {
        parts.push(define_class(name, class, "ObjectClass", false, &plan));
    }
    for (name, class) in interactions.iter().zip(&selection.interactions) {
        parts.push(define_class(name, class, "InteractionClass", options.require_parameters, &plan));
    }
    Ok(parts.join("\n"))
}

fn define_class(name: &str, class: &Class, base: &str, required: bool, plan: &Plan) -> String {
    let mut scope = Scope::without(FIELDS_IN_USE);
    let (mut fields, mut members) = (String::new(), String::new());
    for member in &class.members {
        let (field, used) = (scope.name(member.name, str::to_lower_camel_case), plan.member(member.data_type));
        fields += &format!("  {field}{}: {};\n", if required { "" } else { "?" }, hint(&used));
        members += &format!("  {field}: [{}, {}],\n", quoted(member.name), codec(&used));
    }
    let arguments = format!("{}, {{\n{members}}}{}", quoted(class.path), if required { ", true" } else { "" });
    format!("{}export const {name} = new wasmrti.{base}<{name}>({arguments});\n", interface(name, &fields))
}

fn define_type(name: &str, shape: &Shape) -> String {
    let alias = |hint: &str| format!("export type {name} = {hint};\n");
    let (definition, codec) = match shape {
        Shape::Alias(target) => (alias(&hint(target)), codec(target)),
        Shape::Boolean(representation) => (alias("boolean"), format!("hla.boolean({})", codec(representation))),
        Shape::Enumeration(representation, rows) => {
            let mut scope = Scope::without("");
            let suffix = if representation.is_long() { "n" } else { "" };
            let rows = join(rows, "", |(row, value)| {
                format!("  {}: {value}{suffix},\n", scope.name(row, str::to_upper_camel_case))
            });
            // Not an enum, because other federates do send values that have no name.
            (
                format!("export const {name} = {{\n{rows}}} as const;\n{}", alias(&hint(representation))),
                codec(representation),
            )
        }
        Shape::Array { layout, element, counts, whole } => {
            let function = layout.function().to_lower_camel_case();
            let array = format!("hla.{function}({}{})", codec(element), join(counts, "", |n| format!(", {n}")));
            match whole {
                Some(Plain::Text) => (alias("string"), format!("{array}.asText()")),
                Some(_) => (alias("Uint8Array"), format!("{array}.asBytes()")),
                None => (alias(&format!("{}[]", hint(element))), array),
            }
        }
        Shape::Record(fields) => record(name, fields),
        Shape::Variant(cases) => variant(name, cases),
    };
    format!("{definition}export const {name}Codec: hla.Codec<{name}> = {codec};\n")
}

fn interface(name: &str, fields: &str) -> String {
    format!("export interface {name} {{\n{fields}}}\n")
}

fn record(name: &str, fields: &[Field]) -> (String, String) {
    let mut scope = Scope::without(FIELDS_IN_USE);
    let names: Vec<_> = fields.iter().map(|field| scope.name(field.name, str::to_lower_camel_case)).collect();
    let typed = fields.iter().zip(&names).filter(|(field, _)| !field.data_type.is_padding());
    let hints = join(typed, "", |(field, name)| format!("  {name}: {};\n", hint(&field.data_type)));
    let mut codecs =
        join(fields.iter().zip(&names), "", |(field, name)| format!("  {name}: {},\n", codec(&field.data_type)));
    let counted = fields.iter().zip(&names).filter_map(|(field, name)| Some((field.length.as_ref()?, name)));
    let lengths = join(counted, "", |(terms, name)| {
        format!("  {name}: (earlier) => {},\n", sum(terms, |place| format!("Number(earlier.{})", names[place])))
    });
    if !lengths.is_empty() {
        codecs += &format!("}}, {{\n{lengths}");
    }
    (interface(name, &hints), format!("hla.fixedRecord({{\n{codecs}}})"))
}

fn variant(name: &str, variant: &Variant) -> (String, String) {
    let mut scope = Scope::without(FIELDS_IN_USE);
    let (discriminant, its_type) =
        (scope.name(variant.discriminant.0, str::to_lower_camel_case), &variant.discriminant.1);
    let literal = |value: &i128| match variant.literals {
        Plain::Boolean => (*value != 0).to_string(),
        Plain::LongInteger => format!("{value}n"),
        _ => value.to_string(),
    };
    let (mut hints, mut cases) = (format!("  {discriminant}: {};\n", hint(its_type)), String::new());
    for case in &variant.cases {
        let field = scope.name(case.name, str::to_lower_camel_case);
        hints.extend(case.data_type.iter().map(|used| format!("  {field}?: {};\n", hint(used))));
        let value = case.data_type.iter().map(|used| format!("codec: {}", codec(used)));
        let when = case.when.iter().map(|when| format!("when: [{}]", join(when, ", ", literal)));
        cases += &format!("  {field}: {{ {} }},\n", join(value.chain(when), ", ", |part| part));
    }
    let function = if variant.extendable { "extendableVariantRecord" } else { "variantRecord" };
    hints += if variant.extendable { "  HLAother?: Uint8Array;\n" } else { "" };
    (interface(name, &hints), format!("hla.{function}([\"{discriminant}\", {}], {{\n{cases}}})", codec(its_type)))
}

fn hint(used: &Use) -> String {
    match used {
        Use::Defined(name) | Use::Recursive(name, _) => name,
        _ if used.is_long() => "bigint",
        Use::BuiltIn(_, Plain::Text) => "string",
        Use::BuiltIn(_, Plain::Boolean) => "boolean",
        Use::BuiltIn(_, Plain::Bytes) => "Uint8Array",
        Use::BuiltIn(_, Plain::Nothing) => "undefined",
        Use::BuiltIn(..) | Use::Integer { .. } => "number",
    }
    .to_owned()
}

fn codec(used: &Use) -> String {
    match used {
        Use::BuiltIn(name, _) => format!("hla.{name}"),
        Use::Integer { size, signed, little_endian } => {
            let function = if used.is_long() { "bigInteger" } else { "integer" };
            format!("hla.{function}({size}, {{ signed: {signed}, littleEndian: {little_endian} }})")
        }
        Use::Defined(name) => format!("{name}Codec"),
        Use::Recursive(name, alignment) => format!("hla.recursive(() => {name}Codec, {alignment})"),
    }
}
