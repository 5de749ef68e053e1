//! What a text in everyday notation means.

#[derive(Clone, Debug)]
pub enum Expression {
    /// A constant as bc writes it.
    Number(String),
    /// `@3`, `last` or a register.
    Verbatim(String),
    Variable(String),
    Element(String, Box<Self>),
    Array(String),
    /// As the user wrote it.
    Call(String, Vec<Self>),
    /// Of a function of the library, which the notation needs.
    Library(&'static str, Vec<Self>),
    Text(String),
    Group(Box<Self>),
    Negate(Box<Self>),
    Not(Box<Self>),
    /// One of bc's operators, or `=` and its kin.
    Binary(Box<Self>, &'static str, Box<Self>),
    /// A hundredth of it, which a sum takes for a share of what comes before.
    Percent(Box<Self>),
}

pub enum Statement {
    Expression(Expression),
    /// Shown in another base.
    InBase(Expression, u8),
    Print(Vec<Expression>),
    Function {
        name: String,
        parameters: Vec<String>,
        body: Expression,
    },
}

impl Expression {
    pub fn number(text: impl ToString) -> Self {
        Self::Number(text.to_string())
    }

    pub fn binary(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(self.into(), operator, right.into())
    }

    pub fn is_percent(&self) -> bool {
        match self {
            Self::Percent(_) => true,
            Self::Negate(inner) => inner.is_percent(),
            Self::Binary(left, "+" | "-", right) => left.is_percent() && right.is_percent(),
            _ => false,
        }
    }

    pub fn ungrouped(&self) -> &Self {
        match self {
            Self::Group(inner) => inner.ungrouped(),
            other => other,
        }
    }

    pub fn is_place(&self) -> bool {
        matches!(
            self,
            Self::Variable(_) | Self::Element(..) | Self::Verbatim(_)
        )
    }
}
