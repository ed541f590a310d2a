//! Immutable expression trees with shared subtrees.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::collections::{hash_of, mix};
use crate::control::deep;
use crate::label::{Label, Polynomial};
use crate::weight::Weight;

/// An operator with two operands or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    /// `E+F`.
    Sum,
    /// `EF`.
    Product,
    /// Of two operands, the first of which divides.
    LeftQuotient,
    /// `E&F`.
    Conjunction,
    /// `E:F`.
    Shuffle,
    /// `E&:F`.
    Infiltration,
    /// Bit `i` is set if an operand ends before tape `i`. Each has labels on its own tapes only.
    Tuple(u32),
    /// `E@F`.
    Composition,
}

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Postfix {
    /// `E*`.
    Star,
    /// `E{T}`.
    Transposition,
    /// `E{c}`.
    Complement,
}

/// The order of the variants is the order of the terms of a sum, among those of one size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// `\z`.
    Zero,
    /// `\e`.
    One,
    /// A label that is not empty.
    Atom(Label),
    /// An operator on two operands or more.
    Nary(Operator, Operands),
    /// An operator on one.
    Unary(Postfix, Expression),
    /// `<k>E`.
    LeftWeight(Expression, Weight),
    /// `E<k>`.
    RightWeight(Expression, Weight),
    /// It acts as the expression, and prints as the name.
    Named(Expression, Arc<str>),
}

/// The `count` operands from `start` on in a shared list. If the list is too short for that, its
/// last item is a product whose factors come next. So a product loses or gains its first factor
/// in constant time, and the derived terms of a long one do not copy it.
#[derive(Clone, Debug)]
pub struct Operands {
    list: Arc<[Expression]>,
    start: u32,
    count: u32,
}

/// The children of a node, in order.
#[derive(Clone)]
pub struct Children<'a> {
    run: &'a [Expression],
    left: usize,
}

impl<'a> Children<'a> {
    fn of(run: &'a [Expression]) -> Self {
        Children { run, left: run.len() }
    }

    fn enter_tail(&mut self) {
        if let ([tail], 2..) = (self.run, self.left) {
            *self = tail.children();
        }
    }

    pub fn to_slice(&self) -> Cow<'a, [Expression]> {
        if self.run.len() == self.left { self.run.into() } else { self.clone().cloned().collect() }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = &'a Expression;

    #[inline]
    fn next(&mut self) -> Option<&'a Expression> {
        let (first, rest) = self.run.split_first()?;
        *self = Children { run: rest, left: self.left - 1 };
        self.enter_tail();
        Some(first)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Children<'_> {}

impl Operands {
    pub fn iter(&self) -> Children<'_> {
        Children { run: &self.list[self.start as usize..], left: self.count as usize }
    }
}

#[derive(Debug)]
struct Node {
    shape: Shape,
    size: usize,
    /// What the limit on sizes counts: the size, less what the powers of a repetition share.
    load: u32,
    hash: u32,
    depth: u32,
    /// The number of labels, with no sharing.
    width: u32,
}

/// An immutable tree, whose subtrees may be shared.
#[derive(Debug)]
pub struct Expression(Arc<Node>);

/// A weighted sum of expressions.
pub type Terms = Polynomial<Expression>;

/// A list hashes as a polynomial in this odd number, so a suffix's hash follows by a division.
const HASH_BASE: u32 = 0x2e62_a9c5;
const HASH_BASE_INVERSE: u32 = {
    let mut inverse = HASH_BASE;
    let mut step = 0;
    while step < 5 {
        inverse = inverse.wrapping_mul(2u32.wrapping_sub(HASH_BASE.wrapping_mul(inverse)));
        step += 1;
    }
    inverse
};

fn prepend_hash(first: &Expression, rest: u32) -> u32 {
    rest.wrapping_mul(HASH_BASE).wrapping_add(mix(first.0.hash.into()) as u32)
}

impl Expression {
    /// A node exactly as given; [`super::Algebra`] applies the identities.
    pub fn new(shape: Shape) -> Self {
        let above = |child: &Self, tag: u64| {
            (
                mix(u64::from(child.0.hash) ^ mix(tag)) as u32,
                child.size().saturating_add(1),
                child.depth() + 1,
            )
        };
        let (hash, size, depth) = match &shape {
            Shape::Zero => (0, 1, 1),
            Shape::One => (1, 1, 1),
            Shape::Atom(label) => (mix(hash_of(label)) as u32, label.len(), 1),
            Shape::Nary(operator, operands) => {
                let (front, behind) = match operands.iter() {
                    Children { run: [front @ .., tail], left } if left > front.len() + 1 => {
                        (front, (tail.0.hash, tail.size(), tail.depth()))
                    }
                    Children { run, .. } => {
                        let (last, front) = run.split_last().expect("there are operands");
                        (
                            front,
                            (
                                prepend_hash(last, hash_of(operator) as u32),
                                last.size(),
                                last.depth() + 1,
                            ),
                        )
                    }
                };
                front.iter().rfold(behind, |(hash, size, depth), e| {
                    (
                        prepend_hash(e, hash),
                        size.saturating_add(e.size()).saturating_add(1),
                        depth.max(e.depth() + 1),
                    )
                })
            }
            Shape::Unary(operator, child) => above(child, *operator as u64),
            Shape::LeftWeight(child, weight) => above(child, hash_of(&(0, weight))),
            Shape::RightWeight(child, weight) => above(child, hash_of(&(1, weight))),
            Shape::Named(child, name) => above(child, hash_of(name)),
        };
        let width = match &shape {
            Shape::Zero | Shape::One => 0,
            Shape::Atom(_) => 1,
            Shape::Nary(_, operands) => {
                operands.iter().run.iter().map(|e| e.0.width).fold(0, u32::saturating_add)
            }
            Shape::Unary(_, child)
            | Shape::LeftWeight(child, _)
            | Shape::RightWeight(child, _)
            | Shape::Named(child, _) => child.0.width,
        };
        let mut node =
            Expression(Arc::new(Node { shape, hash, size, load: 0, depth: depth as u32, width }));
        let saved = node
            .children()
            .run
            .iter()
            .map(|child| child.size() - child.load())
            .fold(0, usize::saturating_add);
        node.set_load(size.saturating_sub(saved));
        node
    }

    /// `\z`.
    pub fn zero() -> Self {
        Expression::new(Shape::Zero)
    }

    /// `\e`.
    pub fn one() -> Self {
        Expression::new(Shape::One)
    }

    /// The expression of one label, which may be empty.
    pub fn atom(label: Label) -> Self {
        Expression::new(if label.is_empty() { Shape::One } else { Shape::Atom(label) })
    }

    /// The operands as they are under `operator`; a single one stands alone. There must be one.
    pub fn nary(operator: Operator, mut operands: Vec<Self>) -> Self {
        if operands.len() == 1 {
            return operands.swap_remove(0);
        }
        let count = operands.len() as u32;
        Expression::new(Shape::Nary(operator, Operands { list: operands.into(), start: 0, count }))
    }

    /// The product of `factors`, of which there must be one, and of the factors of `tail`.
    pub fn prepend(mut factors: Vec<Self>, tail: &Self) -> Self {
        let count = (factors.len() + tail.operands_of(Operator::Product).len()) as u32;
        factors.push(tail.clone());
        Expression::new(Shape::Nary(
            Operator::Product,
            Operands { list: factors.into(), start: 0, count },
        ))
    }

    /// The first factor of a product and the product of the others, in constant time.
    pub fn split_product(&self) -> Option<(&Self, Self)> {
        let Shape::Nary(Operator::Product, factors) = self.shape() else { return None };
        let first = &factors.list[factors.start as usize];
        if let [_, rest] = factors.iter().run {
            return Some((first, rest.clone()));
        }
        let list = factors.list.clone();
        let start = factors.start + 1;
        let count = factors.count - 1;
        let shape = Shape::Nary(Operator::Product, Operands { list, start, count });
        let hash = self.0.hash.wrapping_sub(prepend_hash(first, 0)).wrapping_mul(HASH_BASE_INVERSE);
        Some((
            first,
            Expression(Arc::new(Node {
                shape,
                hash,
                size: self.size() - first.size() - 1,
                load: match self.as_shared_power() {
                    Some(_) => self.0.load,
                    None => u32::try_from(self.load() - first.load() - 1).unwrap_or(u32::MAX),
                },
                depth: self.0.depth,
                width: self.0.width - first.0.width,
            })),
        ))
    }

    /// The operands under `operator`, or this expression alone.
    pub fn operands_of(&self, operator: Operator) -> Children<'_> {
        match self.shape() {
            Shape::Nary(top, operands) if *top == operator => operands.iter(),
            _ => Children::of(std::slice::from_ref(self)),
        }
    }

    /// The operands, from the left.
    pub fn children(&self) -> Children<'_> {
        match self.shape() {
            Shape::Zero | Shape::One | Shape::Atom(_) => Children::of(&[]),
            Shape::Nary(_, operands) => operands.iter(),
            Shape::Unary(_, child)
            | Shape::LeftWeight(child, _)
            | Shape::RightWeight(child, _)
            | Shape::Named(child, _) => Children::of(std::slice::from_ref(child)),
        }
    }

    /// `(E, n)` for a power `E{n}` in a long repetition, whose copies count once in its load.
    pub fn as_shared_power(&self) -> Option<(&Self, usize)> {
        let Shape::Nary(Operator::Product, factors) = self.shape() else { return None };
        let first = &factors.list[factors.start as usize];
        (self.load() <= first.load() + 1).then_some((first, factors.count as usize))
    }

    /// That power, for a `count` of at least 2.
    pub fn shared_power(base: &Self, count: usize) -> Self {
        let mut power = Expression::nary(Operator::Product, vec![base.clone(); count]);
        power.set_load(base.load() + 1);
        power
    }

    /// The children, of which a shared power has one.
    pub fn distinct_children(&self) -> Children<'_> {
        self.as_shared_power()
            .map_or_else(|| self.children(), |(base, _)| Children::of(std::slice::from_ref(base)))
    }

    /// Every node, parents first, but for the copies in shared powers.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![Children::of(std::slice::from_ref(self))];
        std::iter::from_fn(move || {
            while pending.pop_if(|siblings| siblings.len() == 0).is_some() {}
            pending.last_mut()?.next().inspect(|node| pending.push(node.distinct_children()))
        })
    }

    /// The memory that this expression shares with no other, roughly in words.
    pub fn own_cost(&self, weight_cost: impl Fn(&Weight) -> usize) -> usize {
        let mut cost = 0;
        // A term may be a part of the expression that it was derived from, and then costs nothing.
        let mut pending = Vec::from_iter((Arc::strong_count(&self.0) == 1).then_some(self));
        while let Some(node) = pending.pop() {
            cost += match node.shape() {
                Shape::Nary(_, operands) if Arc::strong_count(&operands.list) > 1 => continue,
                Shape::LeftWeight(_, weight) | Shape::RightWeight(_, weight) => {
                    8 + 4 * weight_cost(weight)
                }
                _ => 8 + node.children().run.len(),
            };
            pending.extend(
                node.children().run.iter().filter(|child| Arc::strong_count(&child.0) == 1),
            );
        }
        cost
    }

    /// The number of edges on the longest branch.
    pub fn height(&self) -> usize {
        deep(|| self.distinct_children().map(|child| child.height() + 1).max().unwrap_or(0))
    }

    /// The deepest nesting of stars.
    pub fn star_height(&self) -> usize {
        let below =
            deep(|| self.distinct_children().map(Expression::star_height).max().unwrap_or(0));
        below + usize::from(matches!(self.shape(), Shape::Unary(Postfix::Star, _)))
    }

    /// Whether the top operator is not a sum, a product, a star or a weight.
    pub fn is_extended(&self) -> bool {
        match self.shape() {
            Shape::Nary(operator, _) => *operator > Operator::Product,
            Shape::Unary(operator, _) => *operator != Postfix::Star,
            _ => false,
        }
    }

    /// Whether the top operator is `|` or `@`.
    pub fn pairs_tapes(&self) -> bool {
        matches!(self.shape(), Shape::Nary(Operator::Tuple(_) | Operator::Composition, _))
    }

    /// Whether the top operator is `@` or a quotient, whose operands erase letters of each other.
    pub fn erases(&self) -> bool {
        matches!(self.shape(), Shape::Nary(Operator::LeftQuotient | Operator::Composition, _))
    }

    /// The operands of a tuple, each with its tapes; nothing for any other node.
    pub fn parts(&self) -> impl Iterator<Item = (&Self, std::ops::Range<usize>)> {
        let cuts = if let Shape::Nary(Operator::Tuple(cuts), _) = self.shape() { *cuts } else { 0 };
        let ends = (1..32).filter(move |end| cuts >> end & 1 == 1);
        self.children().zip(ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)))
    }

    /// The weights of all nodes.
    pub fn weights(&self) -> impl Iterator<Item = &Weight> {
        self.nodes().filter_map(|node| match node.shape() {
            Shape::LeftWeight(_, weight) | Shape::RightWeight(_, weight) => Some(weight),
            _ => None,
        })
    }

    /// The root, with its operands.
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The number of letters and binary or unary operators, with no sharing.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// The number of labels, with no sharing.
    pub fn width(&self) -> usize {
        self.0.width as usize
    }

    /// The size that counts towards the limit, in which a shared power is one copy.
    pub fn load(&self) -> usize {
        if self.0.load == u32::MAX { self.size() } else { self.0.load as usize }
    }

    /// Only for a node that is not shared yet.
    fn set_load(&mut self, load: usize) {
        let load = u32::try_from(load.min(self.size())).unwrap_or(u32::MAX);
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.load = load;
        }
    }

    /// An upper bound on the height of the tree.
    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    /// Whether this is `\z` itself.
    pub fn is_zero(&self) -> bool {
        matches!(self.shape(), Shape::Zero)
    }

    /// Whether this is `\e` itself.
    pub fn is_one(&self) -> bool {
        matches!(self.shape(), Shape::One)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.depth > 1 {
            let shape = std::mem::replace(&mut self.shape, Shape::Zero);
            deep(|| drop(shape));
        }
    }
}

impl Clone for Expression {
    fn clone(&self) -> Self {
        Expression(self.0.clone())
    }
}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash.hash(state);
    }
}

impl Ord for Expression {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        let rank = |e: &Self| (e.size(), e.pairs_tapes());
        rank(self).cmp(&rank(other)).then_with(|| deep(|| self.shape().cmp(other.shape())))
    }
}

impl Ord for Operands {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut mine = self.iter();
        let mut theirs = other.iter();
        let mut order = self.count.cmp(&other.count);
        while order.is_eq() && mine.len() > 0 && !std::ptr::eq(mine.run, theirs.run) {
            order = mine.next().cmp(&theirs.next());
        }
        order
    }
}

macro_rules! order_from_cmp {
    ($($name:ident),*) => {$(
        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $name {}
    )*};
}

order_from_cmp!(Expression, Operands);
