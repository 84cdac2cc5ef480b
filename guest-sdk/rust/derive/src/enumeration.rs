//! An enum as an enumerated data type.

use proc_macro2::Ident;
use quote::quote;
use syn::{BinOp, DataEnum, Error, Expr, Result, Type, parse_quote};

use crate::Codec;
use crate::options::Options;

pub fn codec(name: &Ident, data: &DataEnum, repr: Option<&Type>) -> Result<Codec> {
    let repr = repr.cloned().unwrap_or_else(|| parse_quote!(i32));
    let (mut writes, mut reads) = (Vec::new(), Vec::new());
    let text = name.to_string();
    let mut otherwise = quote!(return ::core::result::Result::Err(__support::unlisted(#text, &__number)));
    let (mut base, mut offset): (Expr, u64) = (parse_quote!(0), 0);
    for variant in &data.variants {
        let options = Options::read(&variant.attrs, &["value", "other"])?;
        let case = &variant.ident;
        if variant.fields.len() != usize::from(options.other) {
            let message = "an enumerator has no fields, and `other` has one; a variant record needs a `discriminant`";
            return Err(Error::new_spanned(variant, message));
        }
        if options.other {
            writes.push(quote!(Self::#case(__number) => *__number,));
            otherwise = quote!(Self::#case(__number));
        } else if let Some(values) = &options.value {
            (base, offset) = (first(values).clone(), 1);
            writes.push(quote!(Self::#case => #base,));
            reads.push(quote!(#values => Self::#case,));
        } else {
            if let Some((_, value)) = &variant.discriminant {
                (base, offset) = (value.clone(), 0);
            }
            let step = proc_macro2::Literal::u64_unsuffixed(offset);
            writes.push(quote!(Self::#case => (#base) + #step,));
            reads.push(quote!(__number if __number == (#base) + #step => Self::#case,));
            offset += 1;
        }
    }
    Ok(Codec {
        boundary: quote!(<#repr as __sdk::Encoding>::BOUNDARY),
        write: quote!(<#repr as __sdk::Encoding>::write(&match __value { #(#writes)* }, __writer)),
        read: quote! {
            ::core::result::Result::Ok(match <#repr as __sdk::Encoding>::read(__reader)? {
                #(#reads)*
                __number => #otherwise,
            })
        },
    })
}

fn first(values: &Expr) -> &Expr {
    match values {
        Expr::Binary(binary) if matches!(binary.op, BinOp::BitOr(_)) => first(&binary.left),
        value => value,
    }
}
