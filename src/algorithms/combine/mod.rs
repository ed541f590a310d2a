//! The operations on series, done on their automata.

mod complement;
mod concatenate;
mod graft;
mod left_quotient;
mod link;
mod method;
mod product;
mod scale;
mod star;
mod sum;

pub use complement::{complement, difference};
pub use concatenate::{concatenate, repeat};
pub use left_quotient::left_quotient;
pub use method::Method;
pub use product::{plan_product, product};
pub use scale::{left_weight, negate, right_weight};
pub use star::star;
pub use sum::{disjoint_union, sum, sum_of_all};
