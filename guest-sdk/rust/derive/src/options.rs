//! The `#[hla(..)]` attribute.

use syn::{Attribute, Expr, Field, LitInt, LitStr, Result, Type};

#[derive(Default)]
pub struct Options {
    pub name: Option<LitStr>,
    pub with: Option<Type>,
    pub length: Option<Expr>,
    pub repr: Option<Type>,
    pub value: Option<Expr>,
    pub discriminant: Option<Type>,
    pub when: Option<Expr>,
    pub boundary: Option<LitInt>,
    pub extendable: bool,
    pub other: bool,
    pub serde: bool,
}

impl Options {
    /// Any key that is not `allowed` in this place is an error.
    pub fn read(attributes: &[Attribute], allowed: &[&str]) -> Result<Self> {
        let mut options = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("hla")) {
            attribute.parse_nested_meta(|meta| {
                match allowed.iter().copied().find(|key| meta.path.is_ident(key)) {
                    Some("name") => options.name = Some(meta.value()?.parse()?),
                    Some("with") => options.with = Some(meta.value()?.parse()?),
                    Some("length") => options.length = Some(meta.value()?.parse()?),
                    Some("repr") => options.repr = Some(meta.value()?.parse()?),
                    Some("value") => options.value = Some(meta.value()?.parse()?),
                    Some("discriminant") => options.discriminant = Some(meta.value()?.parse()?),
                    Some("when") => options.when = Some(meta.value()?.parse()?),
                    Some("boundary") => options.boundary = Some(meta.value()?.parse()?),
                    Some("extendable") => options.extendable = true,
                    Some("other") => options.other = true,
                    Some("serde") => options.serde = true,
                    _ => return Err(meta.error(format!("the options here are: {}", allowed.join(", ")))),
                }
                Ok(())
            })?;
        }
        Ok(options)
    }

    /// The encoding of a field: the one that is named, or else its type.
    pub fn encoding<'a>(&'a self, field: &'a Field) -> &'a Type {
        self.with.as_ref().unwrap_or(&field.ty)
    }
}
