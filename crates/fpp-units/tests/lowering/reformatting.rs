//! Letter case, continuation points, line ends and source form never change a verdict or a result.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::Sandbox;
use crate::{CALL, INLINE, fixtures, flags};

/// A statement or comment on one line, with the lines of the fixture that it came from.
struct Item {
    code: String,
    comment: String,
    lines: std::ops::RangeInclusive<usize>,
}

impl Item {
    /// In fixed form, the faulty `unit mm = 1000*m` is an assignment to `unitmm`.
    fn needs_its_blanks(&self) -> bool {
        let code = self.code.trim_start().to_lowercase();
        let rest = code.strip_prefix("unit ").map(str::trim_start);
        rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic) && rest.contains('='))
    }
}

/// `None` for a source with cpp, sentinels or other than ASCII, whose lines and bytes count.
fn items(source: &str) -> Option<Vec<Item>> {
    let mut items: Vec<Item> = Vec::new();
    let (mut is_continued, mut quote) = (false, None);
    for (line, number) in source.lines().zip(1..) {
        let text = line.trim_start();
        if line.starts_with('#') || text.starts_with("!$") || !line.is_ascii() {
            return None;
        }
        let text = text.strip_prefix('&').unwrap_or(line);
        let (code, comment) = text.split_at(
            text.find(|letter| track(&mut quote, letter) && letter == '!').unwrap_or(text.len()),
        );
        if !is_continued {
            items.push(Item {
                code: String::new(),
                comment: String::new(),
                lines: number..=number,
            });
        }
        let item = items.last_mut()?;
        item.comment += if comment.starts_with("!~") { "" } else { comment };
        if !code.trim().is_empty() {
            let start = code.trim_end().strip_suffix('&');
            (item.lines, is_continued) = (*item.lines.start()..=number, start.is_some());
            item.code += start.unwrap_or(code.trim_end());
        }
    }
    Some(items)
}

/// Follows the quotes of a statement, and tells whether `letter` is outside them.
fn track(quote: &mut Option<char>, letter: char) -> bool {
    let was_outside = quote.is_none();
    match *quote {
        None if matches!(letter, '\'' | '"') => *quote = Some(letter),
        Some(open) if open == letter => *quote = None,
        _ => {}
    }
    was_outside && quote.is_none()
}

struct Style {
    rng: Rng,
    is_fixed: bool,
    ending: &'static str,
    /// Names keep the case of their definitions in output and in messages.
    changes_case: bool,
}

impl Style {
    fn lines(&mut self, item: &Item) -> Vec<String> {
        let code = item.code.trim();
        let mut lines = Vec::new();
        if !code.is_empty() {
            lines = if self.is_fixed { self.fixed(code) } else { self.free(code) };
        }
        match lines.last_mut() {
            Some(last) if self.is_fixed && !item.comment.is_empty() => {
                *last = format!("{}\n     &{}", last, item.comment)
            }
            Some(last) => *last += &item.comment,
            None => lines.push(item.comment.clone()),
        }
        lines.iter().flat_map(|line| line.split('\n')).map(str::to_owned).collect()
    }

    /// Each letter, and whether it is outside the literals.
    fn letters(&mut self, code: &str) -> Vec<(char, bool)> {
        let mut quote = None;
        let letter = |letter: char| match track(&mut quote, letter) {
            true if self.changes_case && self.rng.bool() => (letter.to_ascii_uppercase(), true),
            is_code => (letter, is_code),
        };
        code.chars().map(letter).collect()
    }

    fn free(&mut self, code: &str) -> Vec<String> {
        let mut lines = vec![String::new()];
        let mut line = String::new();
        for (letter, is_code) in self.letters(code) {
            if line.trim().len() > 1 && (line.len() > 120 || self.rng.usize(..12) == 0) {
                let comment =
                    if is_code && self.rng.usize(..4) == 0 { " ! isn't & code" } else { "" };
                let comment =
                    if line.ends_with(['\'', '"']) || line.len() > 100 { "" } else { comment };
                lines.push(
                    std::mem::replace(&mut line, " ".repeat(self.rng.usize(..4)) + "&")
                        + "&"
                        + comment,
                );
            }
            line.push(letter);
        }
        lines.push(line);
        lines.split_off(1)
    }

    fn fixed(&mut self, code: &str) -> Vec<String> {
        let (label, code) =
            code.split_at(code.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(0));
        let (mut lines, mut line) = (Vec::new(), format!("{label:5} "));
        let mut is_in_literal = false;
        for (letter, is_code) in self.letters(code.trim_start()) {
            // gfortran takes no continuation line straight after a semicolon.
            let may_break = !is_in_literal && line.len() > 9 && !line.trim_end().ends_with(';');
            if line.len() == 72 || (may_break && self.rng.usize(..25) == 0) {
                let number =
                    if self.rng.bool() { format!("{line:72}SEQ'{:04}", lines.len()) } else { line };
                lines.push(number);
                line = format!("     {}", ['&', '1', '*', '!', ';'][self.rng.usize(..5)]);
            }
            is_in_literal = !is_code;
            match letter {
                ' ' if is_code && self.rng.bool() => {}
                _ if is_code && line.len() < 70 && self.rng.usize(..15) == 0 => {
                    line.extend([letter, ' '])
                }
                _ => line.push(letter),
            }
        }
        lines.push(line);
        lines
    }
}

/// Each diagnostic as the index of its statement, its severity and its code.
fn verdict(
    sandbox: &Sandbox,
    name: &str,
    options: &[&str],
    item_at: impl Fn(usize) -> Option<usize>,
) -> BTreeSet<(Option<usize>, String)> {
    let outcome =
        sandbox.run(&[&["fpp-units", "check", "--message-format=json", name], options].concat());
    let reports = outcome
        .stdout
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let finding = |report: serde_json::Value| {
        (
            item_at(report["line"].as_u64().unwrap_or(0) as usize),
            format!("{} {}", report["severity"], report["code"]),
        )
    };
    reports.map(finding).collect()
}

/// Checks two reformattings of each fixture, one in each form, and gives each to `then`.
/// `FPP_UNITS_SEED` picks other ones.
fn reformat(folders: &[&str], then: impl Fn(&Sandbox, &str, &str, u64)) {
    let first_seed =
        std::env::var("FPP_UNITS_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(0);
    let cases = fixtures(folders)
        .into_iter()
        .filter(|(name, source)| name.ends_with(".f90") && !source.contains("! Layout matters"));
    for ((name, source), seed) in cases.zip(first_seed..) {
        let Some(items) = items(&source) else { continue };
        let sandbox = Sandbox::new();
        sandbox.write(&name, &source);
        let options = flags(&source);
        let expected = verdict(&sandbox, &name, &options, |line| {
            items.iter().position(|item| item.lines.contains(&line))
        });
        for (is_fixed, copy) in [(false, "copy.f90"), (true, "copy.f")] {
            if is_fixed && items.iter().any(Item::needs_its_blanks) {
                continue;
            }
            let mut rng = Rng::with_seed(seed);
            let mut style = Style {
                ending: if rng.bool() { "\r\n" } else { "\n" },
                rng,
                is_fixed,
                changes_case: !source.contains("!= "),
            };
            let lines: Vec<(usize, String)> = items
                .iter()
                .enumerate()
                .flat_map(|(index, item)| {
                    style.lines(item).into_iter().map(move |line| (index, line))
                })
                .collect();
            let text: String =
                lines.iter().map(|(_, line)| format!("{line}{}", style.ending)).collect();
            sandbox.write(copy, &text);
            let found =
                verdict(&sandbox, copy, &options, |line| Some(lines.get(line.checked_sub(1)?)?.0));
            assert_eq!(found, expected, "{name}, seed {seed}:\n{text}");
            then(&sandbox, &source, copy, seed + u64::from(is_fixed));
        }
    }
}

#[test]
fn reformatting_never_changes_a_verdict() {
    reformat(&["checking", "lowering"], |_, _, _, _| ());
}

#[test]
fn reformatted_programs_still_run() {
    reformat(&["lowering"], |sandbox, source, copy, seed| {
        if source.contains("!run:") {
            let lowering = if seed % 2 == 0 { INLINE } else { CALL };
            let outcome =
                sandbox.run(&[&["fpp-units", "run", copy, lowering], &*flags(source)].concat());
            let is_ok = outcome.stdout.split_whitespace().last() == Some("ok");
            assert!(is_ok, "{lowering}:\n{}\n{}", sandbox.text(copy), outcome.text());
        }
    });
}
