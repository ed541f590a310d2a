//! A labelset with a weightset.

use super::Labelset;
use crate::error::Result;
use crate::text::Style;
use crate::weight::{Semiring, Weightset};

/// The type of an automaton or of an expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Context {
    /// What labels may be.
    pub labelset: Labelset,
    /// Where weights lie.
    pub weightset: Weightset,
}

impl Context {
    /// The least context that includes both.
    pub fn join(&self, other: &Context) -> Result<Context> {
        Ok(Context {
            labelset: self.labelset.join(&other.labelset)?,
            weightset: self.weightset.join(&other.weightset)?,
        })
    }

    /// The name that reads back as this context.
    pub fn sname(&self) -> String {
        format!("{}, {}", self.labelset.sname(), self.weightset.name())
    }

    /// The context as users see it.
    pub fn print(&self, style: Style) -> String {
        [self.labelset.print(style), self.weightset.symbol(style)]
            .join(style.pick(" -> ", " → ", "\\to"))
    }
}
