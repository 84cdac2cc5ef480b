//! A struct as an object or interaction class.

use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, GenericArgument, PathArguments, Result, Type};

use crate::options::Options;

#[derive(PartialEq)]
pub enum Kind {
    Object,
    Interaction,
}

pub fn derive(input: &DeriveInput, kind: Kind) -> Result<TokenStream> {
    let (ident, visibility) = (&input.ident, &input.vis);
    let refusal = || Error::new_spanned(ident, "a class is a struct with named fields");
    let Data::Struct(data) = &input.data else { return Err(refusal()) };
    let options = Options::read(&input.attrs, &["name", "serde"])?;
    let class = options.name.map_or_else(|| ident.unraw().to_string(), |name| name.value());

    let [mut names, mut packs, mut unpacks, mut merges, mut constants] = [const { Vec::<TokenStream>::new() }; 5];
    for (index, field) in data.fields.iter().enumerate() {
        let member = field.ident.as_ref().ok_or_else(refusal)?;
        let options = Options::read(&field.attrs, &["name", "with"])?;
        let plain = member.unraw().to_string();
        let name = options.name.map_or_else(|| plain.to_upper_camel_case(), |name| name.value());
        let optional = inside_option(&field.ty);
        let encoding = options.with.as_ref().or(optional).unwrap_or(&field.ty);
        let (place, some) = (index as u32, quote!(::core::option::Option::Some(__value)));
        let put = quote!(__packer.put::<#encoding>(#place, #name, __value)?;);
        let (pack, get, stored) = match optional {
            Some(_) => (quote!(if let #some = &self.#member { #put }), quote!(optional), some.clone()),
            None => (quote!(let __value = &self.#member; #put), quote!(required), quote!(__value)),
        };
        packs.push(pack);
        unpacks.push(quote!(#member: __values.#get::<#encoding>(#index)?));
        merges.push(quote!(if let #some = __values.optional::<#encoding>(#index)? { self.#member = #stored; }));
        let (constant, doc) = (format_ident!("{}", plain.to_uppercase()), format!("The attribute `{plain}`."));
        constants.push(quote! {
            #[doc = #doc]
            #visibility const #constant: __sdk::Attribute<Self> = __sdk::Attribute::at(#index);
        });
        names.push(quote!(#name));
    }

    let (kind, items) = match kind {
        Kind::Object => (
            quote!(Object),
            quote!(impl __sdk::ObjectClass for #ident {} #[allow(dead_code)] impl #ident { #(#constants)* }),
        ),
        Kind::Interaction => (quote!(Interaction), quote!(impl __sdk::InteractionClass for #ident {})),
    };
    let serde = options.serde.then(|| crate::serde(ident, quote!(serialize_class), quote!(deserialize_class)));
    Ok(quote! {
        static __TABLE: __support::Table = __support::Table::new(__support::Kind::#kind, #class, &[#(#names),*]);

        #[automatically_derived]
        impl __sdk::Class for #ident {
            #[inline]
            fn table() -> &'static __support::Table {
                &__TABLE
            }

            #[inline]
            fn pack(&self, __packer: &mut __support::Packer) -> __sdk::Result {
                #(#packs)*
                ::core::result::Result::Ok(())
            }

            #[inline]
            fn unpack(__values: &__support::Unpacker<'_>) -> __sdk::Result<Self> {
                ::core::result::Result::Ok(Self { #(#unpacks),* })
            }

            #[inline]
            fn merge(&mut self, __values: &__support::Unpacker<'_>) -> __sdk::Result {
                #(#merges)*
                ::core::result::Result::Ok(())
            }
        }
        #items
        #serde
    })
}

fn inside_option(field: &Type) -> Option<&Type> {
    let Type::Path(path) = field else { return None };
    let last = path.path.segments.last().filter(|segment| segment.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first()? {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    }
}
