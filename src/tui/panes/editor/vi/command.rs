//! The keys of vi's normal mode, parsed.

use std::iter::Peekable;
use std::str::Chars;

const MAX_COUNT: usize = 9999;

/// `f`, `F`, `t` or `T`, with its character.
#[derive(Clone, Copy)]
pub struct Find {
    pub target: char,
    pub is_forward: bool,
    pub stops_short: bool,
}

/// Small words break at punctuation; big ones only at spaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WordSize {
    Small,
    Big,
}

#[derive(Clone, Copy)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    NextWord(WordSize),
    PreviousWord(WordSize),
    WordEnd(WordSize),
    LineStart,
    FirstNonBlank,
    LineEnd,
    Column,
    FirstLine,
    LastLine,
    Partner,
    Find(Find),
    FindAgain { is_reversed: bool },
}

#[derive(Clone, Copy)]
pub enum Object {
    Word(WordSize),
    Brackets(char, char),
    Quotes,
}

/// What an operator acts on.
#[derive(Clone, Copy)]
pub enum Target {
    Motion(Motion),
    Object { object: Object, is_inner: bool },
    Lines,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Delete,
    Change,
    Yank,
}

#[derive(Clone, Copy)]
pub enum InsertAt {
    Cursor,
    AfterCursor,
    LineStart,
    LineEnd,
    LineBelow,
    LineAbove,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Move(Motion),
    Operate(Operator, Target),
    Insert(InsertAt),
    Overtype,
    Replace(char),
    SwapCase,
    Join,
    Put {
        is_after: bool,
    },
    Undo,
    Redo,
    Repeat,
    SearchHistory,
    /// `:`, which starts one of the workbench's commands.
    Colon,
}

#[derive(Clone, Copy)]
pub struct Command {
    pub count: Option<usize>,
    pub kind: Kind,
}

pub enum NoCommand {
    Incomplete,
    Unknown,
}

struct Keys<'a>(Peekable<Chars<'a>>);

impl Keys<'_> {
    fn next(&mut self) -> Result<char, NoCommand> {
        self.0.next().ok_or(NoCommand::Incomplete)
    }

    fn count(&mut self) -> Option<usize> {
        let mut count = None;
        // A leading 0 is a motion.
        while let Some(digit) = self
            .0
            .next_if(|&key| key.is_ascii_digit() && (key != '0' || count.is_some()))
        {
            let digit = usize::from(digit as u8 - b'0');
            count = Some((count.unwrap_or(0) * 10 + digit).min(MAX_COUNT));
        }
        count
    }

    fn motion(&mut self, key: char) -> Result<Motion, NoCommand> {
        Ok(match key {
            'h' => Motion::Left,
            'l' | ' ' => Motion::Right,
            'k' | '-' => Motion::Up,
            'j' | '+' => Motion::Down,
            'w' | 'W' => Motion::NextWord(word_size(key)),
            'b' | 'B' => Motion::PreviousWord(word_size(key)),
            'e' | 'E' => Motion::WordEnd(word_size(key)),
            '0' => Motion::LineStart,
            '^' => Motion::FirstNonBlank,
            '$' => Motion::LineEnd,
            '|' => Motion::Column,
            'g' if self.next()? == 'g' => Motion::FirstLine,
            'G' => Motion::LastLine,
            '%' => Motion::Partner,
            'f' | 'F' | 't' | 'T' => Motion::Find(Find {
                target: self.next()?,
                is_forward: key.is_lowercase(),
                stops_short: key.eq_ignore_ascii_case(&'t'),
            }),
            ';' | ',' => Motion::FindAgain {
                is_reversed: key == ',',
            },
            _ => return Err(NoCommand::Unknown),
        })
    }

    fn target(&mut self, operator_key: char) -> Result<Target, NoCommand> {
        let key = self.next()?;
        if key == operator_key {
            return Ok(Target::Lines);
        }
        if key != 'i' && key != 'a' {
            return self.motion(key).map(Target::Motion);
        }
        let object = match self.next()? {
            word @ ('w' | 'W') => Object::Word(word_size(word)),
            '(' | ')' | 'b' => Object::Brackets('(', ')'),
            '[' | ']' => Object::Brackets('[', ']'),
            '{' | '}' | 'B' => Object::Brackets('{', '}'),
            '"' => Object::Quotes,
            _ => return Err(NoCommand::Unknown),
        };
        Ok(Target::Object {
            object,
            is_inner: key == 'i',
        })
    }
}

fn word_size(key: char) -> WordSize {
    if key.is_uppercase() {
        WordSize::Big
    } else {
        WordSize::Small
    }
}

pub fn parse(keys: &str) -> Result<Command, NoCommand> {
    let mut keys = Keys(keys.chars().peekable());
    let mut count = keys.count();
    let up_to = |operator, motion| Kind::Operate(operator, Target::Motion(motion));
    let kind = match keys.next()? {
        key @ ('d' | 'c' | 'y') => {
            if let Some(second) = keys.count() {
                count = Some((count.unwrap_or(1) * second).min(MAX_COUNT));
            }
            let operator = match key {
                'd' => Operator::Delete,
                'c' => Operator::Change,
                _ => Operator::Yank,
            };
            Kind::Operate(operator, keys.target(key)?)
        }
        'x' => up_to(Operator::Delete, Motion::Right),
        'X' => up_to(Operator::Delete, Motion::Left),
        's' => up_to(Operator::Change, Motion::Right),
        'D' => up_to(Operator::Delete, Motion::LineEnd),
        'C' => up_to(Operator::Change, Motion::LineEnd),
        'Y' => up_to(Operator::Yank, Motion::LineEnd),
        'S' => Kind::Operate(Operator::Change, Target::Lines),
        'i' => Kind::Insert(InsertAt::Cursor),
        'a' => Kind::Insert(InsertAt::AfterCursor),
        'I' => Kind::Insert(InsertAt::LineStart),
        'A' => Kind::Insert(InsertAt::LineEnd),
        'o' => Kind::Insert(InsertAt::LineBelow),
        'O' => Kind::Insert(InsertAt::LineAbove),
        'R' => Kind::Overtype,
        'r' => Kind::Replace(keys.next()?),
        '~' => Kind::SwapCase,
        'J' => Kind::Join,
        key @ ('p' | 'P') => Kind::Put {
            is_after: key == 'p',
        },
        'u' => Kind::Undo,
        'U' => Kind::Redo,
        '.' => Kind::Repeat,
        '/' | '?' => Kind::SearchHistory,
        ':' => Kind::Colon,
        key => Kind::Move(keys.motion(key)?),
    };
    Ok(Command { count, kind })
}
