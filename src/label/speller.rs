//! Literal texts as words, and words as texts. A text has no escape and no bar: its letters are found
//! by longest match, from the left, as the lookup tools of HFST and foma do.

use rustc_hash::FxHashMap;

use super::{Alphabet, Label, Letter};

/// The symbol of a character that the alphabet does not name.
pub const UNNAMED: u32 = u32::MAX;

/// One letter of a text.
#[derive(Clone, Copy)]
pub struct Token {
    /// Its rank in the alphabet, or [`UNNAMED`].
    pub symbol: u32,
    /// Where its first character starts, in bytes.
    pub offset: usize,
}

/// A node of the prefix tree of the letters.
#[derive(Clone, Copy)]
struct Node {
    id: u32,
    symbol: u32,
    has_children: bool,
}

/// Cuts texts into the letters of one alphabet.
pub struct Speller {
    letters: Vec<Letter>,
    /// By the id of a node, of which the root's is 0, and a character.
    children: FxHashMap<(u32, char), Node>,
    has_bytes: bool,
    has_words: bool,
}

impl Letter {
    /// Whether it is a name such as `<pl>`, `+Pl` or `[X]`, which stands among characters.
    pub fn is_tag(&self) -> bool {
        matches!(self, Letter::Name(name) if name.starts_with(['<', '+', '[']))
    }
}

/// The UTF-8 of a text, or of what was meant for one: the letters of a tape of bytes may spell anything.
pub type Spelling = Vec<u8>;

/// Appends `letter` to a text. A letter that could be any other is U+FFFD, the replacement character.
#[inline]
pub fn spell_letter(text: &mut Spelling, letter: &Letter, is_spaced: bool) {
    if is_spaced && !text.is_empty() {
        text.push(b' ');
    }
    match letter {
        Letter::Char(c) if c.is_ascii() => text.push(*c as u8),
        Letter::Char(c) => text.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        Letter::Name(name) => text.extend(name.bytes()),
        Letter::Byte(byte) => text.push(*byte),
        Letter::Other | Letter::Unknown => text.extend("\u{fffd}".bytes()),
        Letter::Tuple(_) | Letter::Empty => {}
    }
}

impl Label {
    /// The text of a word of one tape.
    pub fn spelling(&self, is_spaced: bool) -> Spelling {
        let mut text = Vec::with_capacity(self.len());
        for letter in &self.0 {
            spell_letter(&mut text, letter, is_spaced);
        }
        text
    }

    /// The same word of one tape, where the bytes that spell a character are that character.
    #[must_use]
    pub fn decoded(&self) -> Label {
        let byte =
            |letter: &Letter| if let Letter::Byte(byte) = letter { Some(*byte) } else { None };
        let mut letters = Vec::new();
        for run in self.0.chunk_by(|a, b| byte(a).is_some() && byte(b).is_some()) {
            let Some(bytes) = run.iter().map(byte).collect::<Option<Vec<u8>>>() else {
                letters.extend_from_slice(run);
                continue;
            };
            for chunk in bytes.utf8_chunks() {
                letters.extend(chunk.valid().chars().map(Letter::Char));
                letters.extend(chunk.invalid().iter().copied().map(Letter::Byte));
            }
        }
        Label(letters.into())
    }

    /// The same word, with the bytes of each character on those of the tapes that `hold_bytes`.
    #[must_use]
    pub fn encoded(&self, hold_bytes: &[bool]) -> Label {
        let column = |(tape, &holds_bytes): (usize, &bool)| {
            let mut letters = Vec::new();
            for letter in self.tape(tape) {
                match letter {
                    Letter::Char(c) if holds_bytes => {
                        letters.extend(c.encode_utf8(&mut [0; 4]).bytes().map(Letter::byte))
                    }
                    _ => letters.push(letter.clone()),
                }
            }
            letters
        };
        Label::from_tapes(hold_bytes.iter().enumerate().map(column).collect())
    }
}

impl Speller {
    /// Cost: the total length of the letters.
    pub fn new(alphabet: &Alphabet) -> Speller {
        let letters = Vec::from_iter(alphabet.symbols().iter().cloned());
        let mut children = FxHashMap::<(u32, char), Node>::default();
        let has_words = alphabet.has_words();
        for (letter, rank) in letters
            .iter()
            .zip(0..)
            .filter(|(letter, _)| !(has_words && **letter == Letter::Char(' ')))
        {
            let (Letter::Char(_) | Letter::Name(_)) = letter else { continue };
            let text = letter.raw();
            let mut parent = 0;
            for (offset, character) in text.char_indices() {
                let new =
                    Node { id: children.len() as u32 + 1, symbol: UNNAMED, has_children: false };
                let node = children.entry((parent, character)).or_insert(new);
                if offset + character.len_utf8() == text.len() {
                    node.symbol = rank;
                } else {
                    node.has_children = true;
                }
                parent = node.id;
            }
        }
        Speller { letters, children, has_bytes: alphabet.has_bytes(), has_words }
    }

    /// The rank of `letter` in the alphabet, or [`UNNAMED`].
    pub fn symbol_of(&self, letter: &Letter) -> u32 {
        self.letters.binary_search(letter).map_or(UNNAMED, |rank| rank as u32)
    }

    /// The longest letter that starts `text`, and its length in bytes.
    #[inline]
    fn longest(&self, text: &str) -> Option<(u32, usize)> {
        let mut longest = None;
        let mut parent = 0;
        for (offset, character) in text.char_indices() {
            let Some(node) = self.children.get(&(parent, character)) else { break };
            if node.symbol != UNNAMED {
                longest = Some((node.symbol, offset + character.len_utf8()));
            }
            if !node.has_children {
                break;
            }
            parent = node.id;
        }
        longest
    }

    /// Replaces `tokens` with those of `text`.
    pub fn read(&self, text: &str, tokens: &mut Vec<Token>) {
        tokens.clear();
        // An unknown word must not pass for two known ones.
        let are_whole = self.has_words;
        let mut offset = 0;
        while let Some(character) = text[offset..].chars().next() {
            let ends_word = |length: usize| {
                text[offset + length..].chars().next().is_none_or(char::is_whitespace)
            };
            if let Some((symbol, length)) =
                self.longest(&text[offset..]).filter(|found| !are_whole || ends_word(found.1))
            {
                tokens.push(Token { symbol, offset });
                offset += length;
                continue;
            }
            if are_whole && !character.is_whitespace() {
                tokens.push(Token { symbol: UNNAMED, offset });
                offset += text[offset..].find(char::is_whitespace).unwrap_or(text.len() - offset);
                continue;
            }
            if self.has_bytes && !character.is_ascii() {
                let token = |byte| Token { symbol: self.symbol_of(&Letter::Byte(byte)), offset };
                tokens.extend(character.encode_utf8(&mut [0; 4]).bytes().map(token));
            } else if !(self.has_words && character.is_whitespace()) {
                tokens.push(Token { symbol: UNNAMED, offset });
            }
            offset += character.len_utf8();
        }
    }

    /// The letter of a token of `text`.
    pub fn letter(&self, token: Token, text: &str) -> Letter {
        let rest = &text[token.offset..];
        match self.letters.get(token.symbol as usize) {
            Some(letter) => letter.clone(),
            None if self.has_words => {
                Letter::symbol(rest.split(char::is_whitespace).next().unwrap_or(rest))
            }
            None => rest.chars().next().map_or(Letter::Empty, Letter::Char),
        }
    }

    /// The word that `text` spells, with any letters that the alphabet lacks.
    pub fn word(&self, text: &str) -> Label {
        let mut tokens = Vec::new();
        self.read(text, &mut tokens);
        Label(tokens.into_iter().map(|token| self.letter(token, text)).collect())
    }
}
