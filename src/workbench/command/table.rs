//! The one table of commands. Help, completion and the reference are made from it.

use super::CommandError;
use crate::text::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    General,
    Workspace,
    Sessions,
    Display,
    Debugger,
}

/// What the words after a command's name are, for completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArgumentKind {
    Nothing,
    Text,
    Code,
    Name,
    Path,
    OnOff,
    Theme,
    Reading,
    Session,
    Setting,
    DebugTarget,
    FunctionOrPath,
    BreakPlace,
}

pub struct CommandSpec {
    pub verb: Verb,
    pub topic: Topic,
    pub name: &'static str,
    /// The words after the name; those in brackets are optional.
    pub usage: &'static str,
    pub argument: ArgumentKind,
    /// Rises with each batch of new commands. An abbreviation means the command of the lowest
    /// generation, so one that has worked keeps its meaning.
    generation: u8,
    pub help: &'static str,
}

macro_rules! commands {
    ($($topic:ident { $(
        $verb:ident $generation:literal $name:literal $usage:literal $argument:ident $help:literal;
    )* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Verb { $($($verb,)*)* }

        /// In the order of [`Verb`].
        pub const COMMANDS: &[CommandSpec] = &[$($(CommandSpec {
            verb: Verb::$verb,
            topic: Topic::$topic,
            name: $name,
            usage: $usage,
            argument: ArgumentKind::$argument,
            generation: $generation,
            help: $help,
        },)*)*];
    };
}

commands! {
    General {
        Help 1 "help" "[WORD]" Text "search the keys, commands and functions";
        History 1 "history" "" Nothing "search earlier entries, loosely, or erase one";
        Search 1 "search" "[TEXT]" Code "search the scrollback";
        Copy 1 "copy" "" Nothing "copy the last or selected result, whole";
        View 1 "view" "" Nothing "open the last or selected result in four bases, or plot with a cursor";
        Plot 1 "plot" "EXPR, FROM, TO" Code
            "draw expressions in one variable, functions or arrays, set apart by ;";
        Zero 3 "zero" "EXPR, FROM, TO" Code "solve: find the first zero in a range, to full scale";
        Clear 1 "clear" "" Nothing "clear the scrollback";
        Undo 2 "undo" "" Nothing "take back the latest entry that changed something";
        Redo 2 "redo" "" Nothing "do again what :undo took back";
        Correct 3 "correct" "[@N]" Text "change an earlier entry, and work out what follows again";
        Precise 3 "precise" "" Nothing "run a cut entry again, at a scale that is enough";
        Set 2  "set" "[KEY] [VALUE]" Setting "change a setting, now and in config.toml; alone, list";
        Quit 1 "quit" "" Nothing "leave bcx";
    }
    Workspace {
        Mathlib 1 "mathlib" "[SCALE]" Text "load the math library; a scale of 0 becomes 20, or SCALE";
        Load 1 "load" "FILE" Path "run a script or a saved workspace";
        Save 1 "save" "FILE" Path "write variables and functions as a bc script";
        Export 1 "export" "FILE" Path "write the scrollback as text";
        Replace 2 "replace" "" Nothing "overwrite the file that :save or :export asked about";
        Forget 1 "forget" "NAME" Name "remove a variable, array or function; also a[] or f()";
        Reset 1 "reset" "" Nothing "remove all variables, arrays and functions";
    }
    Sessions {
        Resume 2 "resume" "" Nothing "open the latest session that has variables or functions";
        Sessions 2 "sessions" "" Nothing "choose, search or delete stored sessions";
        Session 2 "session" "NAME" Session "open the session of this name, or start one";
        Rename 2 "rename" "NAME" Text "give this session a name";
    }
    Display {
        Theme 1 "theme" "[NAME]" Theme "switch the theme, or list the themes";
        Show 3 "show" "READING" Reading
            "also show results in hex, binary, octal, size, scientific, engineering or fraction; or off";
        Grouping 1 "grouping" "[on|off]" OnOff "show 1234567 as 1,234,567";
        LeadingZero 1 "leading-zero" "[on|off]" OnOff "show .5 as 0.5";
        Hints 1 "hints" "[on|off]" OnOff "explain bc's traps";
        Preview 1 "preview" "[on|off]" OnOff "show the result while typing";
        Panes 1 "panes" "[on|off]" OnOff "show the side panes";
        Mouse 1 "mouse" "[on|off]" OnOff
            "use the wheel and clicks; off, the terminal selects text";
    }
    Debugger {
        Debug 1 "debug" "[FILE|EXPR]" DebugTarget "start paused; alone, open the latest error or interrupt";
        Step 1 "step" "" Nothing "run one statement, going into calls";
        Next 1 "next" "" Nothing "run one statement, going over calls";
        Finish 1 "finish" "" Nothing "run until the selected call returns";
        Continue 1 "continue" "" Nothing "run to the next breakpoint";
        Until 1 "until" "[LINE]" Text "run to a line, or to the source pane's cursor";
        Back 1 "back" "" Nothing "go back to the previous stop";
        ReverseStep 4 "reverse-step" "" Nothing "go back one statement";
        Origin 4 "origin" "NAME" Code "go back to the statement that gave a variable or element its value";
        Restart 1 "restart" "" Nothing "read changed files, and start the program again";
        Run 4 "run" "" Nothing "restart, and run to the first breakpoint";
        Stop 1 "stop" "" Nothing "leave the debugger";
        Break 1 "break" "[WHERE] [if CONDITION]" BreakPlace
            "stop at LINE, FILE:LINE, FUNCTION, change NAME, leak or truncation [LOSS]; alone, list";
        Delete 1 "delete" "NUMBER|all" Text "delete breakpoints";
        Watch 1 "watch" "EXPR" Code "show a value at each stop";
        Unwatch 1 "unwatch" "[EXPR]" Code "drop a watch, or all of them";
        Print 4 "print" "EXPR" Code "show a value, as typing it does";
        Frame 1 "frame" "[NUMBER]" Text "select a call, for the inspector and the prompt";
        Backtrace 4 "backtrace" "" Nothing "list the calls in progress";
        Profile 1 "profile" "[off]" Text "show hits and losses for each line, and time for each function";
        List 4 "list" "[FUNCTION|FILE]" FunctionOrPath "show it in the source pane; alone, the current line";
        Edit 1 "edit" "[FUNCTION|FILE]" FunctionOrPath
            "change a function here, or a file in $VISUAL or $EDITOR; alone, the line shown";
    }
}

impl Verb {
    pub fn spec(self) -> &'static CommandSpec {
        &COMMANDS[self as usize]
    }
}

impl CommandSpec {
    /// As in `:load FILE`.
    pub fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage)
            .trim_end()
            .to_owned()
    }

    pub fn needs_argument(&self) -> bool {
        !self.usage.is_empty() && !self.usage.starts_with('[')
    }
}

/// As in gdb. None of these ever stood for another command.
const SHORT_NAMES: [(&str, Verb); 9] = [
    ("c", Verb::Continue),
    ("s", Verb::Step),
    ("b", Verb::Break),
    ("f", Verb::Frame),
    ("u", Verb::Until),
    ("r", Verb::Run),
    ("p", Verb::Print),
    ("bt", Verb::Backtrace),
    ("rs", Verb::ReverseStep),
];

/// The command in a line that starts with `:`, and the words after it. The start of a name will do.
pub fn look_up(line: &str) -> Result<(Verb, &str), CommandError> {
    let line = line.trim().trim_start_matches(':').trim_start();
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    if name.is_empty() {
        return Err(CommandError::MissingName);
    }
    let named = |name| {
        COMMANDS
            .iter()
            .find(|spec| spec.name == name)
            .map(|spec| spec.verb)
    };
    let short = SHORT_NAMES.iter().find(|(short, _)| *short == name);
    if let Some(verb) = named(name).or(short.map(|&(_, verb)| verb)) {
        return Ok((verb, argument.trim()));
    }
    let matches = || COMMANDS.iter().filter(|spec| spec.name.starts_with(name));
    let Some(oldest) = matches().map(|spec| spec.generation).min() else {
        return Err(CommandError::Unknown {
            name: name.to_owned(),
            nearest: nearest(name, COMMANDS.iter().map(|spec| spec.name)).and_then(named),
        });
    };
    let mut preferred = matches().filter(|spec| spec.generation == oldest);
    match (preferred.next(), preferred.next()) {
        (Some(only), None) => Ok((only.verb, argument.trim())),
        _ => Err(CommandError::Ambiguous {
            name: name.to_owned(),
            candidates: matches().map(|spec| spec.verb).collect(),
        }),
    }
}
