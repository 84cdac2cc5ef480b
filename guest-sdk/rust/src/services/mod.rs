//! The HLA services as methods of [`Rti`](crate::Rti), one file for each group.

/// Methods that only convert their arguments and their result.
macro_rules! services {
    ($interface:ident; $($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*) => {
        impl<T: Time> Rti<T> {$(
            $(#[$doc])*
            pub fn $name(&self $(, $arg: $type)*) -> Result$(<$result>)? {
                $(let $arg = Lower::lower($arg);)*
                Ok(Lift::lift($interface::$name($(crate::convert::Pass::pass(&$arg)),*)?))
            }
        )*}
    };
}

mod declaration;
mod federation;
mod object;
mod ownership;
mod regions;
mod support;
mod time;
