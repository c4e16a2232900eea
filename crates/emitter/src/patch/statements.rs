//! Edits that add, remove or replace whole statements.

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Label, StatementKind, StmtId};

use super::{Effect, Patch, Side, governor_of};
use crate::layout::{Layout, write_free_text};
use crate::names::{short_hash, shortened};

impl Patch<'_> {
    /// Removes a statement that nothing branches to, with its label.
    pub fn erase_statement(&mut self, statement: StmtId) {
        self.blank(statement, self.file.tree[statement].span);
        self.unlabel(statement);
    }

    /// Puts a specification statement before another. Leading blanks indent it further.
    pub fn insert_before(&mut self, statement: StmtId, text: impl AsRef<[u8]>) {
        self.insert(statement, Side::Before, false, text.as_ref());
    }

    /// Puts a specification statement after another. Leading blanks indent it further.
    pub fn insert_after(&mut self, statement: StmtId, text: impl AsRef<[u8]>) {
        self.insert(statement, Side::After, false, text.as_ref());
    }

    /// Puts a comment above the line on which a statement starts. `text` follows the `!`.
    pub fn comment(&mut self, statement: StmtId, text: impl AsRef<[u8]>) {
        self.edits.add(statement, self.file.tree[statement].span, Effect::Comment, text.as_ref());
    }

    /// As [`Patch::comment`], but the line is broken before the statement.
    pub fn comment_directly(&mut self, statement: StmtId, text: impl AsRef<[u8]>) {
        self.insert_before(statement, [b"!", text.as_ref()].concat());
    }

    pub(crate) fn insert(&mut self, statement: StmtId, side: Side, conditional: bool, text: &[u8]) {
        let effect = Effect::Statement { side, conditional };
        self.edits.add(statement, self.file.tree[statement].span, effect, text);
    }

    /// Replaces a statement, or the action of a one-line IF, by one or more.
    ///
    /// Branches to its label and loops that end at it go on working. A text may start with a
    /// label of its own, or with blanks that indent it.
    pub fn replace_statement(&mut self, statement: StmtId, texts: &[impl AsRef<[u8]>]) {
        let tree = &self.file.tree;
        let span = tree[statement].span;
        let mut lines: Vec<Vec<u8>> = texts.iter().map(|text| text.as_ref().to_vec()).collect();
        if lines
            .first()
            .is_none_or(|line| line.trim_ascii().first().is_some_and(u8::is_ascii_digit))
        {
            lines.insert(0, b"continue".to_vec());
        }
        if lines.len() > 1 {
            let governor = governor_of(tree, statement);
            if governor.is_some() {
                lines.iter_mut().for_each(|line| drop(line.splice(..0, *b"  ")));
                lines.insert(0, b"then".to_vec());
                lines.push(b"end if".to_vec());
            }
            if let Some(label) = self.move_loop_end(governor.unwrap_or(statement)) {
                lines.push(format!("{label} continue").into_bytes());
            }
        }
        self.replace(statement, span, lines.join(&b'\n').trim_ascii_start());
    }

    /// Adds a USE statement to the innermost scoping unit around a statement, once.
    pub fn add_use(&mut self, statement: StmtId, text: impl Into<String>) {
        let (scope, text) = (self.outline().scope(statement), text.into());
        if !self.uses.insert((scope.first, text.clone())) {
            return;
        }
        // Directly above the first statement there may be a directive that applies to it.
        match (scope.unit.heading, scope.first.0.checked_sub(1)) {
            (Some(heading), _) => self.insert_after(heading, format!("  {text}")),
            (None, Some(previous)) => self.insert_after(StmtId(previous), text),
            (None, None) => self.leading_uses.push(text),
        }
    }

    /// Puts free-form lines before the file.
    pub fn prepend(&mut self, lines: impl AsRef<[u8]>) {
        self.prelude.extend(lines.as_ref());
    }

    /// Free-form lines in the form of the file, for another file beside it.
    pub fn in_own_form(&self, lines: impl AsRef<[u8]>, free_line_length: Option<u32>) -> Vec<u8> {
        let source = self.file.expansion.source().bytes();
        let layout = Layout::new(self.file.form, source, free_line_length);
        let mut text = Vec::new();
        write_free_text(&mut text, layout, lines.as_ref());
        text
    }

    /// Puts a module before the file, and gives its name. `body` is the free-form text between
    /// its first and last statements.
    pub(crate) fn add_module(&mut self, purpose: &str, body: impl AsRef<[u8]>) -> String {
        let name = self.module_name(purpose, body.as_ref());
        self.prelude.extend(format!("module {name}\n").bytes());
        self.prelude.extend(body.as_ref().trim_ascii_end());
        self.prelude.extend(format!("\nend module {name}\n\n").bytes());
        name
    }

    /// The name of a generated module. It follows from the file's first program unit, whose name
    /// no other file of a program has, and from the contents, since several programs may be built
    /// in one folder.
    pub(crate) fn module_name(&self, purpose: &str, body: &[u8]) -> String {
        let tree = &self.file.tree;
        let heading = tree.program_units.first().and_then(|unit| unit.heading);
        let owner = match heading.map(|heading| &tree[heading].kind) {
            Some(StatementKind::Program(name) | StatementKind::Module(name)) => {
                name.name.to_string()
            }
            Some(StatementKind::BlockData(name)) => {
                name.map_or("data", |name| name.name.as_str()).to_owned()
            }
            Some(StatementKind::Submodule(unit)) => {
                format!("{}_{}", unit.name.name, unit.ancestor.name)
            }
            Some(StatementKind::Function(unit) | StatementKind::Subroutine(unit)) => {
                unit.name.name.to_string()
            }
            _ => "main".to_owned(),
        };
        let file_name = self.file.expansion.source().path().file_name().unwrap_or_default();
        let hash = short_hash(&[owner.as_bytes(), file_name.as_encoded_bytes(), body]);
        shortened(&format!("fpp_{purpose}_{owner}"), &format!("_{hash}"))
    }

    fn unlabel(&mut self, statement: StmtId) {
        let found = &self.file.tree[statement];
        if found.label.is_some() {
            self.edits.add(statement, found.span, Effect::Unlabel, b"");
        }
    }

    /// Makes the loops that end at `statement` end at the label that is returned instead.
    fn move_loop_end(&mut self, statement: StmtId) -> Option<u32> {
        let label = self.file.tree[statement].label?;
        let loops = self.outline().loops_ending_at(statement).to_vec();
        if loops.is_empty() {
            return None;
        }
        if !self.outline().is_branch_target(statement, label) {
            self.unlabel(statement);
            return Some(label.0);
        }
        let Some(Label(fresh)) = self.outline().unused_label_after(self.last_label) else {
            let message = "this statement needs a new label, and none is left";
            self.refuse(self.file.tree[statement].span, message, "end its loop with END DO");
            return None;
        };
        self.last_label = Some(Label(fresh));
        for opener in loops {
            if let Some(span) = self.label_in_do(opener) {
                self.replace(opener, span, fresh.to_string());
            }
        }
        Some(fresh)
    }

    /// The first digits after the construct name.
    fn label_in_do(&self, opener: StmtId) -> Option<TextSpan> {
        let text = self.file.expansion.text();
        let byte = |offset: &u32| text[*offset as usize];
        let mut offsets =
            self.file.code_spans(opener).into_iter().flat_map(|span| span.start..span.end);
        if self.file.tree[opener].construct_name.is_some() {
            offsets.find(|offset| byte(offset) == b':');
        }
        let start = offsets.find(|offset| byte(offset).is_ascii_digit())?;
        let digits = offsets.filter(|offset| !byte(offset).is_ascii_whitespace());
        let last = digits.take_while(|offset| byte(offset).is_ascii_digit()).last();
        Some(TextSpan { start, end: last.unwrap_or(start) + 1 })
    }
}
