//! A labelset with a weightset.

use super::Labelset;
use crate::error::Result;
use crate::text::Style;
use crate::weight::{Semiring, Weightset};

#[derive(Clone, Debug, PartialEq)]
pub struct Context {
    pub labelset: Labelset,
    pub weightset: Weightset,
}

impl Context {
    pub fn join(&self, other: &Context) -> Result<Context> {
        Ok(Context {
            labelset: self.labelset.join(&other.labelset)?,
            weightset: self.weightset.join(&other.weightset)?,
        })
    }

    pub fn sname(&self) -> String {
        format!("{}, {}", self.labelset.sname(), self.weightset.name())
    }

    pub fn print(&self, style: Style) -> String {
        [self.labelset.print(style), self.weightset.symbol(style)]
            .join(style.pick(" -> ", " → ", "\\to"))
    }
}
