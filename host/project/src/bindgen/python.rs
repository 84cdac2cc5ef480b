//! Python: a module of dataclasses, each data type with its codec beside it.

use anyhow::Result;
use heck::{ToShoutySnakeCase, ToSnakeCase};

use super::plan::{Field, Plain, Plan, Scope, Shape, Use, Variant, join, quoted, sum};
use super::{BindgenOptions, Class, Selection};

/// The launcher knows a generated module by the command's name in its first line.
const HEAD: &str = r#""""The classes and data types of an object model. `wasmrti bindgen` wrote this file; do not edit it."""

# ruff: noqa
# fmt: off

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import wasmrti
from wasmrti import encoding as hla
"#;

const TYPES_IN_USE: &str = "None True False TypeAlias";
const FIELDS_IN_USE: &str = "and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda nonlocal not or pass raise return try while with yield \
    self bool bytes float int list str hla hla_other";
const METHODS: &str = "decode encode publish register send subscribe update";

pub(super) fn generate(selection: &Selection, options: &BindgenOptions) -> Result<String> {
    let mut scope = Scope::without(TYPES_IN_USE);
    let objects = selection.objects.iter().map(|class| (class, "ObjectClass", false));
    let interactions =
        selection.interactions.iter().map(|class| (class, "InteractionClass", options.require_parameters));
    // The classes choose their names first.
    let classes: Vec<_> = objects.chain(interactions).map(|it| (scope.type_name(it.0.name), it)).collect();
    let plan = Plan::of(selection, &mut scope)?;

    let types = plan.definitions.iter().map(|(name, shape)| define_type(name, shape));
    let classes =
        classes.iter().map(|(name, (class, base, required))| define_class(name, class, base, *required, &plan));
    Ok(join([HEAD.to_owned()].into_iter().chain(types).chain(classes), "\n\n", |part| part))
}

fn define_class(name: &str, class: &Class, base: &str, required: bool, plan: &Plan) -> String {
    let mut scope = Scope::without(&format!("{FIELDS_IN_USE} {METHODS}"));
    let (mut fields, mut members) = (String::new(), String::new());
    for member in &class.members {
        let (field, used) = (scope.name(member.name, str::to_snake_case), plan.member(member.data_type));
        fields += &format!("    {field}: {}{}\n", hint(&used), if required { "" } else { " | None = None" });
        members += &format!("        \"{field}\": ({}, {}),\n", quoted(member.name), codec(&used));
    }
    let path = quoted(class.path);
    format!("@dataclass\nclass {name}(wasmrti.{base}):\n{fields}    NAME = {path}\n    MEMBERS = {{\n{members}    }}\n")
}

fn define_type(name: &str, shape: &Shape) -> String {
    let alias = |hint: &str| format!("{name}: TypeAlias = \"{hint}\"\n");
    let (definition, codec) = match shape {
        Shape::Alias(target) => (alias(&hint(target)), codec(target)),
        Shape::Boolean(representation) => (alias("bool"), format!("hla.boolean({})", codec(representation))),
        Shape::Enumeration(representation, rows) => {
            let mut scope = Scope::without("");
            let rows = join(rows, "", |(row, value)| {
                format!("    {} = {value}\n", scope.name(row, str::to_shouty_snake_case))
            });
            (
                format!("class {name}(hla.Enumeration):\n{rows}\n\n"),
                format!("hla.enumerated({name}, {})", codec(representation)),
            )
        }
        Shape::Array { layout, element, counts, whole } => {
            let array =
                format!("hla.{}({}{})", layout.function(), codec(element), join(counts, "", |n| format!(", {n}")));
            match whole {
                Some(Plain::Text) => (alias("str"), format!("{array}.as_text()")),
                Some(_) => (alias("bytes"), format!("{array}.as_bytes()")),
                None => (alias(&format!("list[{}]", hint(element))), array),
            }
        }
        Shape::Record(fields) => record(name, fields),
        Shape::Variant(cases) => variant(name, cases),
    };
    format!("{definition}{name}Codec: hla.Codec[{name}] = {codec}\n")
}

fn dataclass(name: &str, fields: &str) -> String {
    format!("@dataclass\nclass {name}:\n{}\n\n", if fields.is_empty() { "    pass\n" } else { fields })
}

fn record(name: &str, fields: &[Field]) -> (String, String) {
    let mut scope = Scope::without(FIELDS_IN_USE);
    let names: Vec<_> = fields.iter().map(|field| scope.name(field.name, str::to_snake_case)).collect();
    let (mut hints, mut codecs, mut lengths) = (String::new(), String::new(), String::new());
    for (Field { data_type, length, .. }, field) in fields.iter().zip(&names) {
        if !data_type.is_padding() {
            hints += &format!("    {field}: {}\n", hint(data_type));
        }
        codecs += &format!("    \"{field}\": {},\n", codec(data_type));
        if let Some(terms) = length {
            let count = sum(terms, |place| format!("earlier[\"{}\"]", names[place]));
            lengths += &format!("    \"{field}\": lambda earlier: {count},\n");
        }
    }
    if !lengths.is_empty() {
        codecs += &format!("}}, {{\n{lengths}");
    }
    (dataclass(name, &hints), format!("hla.fixed_record({name}, {{\n{codecs}}})"))
}

fn variant(name: &str, variant: &Variant) -> (String, String) {
    let mut scope = Scope::without(FIELDS_IN_USE);
    let (discriminant, its_type) = (scope.name(variant.discriminant.0, str::to_snake_case), &variant.discriminant.1);
    let mut hints = format!("    {discriminant}: {}\n", hint(its_type));
    let mut cases = String::new();
    for case in &variant.cases {
        let field = scope.name(case.name, str::to_snake_case);
        if let Some(data_type) = &case.data_type {
            hints += &format!("    {field}: {} | None = None\n", hint(data_type));
        }
        let value = case.data_type.as_ref().map_or_else(|| "None".to_owned(), codec);
        let when = case.when.as_ref().map_or_else(String::new, |when| format!(", {when:?}"));
        cases += &format!("    hla.Alternative(\"{field}\", {value}{when}),\n");
    }
    let arguments = format!("{name}, (\"{discriminant}\", {}), [\n{cases}]", codec(its_type));
    if variant.extendable {
        hints += "    hla_other: bytes | None = None\n";
        return (dataclass(name, &hints), format!("hla.extendable_variant_record({arguments}, \"hla_other\")"));
    }
    (dataclass(name, &hints), format!("hla.variant_record({arguments})"))
}

fn hint(used: &Use) -> String {
    let hint = match used {
        Use::Defined(name) | Use::Recursive(name, _) => name,
        Use::Integer { .. } | Use::BuiltIn(_, Plain::Integer | Plain::LongInteger) => "int",
        Use::BuiltIn(_, Plain::Float) => "float",
        Use::BuiltIn(_, Plain::Text) => "str",
        Use::BuiltIn(_, Plain::Boolean) => "bool",
        Use::BuiltIn(_, Plain::Bytes) => "bytes",
        Use::BuiltIn(_, Plain::Nothing) => "None",
    };
    hint.to_owned()
}

fn codec(used: &Use) -> String {
    let truth = |flag: &bool| if *flag { "True" } else { "False" };
    match used {
        Use::BuiltIn(name, _) => format!("hla.{name}"),
        Use::Integer { size, signed, little_endian } => {
            format!("hla.Integer({size}, signed={}, little_endian={})", truth(signed), truth(little_endian))
        }
        Use::Defined(name) => format!("{name}Codec"),
        Use::Recursive(name, alignment) => format!("hla.recursive(lambda: {name}Codec, {alignment})"),
    }
}
