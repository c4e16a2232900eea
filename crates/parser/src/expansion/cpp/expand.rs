//! Macro expansion. Arguments are put in as written, and the result is then read again.

use std::borrow::Cow;

use fpp_units_diagnostics::SourceFile;

use super::Fault;
use super::cursor::{Cursor, Quotes, split_name};
use super::macros::{Definition, Macros, Piece};
use crate::limits;

/// What `__FILE__` and `__LINE__` stand for.
pub(super) struct Site<'t> {
    source: &'t SourceFile,
    pub offset: usize,
    /// The file name of the last line marker, with its quotes.
    marked_name: Option<Vec<u8>>,
    line_shift: i64,
}

impl<'t> Site<'t> {
    pub(super) fn new(source: &'t SourceFile) -> Self {
        Site { source, offset: 0, marked_name: None, line_shift: 0 }
    }

    /// Obeys a line marker that gives the line at `offset` a number, and perhaps a file name.
    pub(super) fn mark(&mut self, offset: usize, line: u32, quoted_name: Option<&[u8]>) {
        self.line_shift = i64::from(line) - i64::from(self.source.position(offset as u32).line);
        if let Some(name) = quoted_name {
            self.marked_name = Some(name.to_vec());
        }
    }

    fn line(&self) -> Vec<u8> {
        let line = i64::from(self.source.position(self.offset as u32).line) + self.line_shift;
        line.to_string().into_bytes()
    }

    fn file(&self) -> Vec<u8> {
        self.marked_name.clone().unwrap_or_else(|| {
            // Quoted as Fortran quotes, so that any path gives one character literal.
            let path = self.source.path().to_string_lossy().replace('"', "\"\"");
            format!("\"{}\"", path.replace(['\n', '\r'], " ")).into_bytes()
        })
    }
}

/// Text that is being read again.
struct Frame<'a> {
    text: Cow<'a, [u8]>,
    at: usize,
    /// The macro that it came from, unless that takes arguments.
    object: Option<&'a Definition>,
}

pub(super) struct Expander<'a> {
    macros: &'a Macros,
    site: &'a Site<'a>,
    file_budget: &'a mut usize,
    spent: usize,
    frames: Vec<Frame<'a>>,
    /// The names met that only the compiler can settle.
    pub unsettled: Vec<Vec<u8>>,
}

impl<'a> Expander<'a> {
    pub(super) fn new(macros: &'a Macros, site: &'a Site, file_budget: &'a mut usize) -> Self {
        Expander { macros, site, file_budget, spent: 0, frames: Vec::new(), unsettled: Vec::new() }
    }

    /// Expands `name`, with any arguments that follow it in `file`. `None` if it is no macro here.
    pub(super) fn expand_use(
        &mut self,
        name: &[u8],
        file: &mut Cursor,
    ) -> Result<Option<Vec<u8>>, Fault> {
        // The use that emptied the budget has been reported.
        if *self.file_budget == 0 || !self.enter(name, file)? {
            return Ok(None);
        }
        self.read_frames(file, false).map(Some)
    }

    /// Expands the operand of a directive, in which `defined` is an operator.
    pub(super) fn expand_operand(&mut self, text: &'a [u8]) -> Result<Vec<u8>, Fault> {
        self.frames.push(Frame { text: text.into(), at: 0, object: None });
        self.read_frames(&mut Cursor::new(b"", 0), true)
    }

    fn read_frames(&mut self, file: &mut Cursor, in_directive: bool) -> Result<Vec<u8>, Fault> {
        let mut output = Vec::new();
        let mut quotes = Quotes::default();
        while let Some(frame) = self.unread_frame() {
            let rest = &frame.text[frame.at..];
            let name_length = split_name(rest).0.len();
            let length = if name_length > 0 { name_length } else { quotes.pass(rest) };
            let start = output.len();
            output.extend_from_slice(&rest[..length]);
            frame.at += length;
            if name_length == 0 || quotes.is_open() {
                continue;
            }
            if in_directive && &output[start..] == b"defined" {
                output.truncate(start);
                output.extend_from_slice(if self.defined()? { b" 1 " } else { b" 0 " });
            } else if self.enter(&output[start..], file)? {
                output.truncate(start);
            }
        }
        Ok(output)
    }

    /// The innermost frame that has text left.
    fn unread_frame(&mut self) -> Option<&mut Frame<'a>> {
        while self.frames.pop_if(|frame| frame.at == frame.text.len()).is_some() {}
        self.frames.last_mut()
    }

    /// Reads the operand of `defined`.
    fn defined(&mut self) -> Result<bool, Fault> {
        const MALFORMED: &str = "`defined` needs the name of a macro";
        let frame = self.unread_frame().ok_or(MALFORMED)?;
        let operand = frame.text[frame.at..].trim_ascii_start();
        let enclosed = operand.strip_prefix(b"(");
        let (name, mut rest) = split_name(enclosed.map_or(operand, <[u8]>::trim_ascii_start));
        if enclosed.is_some() {
            rest = rest.trim_ascii_start().strip_prefix(b")").ok_or(MALFORMED)?;
        }
        let name = name.to_vec();
        frame.at = frame.text.len() - rest.len();
        if name.is_empty() { Err(MALFORMED.into()) } else { Ok(self.look_up(&name).is_some()) }
    }

    fn look_up(&mut self, name: &[u8]) -> Option<&'a Definition> {
        if self.macros.is_unsettled(name) {
            self.unsettled.push(name.to_vec());
        }
        self.macros.get(name)
    }

    /// Starts to read the expansion of `name`, if this is the use of a macro.
    fn enter(&mut self, name: &[u8], file: &mut Cursor) -> Result<bool, Fault> {
        let Some(definition) = self.look_up(name) else { return Ok(false) };
        let shown = || String::from_utf8_lossy(name);
        if self.frames.len() >= limits::MACRO_DEPTH {
            let (limit, name) = (limits::MACRO_DEPTH, shown());
            return Err(Fault::Limit(format!("macros nest more than {limit} deep in `{name}`")));
        }
        let (text, object) = match definition {
            Definition::File => (self.site.file().into(), None),
            Definition::Line => (self.site.line().into(), None),
            Definition::Object(body) => {
                let mut open = self.frames.iter().filter_map(|frame| frame.object);
                if open.any(|outer| std::ptr::eq(outer, definition)) {
                    return Err(Fault::Invalid(format!("the macro `{}` uses itself", shown())));
                }
                (Cow::Borrowed(body.as_slice()), Some(definition))
            }
            Definition::Function { parameters, body } => {
                if !self.skip_to_arguments(file) {
                    return Ok(false);
                }
                (self.call(&shown(), *parameters, body, file)?.into(), None)
            }
        };
        self.spend(text.len())?;
        self.frames.push(Frame { text, at: 0, object });
        Ok(true)
    }

    /// Moves past an opening parenthesis, if that is next but for white space.
    fn skip_to_arguments(&mut self, file: &mut Cursor) -> bool {
        for index in (0..self.frames.len()).rev() {
            let frame = &mut self.frames[index];
            match frame.text[frame.at..].trim_ascii_start() {
                [] => {}
                [b'(', rest @ ..] => {
                    frame.at = frame.text.len() - rest.len();
                    self.frames.truncate(index + 1);
                    return true;
                }
                _ => return false,
            }
        }
        let start = file.at;
        while let Some(byte) = file.peek() {
            if !file.skip_unseen(Quotes::default()) {
                file.at += 1;
                if byte == b'(' {
                    self.frames.clear();
                    return true;
                } else if !byte.is_ascii_whitespace() {
                    break;
                }
            }
        }
        file.at = start;
        false
    }

    fn call(
        &mut self,
        name: &str,
        parameters: usize,
        body: &[Piece],
        file: &mut Cursor,
    ) -> Result<Vec<u8>, Fault> {
        let arguments = self.arguments(name, file)?;
        let is_empty = matches!(&arguments[..], [only] if only.trim_ascii().is_empty());
        if arguments.len() != parameters && !(is_empty && parameters == 0) {
            let (plural, given) = (if parameters == 1 { "" } else { "s" }, arguments.len());
            return Err(Fault::Invalid(format!(
                "the macro `{name}` takes {parameters} argument{plural}, not {given}"
            )));
        }
        let mut text = Vec::new();
        for piece in body {
            let part = match piece {
                Piece::Text(part) => part,
                Piece::Parameter(index) => &arguments[*index],
            };
            self.spend(part.len())?;
            text.extend_from_slice(part);
        }
        Ok(text)
    }

    /// Reads through the closing parenthesis, which may be on a later line of the file.
    fn arguments(&mut self, name: &str, file: &mut Cursor) -> Result<Vec<Vec<u8>>, Fault> {
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut quotes = Quotes::default();
        let mut depth = 0_usize;
        loop {
            self.spend(0)?;
            let is_quoted = quotes.is_open();
            let read = if let Some(frame) = self.unread_frame() {
                let start = frame.at;
                frame.at += quotes.pass(&frame.text[start..]);
                &frame.text[start..frame.at]
            } else if file.peek().is_none() {
                return Err(Fault::Invalid(format!("the arguments of `{name}` have no `)`")));
            } else if file.skip_unseen(quotes) {
                continue;
            } else {
                file.step(&mut quotes)
            };
            match read {
                b"\r" => {}
                b"\n" => argument.push(b' '),
                b"," if !is_quoted && depth == 0 => arguments.push(std::mem::take(&mut argument)),
                b")" if !is_quoted && depth == 0 => break,
                _ => {
                    depth += usize::from(!is_quoted && read == b"(");
                    depth -= usize::from(!is_quoted && read == b")");
                    argument.extend_from_slice(read);
                }
            }
        }
        arguments.push(argument);
        Ok(arguments)
    }

    /// Accounts for one step that handles `bytes`.
    fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        self.spent += bytes + 1;
        *self.file_budget = self.file_budget.saturating_sub(bytes + 1);
        let (what, limit) = if *self.file_budget == 0 {
            ("the macros of this file expand", limits::MACRO_FILE_BYTES)
        } else if self.spent > limits::MACRO_USE_BYTES {
            ("this macro expands", limits::MACRO_USE_BYTES)
        } else {
            return Ok(());
        };
        Err(Fault::Limit(format!("{what} to more than {} MB", limit >> 20)))
    }
}
