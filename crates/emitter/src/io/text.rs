//! Source bytes as strings. Each byte is one `char`, so any encoding survives `format!`.

pub(super) fn decode(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub(super) fn encode(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()
}

/// A character literal with this value.
pub(super) fn literal(value: &str) -> String {
    format!("'{}'", value.replace('\'', "''"))
}

/// A literal for a message, which no compiler option or source form can read in another way.
pub(super) fn message(text: &str) -> String {
    let plain = |c: char| match c {
        '\\' => '/',
        c if c.is_control() && c.is_ascii() => '?',
        c => c,
    };
    literal(&text.chars().map(plain).collect::<String>())
}

/// The identifiers of a line of Fortran, apart from components and those in strings and comments.
pub(super) fn identifiers(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next().filter(|&c| c != '!')?;
            let tail = &rest[first.len_utf8()..];
            let end = match first {
                '\'' | '"' => tail.find(first).map_or(tail.len(), |at| at + 1),
                c if is_name_character(c) || c == '%' => {
                    tail.find(|c| !is_name_character(c)).unwrap_or(tail.len())
                }
                _ => 0,
            };
            let (token, after) = rest.split_at(first.len_utf8() + end);
            rest = after;
            if first.is_ascii_alphabetic() {
                return Some(token);
            }
            // The kind of a literal, as in `10_int64`.
            if let Some((_, kind)) = token.split_once('_').filter(|_| first.is_ascii_digit()) {
                return Some(kind);
            }
        }
    })
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(encode(&decode(&bytes)), bytes);
    }

    #[test]
    fn a_message_stays_text() {
        assert_eq!(message("it's\n\\x"), "'it''s?/x'");
    }

    #[test]
    fn identifiers_skip_components_strings_and_comments() {
        let line = "call f(io%size, 'a ! b', 1.0_wide, g) ! h";
        assert_eq!(identifiers(line).collect::<Vec<_>>(), ["call", "f", "io", "wide", "g"]);
    }
}
