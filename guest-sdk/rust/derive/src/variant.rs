//! An enum as a variant record.

use proc_macro2::Ident;
use quote::quote;
use syn::{DataEnum, Error, Expr, Fields, Result, Type};

use crate::Codec;
use crate::options::Options;

pub fn codec(name: &Ident, data: &DataEnum, discriminant: &Type, extendable: bool) -> Result<Codec> {
    let text = name.to_string();
    let (mut encodings, mut selectors, mut writes, mut reads) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut otherwise = quote!(return ::core::result::Result::Err(__support::unlisted(#text, &__chosen)));
    for (index, variant) in data.variants.iter().enumerate() {
        let options = Options::read(&variant.attrs, &["when", "with", "other"])?;
        let case = &variant.ident;
        let values = variant.fields.len().checked_sub(options.other.into());
        if matches!(variant.fields, Fields::Named(_)) || values.is_none_or(|values| values > 1) {
            let message = "an alternative holds one value or none, and `other` holds the discriminant before that";
            return Err(Error::new_spanned(variant, message));
        }
        if options.other && index + 1 < data.variants.len() {
            return Err(Error::new_spanned(variant, "`other` must be the last case"));
        }

        let encoding = variant.fields.iter().nth(options.other.into()).map(|field| options.encoding(field));
        let (binding, write, read) = match encoding {
            Some(encoding) => (
                Some(quote!(__content)),
                quote!(__variant.write::<#encoding>(__content, __writer)),
                quote!(let __content = __variant.read::<#encoding>(__reader)?;),
            ),
            None => (None, quote!(__variant.write_none(__writer)), quote!(__variant.read_none(__reader)?;)),
        };
        encodings.extend(encoding.cloned());

        if options.other {
            writes.push(quote!(Self::#case(__chosen, #binding) => {
                if false #(|| ::core::matches!(*__chosen, #selectors))* {
                    return ::core::result::Result::Err(__support::listed(#text, __chosen));
                }
                __writer.put::<#discriminant>(__chosen)?;
                #write
            }));
            otherwise = quote!({ #read Self::#case(__chosen, #binding) });
        } else {
            let selector = match &options.when {
                Some(Expr::Path(path)) if path.path.get_ident().is_some() => quote!(#discriminant::#path),
                Some(value) => quote!(#value),
                None => quote!(#discriminant::#case),
            };
            let whole = binding.map_or(quote!(Self::#case), |binding| quote!(Self::#case(#binding)));
            writes.push(quote!(#whole => { __writer.put::<#discriminant>(&#selector)?; #write }));
            reads.push(quote!(#selector => { #read #whole }));
            selectors.push(selector);
        }
    }

    let layout = quote! {
        let __variant = __support::Variant { boundary: <Self as __sdk::Encoding>::BOUNDARY, extendable: #extendable };
    };
    let parts = [discriminant].into_iter().chain(&encodings);
    Ok(Codec {
        boundary: match extendable {
            true => quote!(8),
            false => quote!(__support::largest(&[#(<#parts as __sdk::Encoding>::BOUNDARY),*])),
        },
        write: quote!(#layout match __value { #(#writes)* }),
        read: quote! {
            #layout
            ::core::result::Result::Ok(match __reader.get::<#discriminant>()? { #(#reads)* __chosen => #otherwise })
        },
    })
}
