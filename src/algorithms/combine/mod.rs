//! The operations on series, done on their automata.

mod complement;
mod concatenate;
mod graft;
mod method;
mod product;
mod quotient;
mod scale;
mod star;
mod sum;

pub use complement::{complement, difference};
pub use concatenate::{concatenate, repeat};
pub use method::Method;
pub use product::{plan_product, product, require_commuting};
pub use quotient::left_quotient;
pub use scale::{left_weight, negate, right_weight};
pub use star::star;
pub use sum::{disjoint_union, sum};
