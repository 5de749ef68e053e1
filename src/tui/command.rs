//! The one table of commands. Keys, the hint bar, completion, help and the reference come from it.

/// Where a command's keys work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    General,
    Workspace,
    Display,
    /// While the debugger is open. Its letters work in the source and call stack panes.
    Debugger,
    Editor,
    /// In any pane but the editor.
    Panes,
}

impl Group {
    pub const ALL: [Self; 6] = [
        Self::General,
        Self::Workspace,
        Self::Display,
        Self::Debugger,
        Self::Editor,
        Self::Panes,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::General => "Everywhere",
            Self::Workspace => "Files and workspace",
            Self::Display => "Display",
            Self::Debugger => "Debugger",
            Self::Editor => "In the editor",
            Self::Panes => "In the other panes",
        }
    }
}

pub struct Command {
    pub action: Action,
    pub group: Group,
    /// For the config, and to type after `:`.
    pub name: &'static str,
    /// The words after the name; `None` if the command is only for keys.
    pub usage: Option<&'static str>,
    pub keys: &'static [&'static str],
    pub help: &'static str,
}

macro_rules! commands {
    ($($group:ident { $($action:ident $name:literal $(: $usage:literal)? [$($key:literal),*] $help:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($($action,)*)* }

        /// In the order of [`Action`].
        pub const COMMANDS: &[Command] = &[$($(Command {
            action: Action::$action,
            group: Group::$group,
            name: $name,
            usage: commands!(@usage $($usage)?),
            keys: &[$($key),*],
            help: $help,
        },)*)*];
    };
    (@usage) => { None };
    (@usage $usage:literal) => { Some($usage) };
}

commands! {
    General {
        Help "help": "[WORD]" ["f1", "?"] "search the keys, commands and functions";
        Interrupt "interrupt" ["ctrl-c"] "stop the computation, or else clear the input";
        NextPane "next-pane" ["shift-tab"] "move to the next pane";
        SearchHistory "history": "" ["ctrl-r"] "search earlier entries, loosely";
        Search "search": "[TEXT]" ["ctrl-s", "/"] "search the scrollback";
        Copy "copy": "" ["f2", "ctrl-o", "y"] "copy the last or selected result, whole";
        View "view": "" ["f3"] "open the last or selected result in full, in four bases";
        Plot "plot": "EXPR, FROM, TO" [] "draw an expression in x; :plot a[] draws an array";
        Clear "clear": "" ["ctrl-l"] "clear the scrollback";
        PageUp "page-up" ["pageup"] "scroll up a page";
        PageDown "page-down" ["pagedown"] "scroll down a page";
        Suspend "suspend" ["ctrl-z"] "go to the shell; fg comes back";
        Quit "quit": "" ["ctrl-q"] "leave bcx";
    }
    Workspace {
        Mathlib "mathlib": "" [] "load the math library, as -l does";
        Load "load": "FILE" [] "run a script or a saved workspace";
        Save "save": "FILE" [] "write variables and functions as a bc script";
        Export "export": "FILE" [] "write the scrollback as text";
        Forget "forget": "NAME" [] "remove a variable, array or function; also a[] or f()";
        Reset "reset": "" [] "remove all variables, arrays and functions";
    }
    Display {
        Theme "theme": "[NAME]" [] "switch the theme, or list the themes";
        Grouping "grouping": "[on|off]" [] "show 1234567 as 1,234,567";
        LeadingZero "leading-zero": "[on|off]" [] "show .5 as 0.5";
        Hints "hints": "[on|off]" [] "explain bc's traps";
        Preview "preview": "[on|off]" [] "show the result while typing";
        Panes "panes": "[on|off]" [] "show the side panes";
        Mouse "mouse": "[on|off]" ["alt-m"] "use the wheel and clicks; off, the terminal selects text";
    }
    Debugger {
        Debug "debug": "[FILE|EXPR]" [] "start paused; alone, rerun what failed last";
        Step "step": "" ["f7", "s"] "run one statement, going into calls";
        Next "next": "" ["f8", "n"] "run one statement, going over calls";
        Finish "finish": "" ["f6", "f"] "run until the selected call returns";
        Continue "continue": "" ["f5", "c"] "run to the next breakpoint";
        Until "until": "[LINE]" ["f4", "u"] "run to a line, or to the source pane's cursor";
        Back "back": "" ["f10", "shift-f7", "p"] "go back to the previous stop";
        Restart "restart": "" ["shift-f5", "r"] "start the program again";
        Stop "stop": "" ["f12", "q"] "leave the debugger";
        ToggleBreak "toggle-break" ["f9", "b"] "set or clear a breakpoint at the source pane's cursor";
        Break "break": "[WHERE] [if CONDITION]" [] "stop at LINE, FILE:LINE, FUNCTION, change NAME or truncation; alone, list";
        Delete "delete": "NUMBER|all" [] "delete breakpoints";
        Watch "watch": "EXPR" [] "show a value at each stop";
        Unwatch "unwatch": "[EXPR]" [] "drop a watch, or all of them";
        Frame "frame": "NUMBER" [] "select a call, for the inspector and the prompt";
        Profile "profile": "" [] "show hits for each line and time for each function";
        Edit "edit": "" ["e"] "open the line in $VISUAL or $EDITOR, then reload";
    }
    Editor {
        Submit "run" ["enter"] "run the entry, or go on with an unfinished one";
        NewLine "new-line" ["alt-enter", "ctrl-j", "shift-enter"] "add a line";
        Complete "complete" ["tab"] "complete a name, command or path";
        Earlier "earlier" ["up", "ctrl-p"] "line above, or an earlier entry that starts as typed";
        Later "later" ["down", "ctrl-n"] "line below, or a later entry";
        Left "left" ["left", "ctrl-b"] "back a character";
        Right "right" ["right", "ctrl-f"] "forward a character";
        WordLeft "word-left" ["alt-b", "ctrl-left", "alt-left"] "back a word";
        WordRight "word-right" ["alt-f", "ctrl-right", "alt-right"] "forward a word";
        LineStart "line-start" ["home", "ctrl-a"] "to the start of the line";
        LineEnd "line-end" ["end", "ctrl-e"] "to the end of the line";
        Backspace "backspace" ["backspace", "ctrl-h"] "delete the character before";
        DeleteForward "delete-forward" ["delete"] "delete the character under the cursor";
        DeleteOrQuit "delete-or-quit" ["ctrl-d"] "delete a character; on an empty line, leave";
        CutWordLeft "cut-word-left" ["ctrl-w", "alt-backspace"] "cut the word before";
        CutWordRight "cut-word-right" ["alt-d"] "cut the word after";
        CutToStart "cut-to-start" ["ctrl-u"] "cut to the start of the line";
        CutToEnd "cut-to-end" ["ctrl-k"] "cut to the end of the line";
        Yank "yank" ["ctrl-y"] "put back what was cut";
        Transpose "transpose" ["ctrl-t"] "swap two characters";
        Undo "undo" ["ctrl-_", "alt-u"] "undo";
        Redo "redo" ["alt-r"] "redo";
    }
    Panes {
        Up "up" ["up", "k"] "select the row above";
        Down "down" ["down", "j"] "select the row below";
        First "first" ["home", "g"] "select the first row";
        Last "last" ["end", "G"] "select the last row";
        Open "open" ["enter"] "show a value or source in full; open or close an array";
        Expand "expand" ["right", "l"] "open an array";
        Collapse "collapse" ["left", "h"] "close an array";
        Reuse "reuse" ["e", "tab"] "bring the input, result, name or function into the editor";
        Leave "leave" ["esc"] "go back to the editor";
    }
}

impl Action {
    pub fn command(self) -> &'static Command {
        &COMMANDS[self as usize]
    }
}

impl Command {
    /// As in `:load FILE`.
    pub fn synopsis(&self) -> Option<String> {
        self.usage
            .map(|usage| format!(":{} {usage}", self.name).trim_end().to_owned())
    }

    pub fn needs_argument(&self) -> bool {
        self.usage
            .is_some_and(|usage| !usage.is_empty() && !usage.starts_with('['))
    }
}

pub fn is_command(entry: &str) -> bool {
    entry.trim_start().starts_with(':')
}

pub fn typed_commands() -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(|command| command.usage.is_some())
}

/// The command in a line that starts with `:`, and the words after it. The start of a name will
/// do, if no other starts so.
pub fn parse(line: &str) -> Result<(&'static Command, &str), String> {
    let line = line.trim().trim_start_matches(':').trim_start();
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let exact = typed_commands().find(|command| command.name == name);
    let matches: Vec<_> = exact.map_or_else(
        || {
            typed_commands()
                .filter(|command| command.name.starts_with(name))
                .collect()
        },
        |exact| vec![exact],
    );
    match matches[..] {
        _ if name.is_empty() => Err("a command's name is missing; Tab lists them".to_owned()),
        [command] => Ok((command, argument.trim())),
        [] => Err(
            match crate::engine::nearest(name, typed_commands().map(|command| command.name)) {
                Some(near) => format!("there is no command :{name}; did you mean :{near}?"),
                None => format!("there is no command :{name}; F1 lists them"),
            },
        ),
        _ => Err(format!(
            ":{name} could be {}",
            matches
                .iter()
                .map(|command| format!(":{}", command.name))
                .collect::<Vec<_>>()
                .join(" or ")
        )),
    }
}
