//! A parsed program, with the names that each block and function uses.

use std::sync::Arc;

use super::Finding;
use crate::syntax::{
    Expression, Keyword, Kind, LocalKind, ParsedItem, Place, Source, Span, Standard, StatementKind,
    parse_file, token_stream,
};

pub struct ParsedProgram {
    /// Up to any `quit` at the top level. Each other `quit` is spelled `halt`, so that the parser
    /// goes on past it.
    pub sources: Vec<Source>,
    pub bodies: Vec<Body>,
}

/// A block or a function.
pub struct Body {
    pub item: ParsedItem,
    /// The places of `quit`, as lines and columns, in order.
    pub quits: Arc<[(u64, usize)]>,
    /// `None` for a block.
    pub name: Option<String>,
    /// Parameters, then autos. An array's name ends in `[]`, as in all uses.
    pub locals: Vec<(String, LocalKind)>,
    /// In the order of evaluation.
    pub uses: Vec<Use>,
    pub calls: Vec<Call>,
}

pub struct Use {
    pub name: String,
    pub access: UseKind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UseKind {
    Read,
    Assign,
    /// As by `+=` or `++`.
    Update,
    /// A whole array, as an argument.
    Pass,
}

pub struct Call {
    pub name: String,
    pub is_array: Vec<bool>,
    pub span: Span,
}

/// The source with `halt` for each `quit`, and where those were.
fn without_quits(source: &Source) -> (Source, Arc<[(u64, usize)]>) {
    let (mut text, mut quits) = (source.text.to_vec(), Vec::new());
    let (mut offset, mut line, mut column) = (0, source.first_line, 1);
    for token in
        token_stream(&source.text).filter(|token| token.kind == Kind::Keyword(Keyword::Quit))
    {
        let mut passed = &source.text[offset..token.span.range().start];
        offset += passed.len();
        if let Some(line_end) = memchr::memrchr(b'\n', passed) {
            line += memchr::memchr_iter(b'\n', passed).count() as u64;
            (column, passed) = (1, &passed[line_end + 1..]);
        }
        column += String::from_utf8_lossy(passed).chars().count();
        quits.push((line, column));
        text[token.span.range()].copy_from_slice(b"halt");
    }
    (
        Source {
            text: text.into(),
            ..source.clone()
        },
        quits.into(),
    )
}

impl ParsedProgram {
    pub fn parse(sources: &[Source]) -> Self {
        let mut program = Self {
            sources: Vec::new(),
            bodies: Vec::new(),
        };
        for source in sources {
            let (mut source, quits) = without_quits(source);
            for item in parse_file(&source, Standard::Extended) {
                let body = Body::new(item, Arc::clone(&quits));
                let mut statements = body
                    .item
                    .tree
                    .statements
                    .iter()
                    .filter(|_| body.name.is_none());
                let last_line = statements
                    .find_map(|statement| body.quit_line(&statement.kind, statement.span));
                program.bodies.push(body);
                if let Some(line) = last_line {
                    let lines = source
                        .text
                        .split_inclusive(|&byte| byte == b'\n')
                        .take((line - source.first_line + 1) as usize);
                    source.text = lines.flatten().copied().collect();
                    break;
                }
            }
            program.sources.push(source);
        }
        program
    }

    pub fn functions(&self) -> impl Iterator<Item = &Body> {
        self.bodies.iter().filter(|body| body.name.is_some())
    }
}

impl Body {
    fn new(item: ParsedItem, quits: Arc<[(u64, usize)]>) -> Self {
        let text = |span| String::from_utf8_lossy(item.excerpt.slice(span)).into_owned();
        let (mut uses, mut calls) = (Vec::new(), Vec::new());
        for (_, node) in item.tree.nodes() {
            let (place, access) = match node.expression {
                Expression::Load(place) => (place, UseKind::Read),
                Expression::Assign(place, None, _) => (place, UseKind::Assign),
                Expression::Assign(place, ..) | Expression::Step { place, .. } => {
                    (place, UseKind::Update)
                }
                Expression::WholeArray => {
                    uses.push(Use {
                        name: text(node.span) + "[]",
                        access: UseKind::Pass,
                        span: node.span,
                    });
                    continue;
                }
                Expression::Call(arguments) => {
                    let arguments = item.tree.arguments(arguments).iter();
                    let is_array = arguments
                        .map(|&id| matches!(item.tree[id].expression, Expression::WholeArray))
                        .collect();
                    calls.push(Call {
                        name: text(node.span),
                        is_array,
                        span: node.span,
                    });
                    continue;
                }
                _ => continue,
            };
            match place {
                Place::Variable(span) => uses.push(Use {
                    name: text(span),
                    access,
                    span,
                }),
                Place::Element(span, _) => uses.push(Use {
                    name: text(span) + "[]",
                    access,
                    span,
                }),
                Place::Register(_) | Place::Last => {}
            }
        }
        let locals = item
            .definition
            .iter()
            .flat_map(|definition| &definition.locals);
        let locals = locals
            .map(|local| {
                (
                    text(local.name)
                        + if local.kind == LocalKind::Scalar {
                            ""
                        } else {
                            "[]"
                        },
                    local.kind,
                )
            })
            .collect();
        let name = item
            .definition
            .as_ref()
            .map(|definition| text(definition.name));
        Self {
            item,
            quits,
            name,
            locals,
            uses,
            calls,
        }
    }

    pub fn parameters(&self) -> &[(String, LocalKind)] {
        &self.locals[..self
            .item
            .definition
            .as_ref()
            .map_or(0, |definition| definition.parameter_count)]
    }

    pub fn declares(&self, name: &str) -> bool {
        self.locals.iter().any(|(own, _)| own == name)
    }

    pub fn uses_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Use> {
        self.uses.iter().filter(move |used| used.name == name)
    }

    /// The statement's line, if it was a `quit`.
    pub fn quit_line(&self, kind: &StatementKind, span: Span) -> Option<u64> {
        let location =
            matches!(kind, StatementKind::Halt).then(|| self.item.excerpt.locate(span))?;
        self.quits
            .binary_search(&(location.line, location.column))
            .is_ok()
            .then_some(location.line)
    }

    pub fn warning(&self, span: Span, message: String, help: impl Into<Option<String>>) -> Finding {
        Finding {
            location: self.item.excerpt.locate(span),
            message,
            help: help.into(),
            is_error: false,
        }
    }
}
