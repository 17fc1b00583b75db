//! Reading a file's header and its dictionary, with macros and includes. Code is never run.

use super::dictionary::{Dictionary, Entry, Token};
use super::lexer::{Binary, Lexeme, Lexer, cut_short};
use crate::error::{Error, Result};
use crate::formats::whole::read_companion;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::limits::{check_nesting, exceeded};
use crate::sink::Sink;
use crate::text::{decode, quoted};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Macros and includes may add this much to one file. They could otherwise double it with each line.
const MOST_COPIED: usize = 1 << 22;
/// An included file counts as this much, however short it is.
const COST_OF_AN_INCLUDE: usize = 1 << 12;

/// Returns the number of components of a type, and whether they are written in brackets.
pub fn components_of(kind: &str) -> Option<(usize, bool)> {
    Some(match &*kind.to_ascii_lowercase() {
        "scalar" => (1, false),
        "sphericaltensor" => (1, true),
        "vector" => (3, true),
        "symmtensor" => (6, true),
        "tensor" => (9, true),
        _ => return None,
    })
}

pub struct Parser<'a> {
    sink: &'a Sink<'a>,
    case: &'a Path,
    /// The files that are being read, outermost first.
    files: Vec<PathBuf>,
    /// The dictionaries that are being filled, outermost first.
    scopes: Vec<Dictionary>,
    copied: usize,
}

impl<'a> Parser<'a> {
    pub fn new(case: &'a Path, file: &Path, sink: &'a Sink<'a>) -> Self {
        Self { sink, case, files: vec![file.into()], scopes: Vec::new(), copied: 0 }
    }

    /// Reads the header, tells the lexer how the file's lists are written, and returns its class.
    pub fn header(&mut self, lexer: &mut Lexer) -> Result<Rc<str>> {
        if lexer.lexeme()? != Some(Lexeme::Word(b"FoamFile")) {
            return Err(Error::new("it has no FoamFile header"));
        }
        let header = self.braced(lexer)?;
        let architecture = header.word("arch").unwrap_or_default();
        let has = |text: &str| architecture.contains(text);
        lexer.binary = (header.word("format") == Some("binary")).then(|| Binary {
            order: if has("MSB") { ByteOrder::Big } else { ByteOrder::Little },
            label: if has("label=64") { Scalar::I64 } else { Scalar::I32 },
            scalar: if has("scalar=32") { Scalar::F32 } else { Scalar::F64 },
        });
        Ok(header.word("class").unwrap_or_default().into())
    }

    /// Reads the entries up to the end of the file.
    pub fn rest(&mut self, lexer: &mut Lexer) -> Result<Dictionary> {
        self.scope(lexer, None)
    }

    pub fn braced(&mut self, lexer: &mut Lexer) -> Result<Dictionary> {
        lexer.expect(b'{')?;
        self.scope(lexer, Some(b'}'))
    }

    fn scope(&mut self, lexer: &mut Lexer, closing: Option<u8>) -> Result<Dictionary> {
        self.scopes.push(Dictionary::default());
        self.entries(lexer, closing)?;
        Ok(self.scopes.pop().unwrap_or_default())
    }

    fn entries(&mut self, lexer: &mut Lexer, closing: Option<u8>) -> Result<()> {
        check_nesting(self.scopes.len() + self.files.len())?;
        loop {
            let before = lexer.clone();
            match lexer.lexeme()? {
                None => return if closing.is_some() { Err(cut_short()) } else { Ok(()) },
                Some(Lexeme::Mark(mark)) if Some(mark) == closing => return Ok(()),
                Some(Lexeme::Mark(b';')) => {}
                Some(Lexeme::Word(word @ [b'#', ..])) => self.directive(word, lexer)?,
                Some(Lexeme::Word(word @ [b'$', ..])) if lexer.peek() != Some(b'{') => {
                    if let Some(Entry::Dictionary(known)) = self.look_up(word) {
                        self.copy(known.entries.len())?;
                        self.innermost().entries.extend(known.entries.clone());
                    }
                }
                Some(Lexeme::Word(key)) => self.entry(key, false, lexer)?,
                Some(Lexeme::Quoted(key)) => self.entry(key, true, lexer)?,
                Some(Lexeme::Mark(_) | Lexeme::Code) => {
                    *lexer = before;
                    lexer.peek();
                    return Err(lexer.unexpected("a keyword"));
                }
            }
        }
    }

    fn entry(&mut self, key: &[u8], is_pattern: bool, lexer: &mut Lexer) -> Result<()> {
        let entry = match lexer.peek() {
            Some(b'{') => Entry::Dictionary(self.braced(lexer)?.into()),
            _ => self.value(lexer)?,
        };
        self.innermost().add(decode(key).into(), entry, is_pattern);
        Ok(())
    }

    /// Reads up to the semicolon that ends an entry.
    fn value(&mut self, lexer: &mut Lexer) -> Result<Entry> {
        let mut tokens = Vec::new();
        let mut depth = 0usize;
        loop {
            match lexer.lexeme()?.ok_or_else(cut_short)? {
                Lexeme::Mark(b';') if depth == 0 => return Ok(Entry::Tokens(tokens.into())),
                Lexeme::Mark(mark) => {
                    depth += usize::from(mark == b'{');
                    depth = depth.saturating_sub(usize::from(mark == b'}'));
                    tokens.push(Token::Mark(mark));
                }
                Lexeme::Word(word @ [b'$', ..]) => match self.look_up(word) {
                    Some(Entry::Tokens(known)) => {
                        self.copy(known.len())?;
                        tokens.extend_from_slice(&known);
                    }
                    Some(known) if tokens.is_empty() && lexer.takes(b';') => return Ok(known),
                    _ => tokens.push(Token::Unknown),
                },
                Lexeme::Word(word @ [b'#', ..]) => {
                    self.warn(format!("{} is not run", quoted(word)));
                    tokens.push(Token::Unknown);
                }
                Lexeme::Word(word) if let Some(kind) = word.strip_prefix(b"List<") => {
                    tokens.extend(self.list(decode(kind).trim_end_matches('>'), lexer)?);
                }
                Lexeme::Word(text) | Lexeme::Quoted(text) => {
                    tokens.push(Token::Word(decode(text).into()));
                }
                Lexeme::Code => tokens.push(Token::Unknown),
            }
        }
    }

    /// Reads a typed list of numbers. Any other is left to be read as words.
    fn list(&self, kind: &str, lexer: &mut Lexer) -> Result<Option<Token>> {
        if let Some((components, bracketed)) = components_of(kind) {
            let numbers = lexer.numbers(components, bracketed, self.sink)?;
            return Ok(Some(Token::List(numbers.into())));
        }
        match (kind, lexer.binary) {
            ("label", _) => lexer.labels(&mut Vec::new(), self.sink)?,
            ("bool", Some(_)) => {
                let length = lexer.length()?.unwrap_or(0);
                lexer.block(length)?;
            }
            _ => return Ok(None),
        }
        Ok(Some(Token::Unknown))
    }

    fn directive(&mut self, directive: &[u8], lexer: &mut Lexer) -> Result<()> {
        let mut name = || match lexer.lexeme()? {
            Some(Lexeme::Word(text) | Lexeme::Quoted(text)) => Ok(decode(text)),
            _ => Err(Error::new(format!("{} needs a name", quoted(directive)))),
        };
        match directive {
            b"#include" => self.include(&self.path_of(&name()?)),
            b"#sinclude" | b"#includeIfPresent" => match self.path_of(&name()?) {
                path if path.is_file() => self.include(&path),
                _ => Ok(()),
            },
            // OpenFOAM's own files hold the types of constraints, which have no values.
            b"#includeEtc" | b"#sincludeEtc" | b"#inputMode" => name().map(drop),
            _ => {
                self.warn(format!("{} is not run", quoted(directive)));
                if lexer.clone().peek() == Some(b'{') {
                    self.braced(lexer)?;
                } else {
                    lexer.skip_past(b"\n");
                }
                Ok(())
            }
        }
    }

    fn path_of(&self, name: &str) -> PathBuf {
        let folders = [
            ("$FOAM_CASE/", ""),
            ("${FOAM_CASE}/", ""),
            ("<case>/", ""),
            ("<constant>/", "constant"),
            ("<system>/", "system"),
        ];
        let in_the_case = folders
            .iter()
            .find_map(|(tag, folder)| Some(self.case.join(folder).join(name.strip_prefix(tag)?)));
        let beside = self.files.last().and_then(|file| file.parent()).unwrap_or(self.case);
        in_the_case.unwrap_or_else(|| beside.join(name))
    }

    fn include(&mut self, path: &Path) -> Result<()> {
        self.copy(COST_OF_AN_INCLUDE)?;
        self.files.push(path.into());
        read_companion(path, self.sink, |bytes| {
            let mut lexer = Lexer::new(bytes);
            self.entries(&mut lexer, None).map_err(|error| lexer.place(error))
        })?;
        self.files.pop();
        Ok(())
    }

    /// Finds what a macro names: in this dictionary or one around it, or by a path such as `$:a.b`,
    /// `$..a` or `$../a/b`. A dictionary that is still being read has no name yet, and so a path may
    /// begin within any that is around it.
    fn look_up(&self, word: &[u8]) -> Option<Entry> {
        let text = decode(&word[1..]);
        let name = text.trim_start_matches('{').trim_end_matches('}');
        let by_name = self.scopes.iter().rev().find_map(|scope| scope.get(name));
        let by_path = || {
            let separator = if name.contains('/') { '/' } else { '.' };
            let names = name.trim_start_matches([':', '!', '/', '.']).split(separator);
            let names = Vec::from_iter(names.filter(|name| *name != ".."));
            (0..names.len()).find_map(|skipped| {
                let (last, outer) = names[skipped..].split_last()?;
                self.scopes.iter().rev().find_map(|scope| {
                    outer.iter().try_fold(scope, |scope, name| scope.dictionary(name))?.get(last)
                })
            })
        };
        let found = by_name.or_else(by_path).cloned();
        if found.is_none() {
            self.warn(format!("{} is not defined", quoted(word)));
        }
        found
    }

    fn copy(&mut self, count: usize) -> Result<()> {
        self.copied += count;
        if self.copied > MOST_COPIED {
            return Err(exceeded(format!("{MOST_COPIED} words from macros and includes")));
        }
        Ok(())
    }

    fn innermost(&mut self) -> &mut Dictionary {
        self.scopes.last_mut().expect("entries are read into a scope")
    }

    fn warn(&self, cause: String) {
        let file = self.files.last().map(|file| file.to_string_lossy()).unwrap_or_default();
        self.sink.warn(Error::new(cause).hint("what depends on it is left out").in_source(&file));
    }
}
