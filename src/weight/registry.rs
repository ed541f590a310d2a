//! The one point where a weightset chosen at run time meets generic code.

/// Declares the modules, the [`Weightset`](super::Weightset) enum and `with_weightset!`.
/// The leading `$` lets the expansion define a macro of its own.
macro_rules! weightsets {
    ($d:tt $($module:ident :: $name:ident,)*) => {
        $(mod $module; pub use $module::$name;)*

        /// Any weightset.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Weightset {
            $($name($name),)*
        }

        $(impl From<$name> for Weightset {
            fn from(weightset: $name) -> Self {
                Weightset::$name(weightset)
            }
        })*

        /// Evaluates `$body` with `$ws` bound to the concrete weightset.
        #[macro_export]
        #[doc(hidden)]
        macro_rules! dispatch_on_weightset {
            ($d any:expr, $d ws:ident => $d body:expr) => {
                match $d any {
                    $($crate::weight::Weightset::$name($d ws) => $d body,)*
                }
            };
        }
        pub use dispatch_on_weightset as with_weightset;

        impl Weightset {
            pub fn from_name(name: &str) -> $crate::error::Result<Weightset> {
                $(if let Some(found) = $name::from_name(name) {
                    return found.map(Weightset::$name);
                })*
                let names = [$($name::NAMES),*].join(", ");
                $crate::bail!("unknown weightset '{}': expected one of {names}", $crate::error::excerpt(name))
            }
        }
    };
}

pub(super) use weightsets;

use super::{Semiring, Weightset};
use crate::bail;
use crate::error::Result;
use crate::text::Style;

impl Weightset {
    pub fn name(&self) -> String {
        super::with_weightset!(self, ws => ws.name())
    }

    pub fn symbol(&self, style: Style) -> String {
        super::with_weightset!(self, ws => ws.symbol(style))
    }

    /// The smaller of the two weightsets converts to the larger.
    pub fn join(&self, other: &Weightset) -> Result<Weightset> {
        let embeds = |small: &Weightset, large: &Weightset| {
            small == large || super::with_weightset!(small, ws => ws.embeds_in(&large.name()))
        };
        if embeds(self, other) {
            Ok(other.clone())
        } else if embeds(other, self) {
            Ok(self.clone())
        } else {
            bail!(
                "the weightsets {} and {} have no common extension; convert one operand with automaton(context)",
                self.name(),
                other.name()
            )
        }
    }
}
