//! Ways to damage a summary, most of which leave it readable.

use fastrand::Rng;
use serde_json::Value;
use xxhash_rust::xxh64::xxh64;

use super::text::{Damage, pick};

const NUMBERS: &[i64] = &[0, 1, 2, 3, 7, -1, 255, 0x7fff_ffff, 0xffff_ffff, i64::MAX, i64::MIN];
const STRINGS: &[&str] = &["", "0", "1/0", "0/1", "-1", "1e999999999", "a b'\n", "é", "%", "@"];

pub(super) fn damage(summary: &mut Vec<u8>, random: &mut Rng) {
    let Some(line_end) = summary.iter().position(|&byte| byte == b'\n') else { return };
    let mut json = summary[line_end..].trim_ascii().to_vec();
    match (random.usize(..20), serde_json::from_slice(&json)) {
        (0, _) => return Damage { text: summary, random }.bytes(),
        (1, _) | (_, Err(_)) => Damage { text: &mut json, random }.bytes(),
        (_, Ok(mut tree)) => {
            damage_tree(&mut tree, random);
            json = tree.to_string().into_bytes();
        }
    }
    // With the old checksum, the reader would look no further.
    let checksum_start = summary[..line_end].iter().rposition(|&byte| byte == b' ');
    summary.truncate(checksum_start.unwrap_or(0));
    summary.extend(format!(" {:016x}\n", xxh64(json.trim_ascii(), 0)).bytes().chain(json));
}

fn damage_tree(tree: &mut Value, random: &mut Rng) {
    let mut pointers = Vec::new();
    collect_pointers(tree, String::new(), &mut pointers);
    let chosen = pick(random, &pointers);
    // A value from under the same key is likely to have the right type.
    let has_same_key = |other: &&String| last_key(other) == last_key(chosen);
    let peers: Vec<&String> = pointers.iter().filter(has_same_key).collect();
    let peer = tree.pointer(pick(random, &peers).as_str()).cloned().unwrap_or_default();
    let Some(value) = tree.pointer_mut(chosen) else { return };
    match value {
        _ if random.bool() && peer != *value => *value = peer,
        Value::Null => *value = peer,
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(_) => *value = (*pick(random, NUMBERS)).into(),
        Value::String(_) => *value = (*pick(random, STRINGS)).into(),
        Value::Object(members) => members.retain(|_, _| random.usize(..4) > 0),
        Value::Array(items) => match random.usize(..3) {
            0 => items.retain(|_| random.bool()),
            1 => items.extend(items.clone()),
            _ => random.shuffle(items),
        },
    }
}

fn last_key(pointer: &str) -> Option<&str> {
    pointer.rsplit('/').find(|step| step.parse::<usize>().is_err())
}

fn collect_pointers(value: &Value, pointer: String, all: &mut Vec<String>) {
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        collect_pointers(item, format!("{pointer}/{index}"), all);
    }
    for (key, member) in value.as_object().into_iter().flatten() {
        collect_pointers(member, format!("{pointer}/{key}"), all);
    }
    all.push(pointer);
}
