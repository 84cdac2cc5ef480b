//! A struct as an HLAfixedRecord.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{BinOp, Error, Expr, Fields, Member, Result};

use crate::Codec;
use crate::options::Options;

pub fn codec(fields: &Fields) -> Result<Codec> {
    let members: Vec<Member> = fields.members().collect();
    let locals: Vec<Ident> = (0..members.len()).map(|index| format_ident!("__field{index}")).collect();
    let (mut encodings, mut writes, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for (index, field) in fields.iter().enumerate() {
        let options = Options::read(&field.attrs, &["with", "length"])?;
        let (encoding, member, local) = (options.encoding(field), &members[index], &locals[index]);
        let name = member.to_token_stream().to_string();
        let blame = quote!(map_err(|error| error.within(#name)));
        let mut read = quote!(__reader.get::<#encoding>());
        if let Some(length) = &options.length {
            let earlier = &members[..index];
            let stated =
                count(length, earlier, &|at| earlier.get(at).map(|it| quote!(__value.#it)).into_token_stream())?;
            writes.push(quote!(__support::check_length(__value.#member.len(), (#stated).0).#blame?;));
            let stated = count(length, earlier, &|at| locals[at].to_token_stream())?;
            read = quote!(<#encoding>::read_counted(__reader, (#stated).0));
        }
        writes.push(quote!(__writer.put::<#encoding>(&__value.#member).#blame?;));
        reads.push(quote!(let #local = #read.#blame?;));
        encodings.push(encoding.clone());
    }
    Ok(Codec {
        boundary: quote!(__support::largest(&[#(<#encodings as __sdk::Encoding>::BOUNDARY),*])),
        write: quote!(#(#writes)* ::core::result::Result::Ok(())),
        read: quote!(#(#reads)* ::core::result::Result::Ok(Self { #(#members: #locals),* })),
    })
}

/// The expression in saturating arithmetic, since a sender chooses the fields' values.
fn count(expression: &Expr, earlier: &[Member], field: &dyn Fn(usize) -> TokenStream) -> Result<TokenStream> {
    let refusal = || Error::new_spanned(expression, "a length is made of earlier fields, integers, `+` and `*`");
    match expression {
        Expr::Binary(binary) if matches!(binary.op, BinOp::Add(_) | BinOp::Mul(_)) => {
            let (left, right) = (count(&binary.left, earlier, field)?, count(&binary.right, earlier, field)?);
            let operator = binary.op;
            Ok(quote!((#left #operator #right)))
        }
        Expr::Paren(inner) => count(&inner.expr, earlier, field),
        Expr::Lit(number) => Ok(quote!(::core::num::Saturating::<u64>(#number))),
        Expr::Path(path) => {
            let named = |member: &Member| matches!(member, Member::Named(name) if path.path.is_ident(name));
            let value = field(earlier.iter().position(named).ok_or_else(refusal)?);
            Ok(quote!(__support::term(#value)))
        }
        _ => Err(refusal()),
    }
}
