//! Character references, as in XML and in Graphviz's labels.

const XML: [(&str, char); 5] =
    [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')];
/// The names of HTML's Greek letters, from U+03B1 on.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
                     omicron pi rho sigmaf sigma tau upsilon phi chi psi omega";

fn character(name: &str, is_html: bool) -> Option<char> {
    let code = match name.strip_prefix('#') {
        Some(hex) if hex.starts_with(['x', 'X']) => u32::from_str_radix(&hex[1..], 16).ok(),
        Some(decimal) => decimal.parse().ok(),
        None if is_html && name == "nbsp" => Some(0xa0),
        None => GREEK.split(' ').zip(0x3b1..).find(|x| is_html && x.0 == name).map(|x| x.1),
    };
    code.and_then(char::from_u32).or_else(|| XML.iter().find(|x| x.0 == name).map(|x| x.1))
}

/// `text` with its references replaced, and whether all were known. Others stay as they are.
pub(super) fn decoded(text: &str, is_html: bool) -> (String, bool) {
    let mut parts = text.split('&');
    let mut out = parts.next().unwrap_or("").to_owned();
    let mut are_known = true;
    for part in parts {
        let found =
            part.split_once(';').and_then(|(name, rest)| Some((character(name, is_html)?, rest)));
        let (c, rest) = found.unwrap_or(('&', part));
        are_known &= found.is_some();
        out.push(c);
        out.push_str(rest);
    }
    (out, are_known)
}

/// `text` for an element or an attribute of XML.
pub(super) fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match XML.iter().find(|x| x.1 == c) {
            Some((name, _)) => out.extend(["&", name, ";"]),
            None if crate::text::is_invisible(c) => out.push_str(&format!("&#{};", c as u32)),
            None => out.push(c),
        }
    }
    out
}
