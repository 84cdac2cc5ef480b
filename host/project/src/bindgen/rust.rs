//! Rust: a module of structs and enums with the SDK's derives.

mod definitions;
mod names;
mod types;

use definitions::with;
use names::Scope;
use types::{Types, Usage};

use super::{BindgenOptions, Class, Selection};

const HEAD: &str = "\
//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};
";

pub(super) fn generate(selection: &Selection, options: &BindgenOptions) -> String {
    let mut scope = Scope::of_types();
    let objects = selection.objects.iter().map(|class| (class, "ObjectClass", false));
    let interactions =
        selection.interactions.iter().map(|class| (class, "InteractionClass", options.require_parameters));
    // The classes choose their names first.
    let classes: Vec<_> = objects.chain(interactions).map(|it| (scope.camel(it.0.name), it)).collect();
    let types = Types::of(selection.model, &selection.types, &mut scope);

    let mut out = Source(HEAD.to_owned());
    for (identifier, (class, derive, required)) in &classes {
        define_class(identifier, class, derive, *required, &types, &mut out);
    }
    for (name, data_type) in &selection.types {
        types.define(name, data_type, &mut out);
    }
    out.0
}

fn define_class(identifier: &str, class: &Class, derive: &str, required: bool, types: &Types, out: &mut Source) {
    let mut scope = Scope::of_fields();
    let usage = |data_type: Option<&str>| data_type.map_or_else(Usage::bytes, |name| types.usage(name));
    let fields: Vec<_> = class.members.iter().map(|it| (it.name, scope.snake(it.name), usage(it.data_type))).collect();
    let derivable = !required || fields.iter().all(|(_, _, usage)| usage.default.is_none());

    out.line("");
    out.line(format!("/// {}.", quoted(class.path)));
    out.line(format!("#[derive(Clone, Debug, {}PartialEq, {derive})]", if derivable { "Default, " } else { "" }));
    out.line(format!("#[hla(name = {:?}, serde)]", class.path));
    out.line(format!("pub struct {identifier} {{"));
    for (name, field, usage) in &fields {
        let value = if required { usage.value.clone() } else { format!("Option<{}>", usage.value) };
        out.line(format!("    {}pub {field}: {value},", options(&[Some(format!("name = {name:?}")), with(usage)])));
    }
    out.line("}");
    if !derivable {
        let values: Vec<_> =
            fields.iter().map(|(_, field, usage)| format!("{field}: {}", usage.default_value())).collect();
        out.default(identifier, &format!("Self {{ {} }}", values.join(", ")));
    }
}

struct Source(String);

impl Source {
    fn line(&mut self, text: impl AsRef<str>) {
        self.0.push_str(text.as_ref().trim_end());
        self.0.push('\n');
    }

    fn default(&mut self, identifier: &str, value: &str) {
        self.line(format!(
            "\nimpl Default for {identifier} {{\n    fn default() -> Self {{\n        {value}\n    }}\n}}"
        ));
    }
}

/// An `hla` attribute and a space, or nothing.
fn options(options: &[Option<String>]) -> String {
    let present: Vec<&str> = options.iter().flatten().map(String::as_str).collect();
    if present.is_empty() { String::new() } else { format!("#[hla({})] ", present.join(", ")) }
}

/// A FOM's name, made harmless in a doc comment.
fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "'").escape_debug())
}
