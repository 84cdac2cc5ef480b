//! Rust identifiers for a FOM's names.

use std::collections::BTreeMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield";

/// What the generated file itself uses.
const TYPES_IN_USE: &str = "Self Option Vec String Box Default Encoding ObjectClass InteractionClass Le Flag Narrow \
    Ascii Lengthless NullTerminated NullTerminatedAscii PaddingTo32 PaddingTo64";

/// The identifiers of one scope, and how often each has been asked for again.
pub struct Scope(BTreeMap<String, usize>);

impl Scope {
    pub fn of_types() -> Self {
        Self::without(TYPES_IN_USE)
    }

    pub fn of_cases() -> Self {
        Self::without("Self")
    }

    pub fn of_fields() -> Self {
        Self::without(KEYWORDS)
    }

    fn without(words: &str) -> Self {
        Self(words.split_whitespace().map(|word| (word.to_owned(), 0)).collect())
    }

    /// For a type or a case. A name that Rust can take keeps its spelling.
    pub fn camel(&mut self, name: &str) -> String {
        let fits =
            name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(|c| c.is_ascii_alphanumeric());
        self.unique(if fits { name.to_owned() } else { ascii(name).to_upper_camel_case() })
    }

    /// For a field.
    pub fn snake(&mut self, name: &str) -> String {
        self.unique(ascii(name).to_snake_case())
    }

    fn unique(&mut self, mut base: String) -> String {
        if !base.starts_with(|c: char| c.is_ascii_alphabetic()) {
            base = format!("_{}", if base.is_empty() { "unnamed" } else { &base });
        }
        let mut name = base.clone();
        while self.0.contains_key(&name) {
            let repeats = self.0.entry(base.clone()).or_default();
            *repeats += 1;
            name = if *repeats == 1 { format!("{base}_") } else { format!("{base}_{repeats}") };
        }
        self.0.insert(name.clone(), 0);
        name
    }
}

fn ascii(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' }).collect()
}

#[cfg(test)]
mod tests {
    use super::Scope;

    #[test]
    fn any_name_becomes_a_distinct_identifier() {
        let mut fields = Scope::of_fields();
        let names = ["type", "XVelocity", "Padding", "Padding", "Padding", "3D-Größe", "", "*/\n"]
            .map(|name| fields.snake(name));
        assert_eq!(
            names,
            ["type_", "x_velocity", "padding", "padding_", "padding_2", "_3d_gr_e", "_unnamed", "_unnamed_"]
        );
        let mut types = Scope::of_types();
        assert_eq!(
            ["RTIobjectId", "DRM_FPW", "String"].map(|name| types.camel(name)),
            ["RTIobjectId", "DrmFpw", "String_"]
        );
    }
}
