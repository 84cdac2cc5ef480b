//! The derive macros of `wasmrti-sdk`. Use them through that crate.

mod class;
mod enumeration;
mod options;
mod record;
mod variant;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Result};

use options::Options;

/// Makes a struct an HLAfixedRecord, and an enum an enumeration or a variant record.
///
/// | `#[hla(..)]` | on | means |
/// |---|---|---|
/// | `with = E` | a field or an alternative | its encoding, if that is not its type |
/// | `length = a * b + 1` | a `Lengthless` field | its number of elements, from earlier fields |
/// | `repr = E` | an enum | the enumeration's representation; `i32` unless set |
/// | `value = 1` or `1 \| 2` | an enumerator | its values, of which the first is written; else as Rust counts |
/// | `discriminant = E` | an enum | it is an HLAvariantRecord with this discriminant |
/// | `extendable` | a variant record | HLAextendableVariantRecord or RPRextendedVariantRecord |
/// | `when = Case` | an alternative | its discriminant; else the enumerator of the same name |
/// | `other` | the last case | it holds any other value, or any other discriminant and then HLAother's value |
/// | `boundary = 8` | a type | its octet boundary, which a recursive type must state |
/// | `serde` | a type | also implement `Serialize` and `Deserialize`, through the HLA bytes |
#[proc_macro_derive(Encoding, attributes(hla))]
pub fn encoding(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, derive_encoding)
}

/// Makes a struct's fields the attributes of an object class. A field of type `Option` may be absent from a message.
///
/// | `#[hla(..)]` | on | means |
/// |---|---|---|
/// | `name = "A.B"` | the struct | the class's path, or a unique end of it; else the struct's name |
/// | `name = "X"` | a field | the FOM's name; else the field's name in UpperCamelCase |
/// | `with = E` | a field | its encoding, if that is not its type |
/// | `serde` | the struct | also implement `Serialize` and `Deserialize`, through the HLA bytes |
#[proc_macro_derive(ObjectClass, attributes(hla))]
pub fn object_class(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, |input| class::derive(input, class::Kind::Object))
}

/// Makes a struct's fields the parameters of an interaction class. It takes the options of [`ObjectClass`].
#[proc_macro_derive(InteractionClass, attributes(hla))]
pub fn interaction_class(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, |input| class::derive(input, class::Kind::Interaction))
}

fn expand(input: proc_macro::TokenStream, derive: fn(&DeriveInput) -> Result<TokenStream>) -> proc_macro::TokenStream {
    let expanded = syn::parse(input).and_then(|input: DeriveInput| match input.generics.params.first() {
        Some(parameter) => Err(Error::new_spanned(parameter, "an HLA type cannot be generic")),
        None => derive(&input),
    });
    let items = expanded.unwrap_or_else(Error::into_compile_error);
    // A FOM may call a type `Result` or `Option`, so the expansion spells out every path.
    quote!(const _: () = { use ::wasmrti_sdk::{self as __sdk, __private as __support}; #items };).into()
}

/// The three members of an `Encoding`. The bodies see `__value`, `__writer` and `__reader`.
struct Codec {
    boundary: TokenStream,
    write: TokenStream,
    read: TokenStream,
}

fn derive_encoding(input: &DeriveInput) -> Result<TokenStream> {
    let name = &input.ident;
    let (options, Codec { boundary, write, read }) = match &input.data {
        Data::Struct(data) => (Options::read(&input.attrs, &["boundary", "serde"])?, record::codec(&data.fields)?),
        Data::Enum(data) => {
            let options = Options::read(&input.attrs, &["repr", "discriminant", "extendable", "boundary", "serde"])?;
            let codec = match &options.discriminant {
                Some(discriminant) => variant::codec(name, data, discriminant, options.extendable)?,
                None if options.extendable => {
                    return Err(Error::new_spanned(name, "`extendable` needs a `discriminant`"));
                }
                None => enumeration::codec(name, data, options.repr.as_ref())?,
            };
            (options, codec)
        }
        Data::Union(_) => return Err(Error::new_spanned(name, "a union has no HLA encoding")),
    };
    let boundary = options.boundary.map_or(boundary, |stated| quote!(#stated));
    let serde = options.serde.then(|| serde(name, quote!(serialize), quote!(deserialize)));
    Ok(quote! {
        #[automatically_derived]
        #[allow(unreachable_patterns, unreachable_code)]
        impl __sdk::Encoding for #name {
            type Value = #name;
            const BOUNDARY: usize = #boundary;

            #[inline]
            fn write(__value: &#name, __writer: &mut __sdk::encoding::Writer<'_>) -> __sdk::Result {
                #write
            }

            #[inline]
            fn read(__reader: &mut __sdk::encoding::Reader<'_>) -> __sdk::Result<#name> {
                #read
            }
        }
        #serde
    })
}

fn serde(name: &syn::Ident, serialize: TokenStream, deserialize: TokenStream) -> TokenStream {
    quote! {
        #[automatically_derived]
        impl __support::serde::Serialize for #name {
            fn serialize<__S: __support::serde::Serializer>(&self, to: __S) -> __sdk::Result<__S::Ok, __S::Error> {
                __support::#serialize::<Self, __S>(self, to)
            }
        }

        #[automatically_derived]
        impl<'de> __support::serde::Deserialize<'de> for #name {
            fn deserialize<__D: __support::serde::Deserializer<'de>>(from: __D) -> __sdk::Result<Self, __D::Error> {
                __support::#deserialize::<Self, __D>(from)
            }
        }
    }
}
