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
pub enum ViMotion {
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
pub enum ViTarget {
    Motion(ViMotion),
    Object { object: Object, is_inner: bool },
    Lines,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ViOperator {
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
pub enum CommandKind {
    Move(ViMotion),
    Operate(ViOperator, ViTarget),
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
pub struct ViCommand {
    pub count: Option<usize>,
    pub kind: CommandKind,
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

    fn motion(&mut self, key: char) -> Result<ViMotion, NoCommand> {
        Ok(match key {
            'h' => ViMotion::Left,
            'l' | ' ' => ViMotion::Right,
            'k' | '-' => ViMotion::Up,
            'j' | '+' => ViMotion::Down,
            'w' | 'W' => ViMotion::NextWord(word_size(key)),
            'b' | 'B' => ViMotion::PreviousWord(word_size(key)),
            'e' | 'E' => ViMotion::WordEnd(word_size(key)),
            '0' => ViMotion::LineStart,
            '^' => ViMotion::FirstNonBlank,
            '$' => ViMotion::LineEnd,
            '|' => ViMotion::Column,
            'g' if self.next()? == 'g' => ViMotion::FirstLine,
            'G' => ViMotion::LastLine,
            '%' => ViMotion::Partner,
            'f' | 'F' | 't' | 'T' => ViMotion::Find(Find {
                target: self.next()?,
                is_forward: key.is_lowercase(),
                stops_short: key.eq_ignore_ascii_case(&'t'),
            }),
            ';' | ',' => ViMotion::FindAgain {
                is_reversed: key == ',',
            },
            _ => return Err(NoCommand::Unknown),
        })
    }

    fn target(&mut self, operator_key: char) -> Result<ViTarget, NoCommand> {
        let key = self.next()?;
        if key == operator_key {
            return Ok(ViTarget::Lines);
        }
        if key != 'i' && key != 'a' {
            return self.motion(key).map(ViTarget::Motion);
        }
        let object = match self.next()? {
            word @ ('w' | 'W') => Object::Word(word_size(word)),
            '(' | ')' | 'b' => Object::Brackets('(', ')'),
            '[' | ']' => Object::Brackets('[', ']'),
            '{' | '}' | 'B' => Object::Brackets('{', '}'),
            '"' => Object::Quotes,
            _ => return Err(NoCommand::Unknown),
        };
        Ok(ViTarget::Object {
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

pub fn parse(keys: &str) -> Result<ViCommand, NoCommand> {
    let mut keys = Keys(keys.chars().peekable());
    let mut count = keys.count();
    let up_to = |operator, motion| CommandKind::Operate(operator, ViTarget::Motion(motion));
    let kind = match keys.next()? {
        key @ ('d' | 'c' | 'y') => {
            if let Some(second) = keys.count() {
                count = Some((count.unwrap_or(1) * second).min(MAX_COUNT));
            }
            let operator = match key {
                'd' => ViOperator::Delete,
                'c' => ViOperator::Change,
                _ => ViOperator::Yank,
            };
            CommandKind::Operate(operator, keys.target(key)?)
        }
        'x' => up_to(ViOperator::Delete, ViMotion::Right),
        'X' => up_to(ViOperator::Delete, ViMotion::Left),
        's' => up_to(ViOperator::Change, ViMotion::Right),
        'D' => up_to(ViOperator::Delete, ViMotion::LineEnd),
        'C' => up_to(ViOperator::Change, ViMotion::LineEnd),
        'Y' => up_to(ViOperator::Yank, ViMotion::LineEnd),
        'S' => CommandKind::Operate(ViOperator::Change, ViTarget::Lines),
        'i' => CommandKind::Insert(InsertAt::Cursor),
        'a' => CommandKind::Insert(InsertAt::AfterCursor),
        'I' => CommandKind::Insert(InsertAt::LineStart),
        'A' => CommandKind::Insert(InsertAt::LineEnd),
        'o' => CommandKind::Insert(InsertAt::LineBelow),
        'O' => CommandKind::Insert(InsertAt::LineAbove),
        'R' => CommandKind::Overtype,
        'r' => CommandKind::Replace(keys.next()?),
        '~' => CommandKind::SwapCase,
        'J' => CommandKind::Join,
        key @ ('p' | 'P') => CommandKind::Put {
            is_after: key == 'p',
        },
        'u' => CommandKind::Undo,
        'U' => CommandKind::Redo,
        '.' => CommandKind::Repeat,
        '/' | '?' => CommandKind::SearchHistory,
        ':' => CommandKind::Colon,
        key => CommandKind::Move(keys.motion(key)?),
    };
    Ok(ViCommand { count, kind })
}
