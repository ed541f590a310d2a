//! A weight of any weightset.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::collections::hash_of;
use crate::number::{Float, Integer, Quaternion, Rational};

/// A type of weights, which a [`Weight`] can hold. An empty `impl` puts it behind a pointer.
///
/// The order is any total one: it only makes printing and sorting reproducible.
pub trait Value: Clone + Debug + Ord + Hash + Send + Sync + 'static {
    /// This value as a weight of any weightset.
    fn wrap(self) -> Weight {
        Weight::Other(Opaque(Arc::new(self)))
    }

    /// The value in `weight`, which must come from a weightset with this type of weights.
    fn of(weight: &Weight) -> &Self {
        let Weight::Other(Opaque(value)) = weight else { foreign() };
        (&**value as &dyn Any).downcast_ref().unwrap_or_else(|| foreign())
    }

    /// Changes the value in `weight`, in place unless another weight shares it.
    #[inline]
    fn update(weight: &mut Weight, change: impl FnOnce(&mut Self)) {
        if let Weight::Other(Opaque(shared)) = weight
            && let Some(own) = Arc::get_mut(shared)
        {
            return change((own as &mut dyn Any).downcast_mut().unwrap_or_else(|| foreign()));
        }
        let mut value = Self::of(weight).clone();
        change(&mut value);
        *weight = value.wrap();
    }
}

#[cold]
fn foreign() -> ! {
    panic!("a weight was given to another weightset than its own")
}

macro_rules! inline_values {
    ($($variant:ident($type:ty)),*) => {
        /// Only its weightset knows what a weight means.
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Weight {
            $(#[doc = concat!("A `", stringify!($type), "`.")] $variant($type),)*
            /// A value of any other type.
            Other(Opaque),
        }

        $(impl Value for $type {
            #[inline]
            fn wrap(self) -> Weight {
                Weight::$variant(self)
            }

            #[inline]
            fn of(weight: &Weight) -> &Self {
                if let Weight::$variant(value) = weight { value } else { foreign() }
            }

            #[inline]
            fn update(weight: &mut Weight, change: impl FnOnce(&mut Self)) {
                if let Weight::$variant(value) = weight { change(value) } else { foreign() }
            }
        })*
    };
}

inline_values! {
    Boolean(bool), Integer(Integer), Rational(Rational), Residue(u64), Cost(i64), Float(Float),
    FloatPair([Float; 2])
}

impl Weight {
    /// One of the weights of a tuple.
    pub fn component(&self, index: usize) -> &Weight {
        &Vec::<Weight>::of(self)[index]
    }
}

impl Value for Quaternion {}
impl Value for Vec<Weight> {}

impl Value for Weight {
    #[inline]
    fn wrap(self) -> Weight {
        self
    }

    #[inline]
    fn of(weight: &Weight) -> &Weight {
        weight
    }
}

/// A [`Value`] whose type is known only to its weightset.
#[derive(Clone, Debug)]
pub struct Opaque(Arc<dyn Comparable>);

trait Comparable: Any + Debug + Send + Sync {
    fn compare(&self, other: &dyn Any) -> Ordering;
    fn digest(&self) -> u64;
}

impl<T: Value> Comparable for T {
    fn compare(&self, other: &dyn Any) -> Ordering {
        other.downcast_ref().map_or_else(|| self.type_id().cmp(&other.type_id()), |w| self.cmp(w))
    }

    fn digest(&self) -> u64 {
        hash_of(self)
    }
}

impl Ord for Opaque {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&*other.0)
    }
}

impl PartialOrd for Opaque {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Opaque {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Opaque {}

impl Hash for Opaque {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.digest().hash(state);
    }
}
