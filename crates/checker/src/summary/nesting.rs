//! Reads JSON that nests more deeply than `serde_json` allows by default, as nested scopes do.

use serde::de::{DeserializeOwned, Error};

/// A scope takes three levels, and the parser follows 2,000 nested ones.
const MAX_DEPTH: usize = 10_000;

/// Measures the depth only after a failure, so that an ordinary summary is read in one pass.
pub(super) fn read<T: DeserializeOwned>(json: &[u8]) -> serde_json::Result<T> {
    let text = std::str::from_utf8(json).map_err(Error::custom)?;
    serde_json::from_str(text).or_else(|_| read_deep(json))
}

fn read_deep<T: DeserializeOwned>(json: &[u8]) -> serde_json::Result<T> {
    if depth(json) > MAX_DEPTH {
        return Err(Error::custom("it nests too deeply"));
    }
    let mut reader = serde_json::Deserializer::from_slice(json);
    reader.disable_recursion_limit();
    let value = T::deserialize(&mut reader)?;
    reader.end().map(|()| value)
}

fn depth(json: &[u8]) -> usize {
    let (mut open, mut deepest, mut in_string) = (0_usize, 0, false);
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn nested(levels: usize) -> serde_json::Result<Value> {
        read(["[".repeat(levels), "]".repeat(levels)].concat().as_bytes())
    }

    #[test]
    fn reads_past_the_default_limit_and_stops_at_its_own() {
        assert!(nested(200).is_ok());
        assert!(nested(MAX_DEPTH + 1).is_err());
    }

    #[test]
    fn brackets_in_strings_do_not_count() {
        assert_eq!(depth(br#"[{"a\"[[":1}]"#), 2);
    }
}
