//! The BLOCK that takes the place of one statement.

use std::collections::HashMap;

use fpp_units_checker::facts::Transfer;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, StmtId, Tree};
use indexmap::IndexMap;

use super::support::{Export, Support};
use super::{Outcome, Refusal, text};
use crate::Emitter;

/// The names that all blocks of a file share, none of which the file itself has.
#[derive(Debug, Default)]
pub(super) struct Locals(HashMap<String, String>);

pub(super) struct Block<'b, 'a> {
    pub(super) emitter: &'b mut Emitter<'a>,
    pub(super) support: &'b mut Support,
    pub(super) transfer: &'b Transfer,
    /// The statement's state.
    pub(super) io: String,
    locals: &'b mut Locals,
    /// The local name of each export in use.
    imports: IndexMap<Export, String>,
    declarations: Vec<String>,
    lines: Vec<String>,
    depth: usize,
    temporaries: usize,
}

/// A finished block, which lacks only the name of the support module.
#[derive(Debug)]
pub(super) struct Lowered {
    pub(super) statement: StmtId,
    /// What has to stand before the block.
    preamble: Option<String>,
    renames: String,
    lines: Vec<String>,
}

impl Lowered {
    pub(super) fn statements(&self, module: &str) -> Vec<Vec<u8>> {
        let opening = ["block".into(), format!("  use {module}, only: {}", self.renames)];
        let lines = self.preamble.iter().chain(&opening).chain(&self.lines).map(String::as_str);
        lines.chain(["end block"]).map(text::encode).collect()
    }
}

impl<'b, 'a> Block<'b, 'a> {
    pub(super) fn new(
        emitter: &'b mut Emitter<'a>,
        support: &'b mut Support,
        locals: &'b mut Locals,
        transfer: &'b Transfer,
    ) -> Self {
        let mut block = Block {
            emitter,
            support,
            transfer,
            io: String::new(),
            locals,
            imports: IndexMap::new(),
            declarations: Vec::new(),
            lines: Vec::new(),
            depth: 1,
            temporaries: 0,
        };
        block.io = format!("{}%io", block.handle());
        block
    }

    pub(super) fn finish(mut self, preamble: Option<String>) -> Lowered {
        let (handle, start) = (self.part("handle"), self.part("start"));
        let mut lines = vec![format!("  type({handle}) :: {}", self.handle())];
        lines.append(&mut self.declarations);
        lines.push(format!("  call {start}({})", self.io));
        lines.append(&mut self.lines);
        let mut renames = Vec::new();
        for (export, local) in self.imports {
            self.support.export(export);
            renames.push(format!("{local} => {}", export.name()));
        }
        Lowered { statement: self.transfer.statement, preamble, renames: renames.join(", "), lines }
    }

    pub(super) fn tree(&self) -> &'a Tree {
        &self.emitter.file.tree
    }

    pub(super) fn span(&self) -> TextSpan {
        self.tree()[self.transfer.statement].span
    }

    /// An expression of the statement, as plain Fortran.
    pub(super) fn lowered(&mut self, expr: ExprId) -> String {
        let span = self.tree()[expr].span;
        text::decode(&self.emitter.patch.lowered(self.transfer.statement, span))
    }

    /// An expression of the statement, as the user wrote it.
    pub(super) fn written(&self, expr: ExprId) -> String {
        text::decode(&self.emitter.file.code(self.transfer.statement, self.tree()[expr].span))
    }

    pub(super) fn local(&mut self, hint: &str) -> String {
        self.shared_name(format!("fpp_{hint}"))
    }

    /// The variable that points to the statement's state.
    fn handle(&mut self) -> String {
        self.shared_name("fpp".into())
    }

    fn shared_name(&mut self, wanted: String) -> String {
        let fresh = |wanted: &String| self.emitter.names.fresh(wanted);
        self.locals.0.entry(wanted).or_insert_with_key(fresh).clone()
    }

    /// A name that nothing else in this block has.
    pub(super) fn temporary(&mut self, hint: &str) -> String {
        self.temporaries += 1;
        self.local(&format!("{hint}{}", self.temporaries))
    }

    pub(super) fn variable(&mut self, declared: &str, hint: &str) -> String {
        let name = self.temporary(hint);
        self.declarations.push(format!("  {declared} :: {name}"));
        name
    }

    pub(super) fn import(&mut self, export: Export) -> String {
        let local = self.local(&export.name());
        self.imports.insert(export, local.clone());
        local
    }

    pub(super) fn part(&mut self, name: &'static str) -> String {
        self.import(Export::Part(name))
    }

    /// A reference to an intrinsic function, if its name has no other meaning. An INTRINSIC
    /// statement in the block would not help: flang applies it to the host's variable.
    pub(super) fn intrinsic(&self, name: &str, arguments: &str) -> Outcome<String> {
        if !self.emitter.names.is_hidden(name) {
            return Ok(format!("{name}({arguments})"));
        }
        Err(Refusal {
            span: self.span(),
            message: "this statement needs an intrinsic function whose name has \
                      another meaning here",
            help: "rename what is called KIND, LBOUND, UBOUND, SHAPE or RESHAPE",
        })
    }

    pub(super) fn size(&mut self, array: &str) -> String {
        self.intrinsic("size", array)
            .unwrap_or_else(|_| format!("{}([{array}])", self.part("size_of")))
    }

    pub(super) fn length(&mut self, text: &str) -> String {
        self.intrinsic("len", text)
            .unwrap_or_else(|_| format!("{}([{text}])", self.part("length_of")))
    }

    /// A number as a default integer, which it most likely is already.
    pub(super) fn default_integer(&self, number: &str) -> String {
        self.intrinsic("int", number).unwrap_or_else(|_| number.into())
    }

    /// The characters in use of a buffer of the statement's state.
    pub(super) fn buffer(&self, name: &str) -> String {
        format!("{0}%{name}%chars(:{0}%{name}%length)", self.io)
    }

    pub(super) fn line(&mut self, statement: impl AsRef<str>) {
        self.lines.push(format!("{}{}", "  ".repeat(self.depth), statement.as_ref()));
    }

    /// Sets a component of the statement's state.
    pub(super) fn set(&mut self, component: &str, value: &str) {
        self.line(format!("{}%{component} = {value}", self.io));
    }

    /// Calls a procedure of the support with the statement's state and these arguments.
    pub(super) fn call(&mut self, procedure: Export, arguments: &[&str]) {
        let procedure = self.import(procedure);
        let arguments: String = arguments.iter().flat_map(|it| [", ", it]).collect();
        self.line(format!("call {procedure}({}{arguments})", self.io));
    }

    pub(super) fn call_part(&mut self, procedure: &'static str, arguments: &[&str]) {
        self.call(Export::Part(procedure), arguments);
    }

    /// Writes a construct around what `body` writes.
    pub(super) fn construct<T>(
        &mut self,
        opening: impl AsRef<str>,
        closing: &str,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.line(opening);
        self.depth += 1;
        let result = body(self);
        self.depth -= 1;
        self.line(closing);
        result
    }

    /// Starts another branch of the construct being written.
    pub(super) fn branch(&mut self, opening: impl AsRef<str>) {
        self.depth -= 1;
        self.line(opening);
        self.depth += 1;
    }
}
