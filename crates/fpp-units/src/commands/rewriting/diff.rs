//! Changes as a unified diff that `patch -p0` applies, whatever their encoding and line ends.

use fpp_units_rewriter::Change;
use similar::{
    Algorithm, ChangeTag, capture_diff_slices, group_diff_ops, udiff::UnifiedHunkHeader,
};

const CONTEXT_LINES: usize = 3;

pub(super) fn unified(changes: &[Change]) -> Vec<u8> {
    let mut diff = Vec::new();
    for Change { path, old, new, .. } in changes {
        let name = path.as_os_str().as_encoded_bytes();
        // A tab tells `patch` where a name with blanks ends.
        let end: &[u8] = if name.contains(&b' ') { b"\t\n" } else { b"\n" };
        let old_name = if old.is_some() { name } else { b"/dev/null" };
        diff.extend([b"--- ", old_name, end, b"+++ ", name, end].concat());
        add_hunks(&mut diff, old.as_ref().map_or(&[], |old| old.bytes()), new.bytes());
    }
    diff
}

fn add_hunks(diff: &mut Vec<u8>, old: &[u8], new: &[u8]) {
    let [old, new] =
        [old, new].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Patience, &old, &new), CONTEXT_LINES)
    {
        diff.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for line in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            diff.push(match line.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            diff.extend(line.value());
            if !line.value().ends_with(b"\n") {
                diff.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
}
