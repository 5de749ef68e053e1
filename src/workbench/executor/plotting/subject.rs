//! What the text after `:plot` asks for: which curves, and in which variable.

use crate::engine::Machine;
use crate::syntax::{Keyword, Kind, Relation, tokens};
use crate::workbench::notice::Refusal;
use crate::workbench::plot::{Plot, usual_variable};

pub enum Subject {
    Arrays(Vec<String>),
    Expressions(Expressions),
}

pub struct Expressions {
    pub curves: Vec<String>,
    pub variable: String,
    /// Another name in them that has no value.
    pub unassigned: Option<String>,
    /// The variables that they read.
    pub names: Vec<String>,
}

/// Splits at the semicolons outside all brackets.
fn statements(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for token in tokens(text.as_bytes()) {
        match token.kind {
            Kind::OpenParen | Kind::OpenBrace => depth += 1,
            Kind::CloseParen | Kind::CloseBrace => depth -= 1,
            Kind::Semicolon if depth == 0 => {
                parts.push(text[start..token.span.range().start].trim());
                start = token.span.range().end;
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !part.is_empty());
    parts
}

/// With its last statement, if that is an equation, as the difference of its sides.
pub fn as_difference(text: &str) -> String {
    // In `80 * x% = 20` the space may be missing.
    let text = &text.replace("%=", "% =");
    let mut statements = statements(text);
    let last = statements.pop().unwrap_or("");
    let mut depth = 0;
    let equals = tokens(last.as_bytes()).into_iter().find(|token| {
        depth +=
            i32::from(token.kind == Kind::OpenParen) - i32::from(token.kind == Kind::CloseParen);
        depth == 0
            && matches!(
                token.kind,
                Kind::Assign(None) | Kind::Relation(Relation::Equal)
            )
    });
    let Some(equals) = equals.map(|token| token.span.range()) else {
        return text.to_owned();
    };
    let difference = format!(
        "({}) - ({})",
        last[..equals.start].trim(),
        last[equals.end..].trim()
    );
    statements.push(&difference);
    statements.join("; ")
}

/// Whether it is there for its effect, and not for a value to draw.
fn is_preparation(statement: &str) -> bool {
    let tokens = tokens(statement.as_bytes());
    let is_control = |kind| {
        matches!(
            kind,
            Kind::OpenBrace | Kind::Keyword(Keyword::If | Keyword::For | Keyword::While)
        )
    };
    tokens
        .iter()
        .any(|token| matches!(token.kind, Kind::Assign(_)) || is_control(token.kind))
}

/// The variables that `text` reads and does not itself change, each once.
fn variables_read(text: &str) -> Vec<&str> {
    let tokens = tokens(text.as_bytes());
    let mut read = Vec::new();
    let mut changed = Vec::new();
    for (index, token) in tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.kind == Kind::Name)
    {
        let name = &text[token.span.range()];
        match tokens.get(index + 1).map(|next| next.kind) {
            Some(Kind::OpenParen | Kind::OpenBracket) => {}
            Some(Kind::Assign(_) | Kind::Increment | Kind::Decrement) => changed.push(name),
            _ if !read.contains(&name) => read.push(name),
            _ => {}
        }
    }
    read.retain(|name| *name == "x" || !changed.contains(name));
    read
}

/// Whether a bare name stands for a function. The user's own comes before a variable of that name.
fn is_function(name: &str, machine: &Machine) -> bool {
    let is_known = name == "sqrt"
        || machine
            .functions()
            .iter()
            .any(|function| &*function.name == name);
    is_known
        && name != "x"
        && (machine.variable(name).is_none() || machine.user_function(name).is_some())
}

impl Expressions {
    /// An equation is solved for its name without a value, even if it also has an `x`.
    pub fn choose_unknown(&mut self, machine: &Machine) -> Result<(), Refusal> {
        if machine.variable(&self.variable).is_some()
            && let Some(name) = self.unassigned.take()
        {
            self.variable = name;
        }
        if self.names.len() > 1 && !self.names.contains(&self.variable) {
            return Err(Refusal::NoUnknown(self.names.clone()));
        }
        Ok(())
    }
}

impl Subject {
    pub fn of(text: &str, machine: &Machine) -> Result<Self, Refusal> {
        let statements = statements(text);
        if statements
            .iter()
            .filter(|statement| !is_preparation(statement))
            .count()
            > Plot::MOST_CURVES
        {
            return Err(Refusal::TooManyCurves);
        }
        let array = |statement: &&str| {
            let is_only_array = *statement != "x"
                && machine
                    .array(statement)
                    .is_some_and(|array| !array.is_empty())
                && !is_function(statement, machine);
            statement
                .strip_suffix("[]")
                .or(is_only_array.then_some(statement))
                .map(str::to_owned)
        };
        if let Some(arrays) = statements
            .iter()
            .map(array)
            .collect::<Option<Vec<_>>>()
            .filter(|arrays| !arrays.is_empty())
        {
            return Ok(Self::Arrays(arrays));
        }
        let expressions: Vec<_> = statements
            .iter()
            .copied()
            .filter(|statement| !is_function(statement, machine))
            .collect();
        let expressions = expressions.join(";");
        let read = variables_read(&expressions);
        let mut free = read.clone();
        free.retain(|name| machine.variable(name).is_none());
        let variable = match (&free[..], &read[..]) {
            _ if read.contains(&"x") => usual_variable(),
            (&[only], _) | ([], &[only]) => only.to_owned(),
            ([], _) => usual_variable(),
            (several, _) => {
                return Err(Refusal::SeveralFreeVariables(
                    several.iter().map(|&name| name.to_owned()).collect(),
                ));
            }
        };
        let (mut curves, mut preparation) = (Vec::new(), String::new());
        for (index, statement) in statements.iter().enumerate() {
            if is_function(statement, machine) {
                curves.push(format!("{preparation}{statement}({variable})"));
            } else if is_preparation(statement) && index + 1 < statements.len() {
                preparation += &format!("{statement}; ");
            } else {
                curves.push(format!("{preparation}{statement}"));
            }
        }
        let unassigned = free
            .into_iter()
            .find(|name| *name != variable)
            .map(str::to_owned);
        Ok(Self::Expressions(Expressions {
            curves,
            variable,
            unassigned,
            names: read.into_iter().map(str::to_owned).collect(),
        }))
    }
}
