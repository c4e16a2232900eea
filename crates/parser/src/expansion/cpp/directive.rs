//! Lines that start with `#`.

use std::ops::Range;

use super::cursor::{COMMENT, split_name};
use super::expand::Expander;
use super::{Fault, Preprocessor, Reading, condition, count_lines};
use crate::expansion::loader::Request;
use crate::{IncludeKind, TextSpan};

/// An `#if` whose `#endif` is still to come.
pub(super) struct Conditional {
    pub line: Range<usize>,
    branch: Branch,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// None has been taken yet.
    Awaited,
    /// One was taken before, or the whole conditional is in inactive text.
    Over,
}

impl Conditional {
    pub(super) fn is_active(&self) -> bool {
        self.branch == Branch::Taken
    }
}

struct Directive<'a> {
    name: &'a [u8],
    operand: &'a [u8],
    /// In its file, without the line end.
    place: Range<usize>,
}

impl Preprocessor<'_, '_> {
    pub(super) fn directive(&mut self, file: &mut Reading) {
        let start = file.cursor.at;
        let line = file.cursor.logical_line();
        let whole = start..file.cursor.at;
        let place = start..start + file.cursor.text[whole.clone()].trim_ascii_end().len();
        let (name, operand) = split_name(line[1..].trim_ascii_start());
        let directive = Directive { name, operand: operand.trim_ascii(), place: place.clone() };
        file.site.offset = start;

        let is_marker = name == b"line"
            || name.is_empty() && directive.operand.first().is_some_and(u8::is_ascii_digit);
        let outcome = if is_marker && file.is_active() {
            self.line_marker(file, &directive, whole)
        } else {
            self.blank(file, whole);
            self.obey(file, &directive)
        };
        if let Err(fault) = outcome {
            self.report(file.index, place, fault);
        }
    }

    fn obey(&mut self, file: &mut Reading, directive: &Directive) -> Result<(), Fault> {
        let shown = |text| String::from_utf8_lossy(text).replace(char::from(COMMENT), " ");
        match directive.name {
            b"if" | b"ifdef" | b"ifndef" => {
                let branch = if file.is_active() { Branch::Awaited } else { Branch::Over };
                let line = directive.place.clone();
                file.conditionals.push(Conditional { line, branch, has_else: false });
                self.next_branch(file, directive)
            }
            b"elif" | b"else" => self.next_branch(file, directive),
            b"endif" => file.conditionals.pop().map(drop).ok_or("`#endif` has no `#if`".into()),
            _ if !file.is_active() => Ok(()),
            b"define" => self.macros.define(directive.operand),
            b"undef" => macro_name(directive).map(|name| self.macros.undefine(name)),
            b"include" | b"include_next" => self.include(file, directive),
            b"error" => Err(Fault::Invalid(format!("#error {}", shown(directive.operand)))),
            b"pragma" if directive.operand == b"once" => {
                self.included_once.push(file.index);
                Ok(())
            }
            b"pragma" | b"warning" | b"ident" | b"sccs" => Ok(()),
            b"" if directive.operand.is_empty() => Ok(()),
            b"" => Err("this is not a cpp directive".into()),
            name => Err(Fault::Invalid(format!("`#{}` is not a cpp directive", shown(name)))),
        }
    }

    fn next_branch(&mut self, file: &mut Reading, directive: &Directive) -> Result<(), Fault> {
        let misplaced = |why: &str| {
            Fault::Invalid(format!("`#{}` {why}", String::from_utf8_lossy(directive.name)))
        };
        let mut open = file.conditionals.pop().ok_or_else(|| misplaced("has no `#if`"))?;
        let holds = match open.branch {
            _ if open.has_else => Err(misplaced("follows `#else`")),
            Branch::Awaited => self.test(file, directive),
            Branch::Taken | Branch::Over => Ok(false),
        };
        open.has_else |= directive.name == b"else";
        open.branch = match (open.branch, &holds) {
            (_, Ok(true)) => Branch::Taken,
            (Branch::Awaited, _) => Branch::Awaited,
            _ => Branch::Over,
        };
        file.conditionals.push(open);
        holds.map(drop)
    }

    fn test(&mut self, file: &Reading, directive: &Directive) -> Result<bool, Fault> {
        match directive.name {
            b"else" => Ok(true),
            b"ifdef" | b"ifndef" => {
                let name = macro_name(directive)?;
                self.report_unsettled(file.index, &directive.place, vec![name.to_vec()]);
                Ok(self.macros.get(name).is_some() == (directive.name == b"ifdef"))
            }
            _ => condition::holds(&self.expanded(file, directive)?),
        }
    }

    /// The operand, with its macros expanded.
    fn expanded(&mut self, file: &Reading, directive: &Directive) -> Result<Vec<u8>, Fault> {
        let mut expander = Expander::new(&self.macros, &file.site, &mut self.budget);
        let operand = expander.expand_operand(directive.operand);
        let unsettled = expander.unsettled;
        self.report_unsettled(file.index, &directive.place, unsettled);
        operand
    }

    fn include(&mut self, file: &Reading, directive: &Directive) -> Result<(), Fault> {
        let operand = match directive.operand {
            [b'"' | b'<', ..] => directive.operand.to_vec(),
            _ => self.expanded(file, directive)?,
        };
        let (name, kind) = match operand.trim_ascii() {
            [b'"', rest @ ..] => (before(b'"', rest), IncludeKind::Quoted),
            [b'<', rest @ ..] => (before(b'>', rest), IncludeKind::Angled),
            _ => (None, IncludeKind::Quoted),
        };
        let name = name.ok_or("`#include` needs a file name, as \"name\" or <name>")?;
        let span = TextSpan::new(directive.place.clone());
        let request =
            Request { name, kind, from: file.index, span, depth: file.depth, optional: false };
        if let Some(included) = self.loader.open(&request)
            && !self.included_once.contains(&included)
        {
            self.file(included, file.depth + 1);
            self.output.end_line();
        }
        Ok(())
    }

    /// Keeps `# 12 "name"`, and turns `#line` into that form.
    fn line_marker(
        &mut self,
        file: &mut Reading,
        directive: &Directive,
        whole: Range<usize>,
    ) -> Result<(), Fault> {
        let operand = self.expanded(file, directive).unwrap_or_default();
        let digits = operand.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let Ok(line) = String::from_utf8_lossy(&operand[..digits]).parse() else {
            self.blank(file, whole);
            return Err("a line marker needs a line number".into());
        };
        let rest = operand[digits..].trim_ascii_start();
        let name = rest.strip_prefix(b"\"").and_then(|name| before(b'"', name));
        let name = name.map(|name| &rest[..name.len() + 2]);
        file.site.mark(whole.end, line, name);

        let lines = count_lines(&file.cursor.text[whole.clone()]);
        if directive.name.is_empty() && lines <= 1 {
            self.output.copy(file.index, file.cursor.text, whole);
        } else {
            let mut marker = b"\n".repeat(lines.saturating_sub(1));
            marker.extend([format!("# {line} ").as_bytes(), name.unwrap_or_default()].concat());
            self.output.replace(file.index, whole, marker.trim_ascii_end());
            self.output.end_line();
        }
        Ok(())
    }
}

fn macro_name<'a>(directive: &Directive<'a>) -> Result<&'a [u8], Fault> {
    match split_name(directive.operand).0 {
        b"" => Err("this directive needs the name of a macro".into()),
        name => Ok(name),
    }
}

fn before(delimiter: u8, text: &[u8]) -> Option<&[u8]> {
    memchr::memchr(delimiter, text).map(|end| &text[..end])
}
