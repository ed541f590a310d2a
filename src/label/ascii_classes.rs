//! The classes of a regular expression, such as `\w`, of which an open alphabet took in only the letters of ASCII.
//!
//! The expression is right on the letters that its alphabet had then. The tape remembers the classes, so that it can
//! warn when it meets another letter that `re` may have matched.

/// Each has a letter for its name: that of its escape, or `i` for the other cases of a letter.
const NAMES: [char; 4] = ['d', 'i', 's', 'w'];

/// A set of classes, as bits in the order of their names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AsciiClasses(u8);

impl AsciiClasses {
    /// Those whose names are in `text`.
    pub fn named_in(text: &str) -> AsciiClasses {
        let bit = |(name, place): (char, u8)| u8::from(text.contains(name)) << place;
        AsciiClasses(NAMES.into_iter().zip(0..).map(bit).sum())
    }

    /// Their names.
    pub fn names(self) -> impl Iterator<Item = char> {
        NAMES.into_iter().zip(0..).filter(move |(_, place)| self.0 >> place & 1 == 1).map(|x| x.0)
    }

    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those of both.
    #[must_use]
    pub fn or(self, other: AsciiClasses) -> AsciiClasses {
        AsciiClasses(self.0 | other.0)
    }
}
