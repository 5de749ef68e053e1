//! Seeded, random, terminating bc programs that stay clear of GNU bc's known wrong answers.
//!
//! Parentheses are left out at random, so the programs test precedence as well.

use fastrand::Rng;

const VARIABLES: [&str; 5] = ["a", "b", "x", "y", "total"];
const ARRAYS: [&str; 3] = ["a", "v", "list"];

struct Function {
    name: String,
    /// True for an array.
    parameters: Vec<bool>,
    is_void: bool,
}

pub struct Generator {
    rng: Rng,
    /// Only earlier functions are called, apart from a counted recursion.
    functions: Vec<Function>,
    /// In a function: whether it is void.
    in_function: Option<bool>,
    loop_depth: usize,
    /// Those that may be called now; none without the library.
    library: Vec<&'static str>,
}

pub fn program(seed: u64) -> String {
    generate(seed, &[])
}

/// Calls and redefines the math library's functions too.
#[allow(dead_code, reason = "only the comparison with GNU bc uses it")]
pub fn program_with_library(seed: u64) -> String {
    generate(seed, &["s", "c", "a", "l", "e"])
}

fn generate(seed: u64, library: &[&'static str]) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        functions: Vec::new(),
        in_function: None,
        loop_depth: 0,
        library: library.to_vec(),
    };
    let mut text = format!("scale={}\n", generator.scale());
    // With all at zero, most blocks would end early in a division.
    for variable in VARIABLES {
        text += &format!("{variable} = {}\n", generator.number());
    }
    for _ in 0..generator.rng.usize(4..24) {
        text += &match generator.rng.u8(..6) {
            0 => generator.definition(),
            1 if !library.is_empty() && generator.rng.bool() => generator.redefinition(),
            _ => generator.several(1..=3, "; ", |generator| generator.statement(3)),
        };
        text.push('\n');
    }
    text + "obase=A; a; b; x; y; total; last; scale; ibase; for (i=0; i<4; i++) { a[i]; v[i]; list[i] }\n"
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn several(
        &mut self,
        count: std::ops::RangeInclusive<usize>,
        separator: &str,
        mut make: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.rng.usize(count))
            .map(|_| make(self))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn scale(&mut self) -> u32 {
        self.pick(&[
            0, 0, 0, 0, 1, 2, 3, 5, 9, 18, 19, 20, 20, 27, 28, 37, 38, 39, 60,
        ])
    }

    fn digits(&mut self, count: usize) -> String {
        let alphabet: &[u8] = self.pick(&[
            &b"0123456789"[..],
            b"0123456789",
            b"0123456789",
            b"09",
            b"01",
            b"9",
            b"0",
            b"0123456789ABCDEFZ",
        ]);
        (0..count)
            .map(|_| char::from(self.pick(alphabet)))
            .collect()
    }

    fn number(&mut self) -> String {
        let mut length = || {
            self.pick(&[
                1, 1, 1, 2, 2, 3, 5, 9, 10, 18, 19, 20, 21, 37, 38, 39, 45, 80,
            ])
        };
        let (whole, fraction) = (length(), length());
        match self.rng.u8(..12) {
            0..=3 => self.rng.u8(..10).to_string(),
            4 | 5 => self.digits(whole),
            6 | 7 => format!(
                "{}.{}",
                self.digits(whole.min(fraction)),
                self.digits(fraction)
            ),
            8 => format!(".{}", self.digits(fraction)),
            9 => format!("{}.{}", self.digits(whole), self.digits(fraction % 4)),
            _ => {
                let edge =
                    (1u128 << self.pick(&[31, 32, 62, 63, 64, 126, 127])) + self.rng.u128(..3) - 1;
                let mut text = edge.to_string();
                if self.rng.u8(..3) == 0 {
                    text.insert(self.rng.usize(..text.len()), '.');
                }
                text
            }
        }
    }

    fn place(&mut self, depth: u8) -> String {
        match self.rng.u8(..20) {
            0..=12 => self.pick(&VARIABLES).to_owned(),
            13..=16 => format!("{}[{}]", self.pick(&ARRAYS), self.rng.u8(..4)),
            17 => format!(
                "{}[length({})/1.5 + 1]",
                self.pick(&ARRAYS),
                self.expression(depth / 2)
            ),
            18 => format!(
                "{}[{}]",
                self.pick(&ARRAYS),
                self.pick(&["n++", "++n", "n--", "n", "n=2", "600"])
            ),
            _ => self.pick(&["last", ". "]).to_owned(),
        }
    }

    fn assignment(&mut self, depth: u8) -> String {
        match self.pick(&["=", "=", "=", "=", "+=", "-=", "*=", "/=", "%=", "^="]) {
            "^=" => format!("({} ^= 2)", self.place(depth)),
            operator => format!(
                "{} {operator} {}",
                self.place(depth),
                self.expression(depth)
            ),
        }
    }

    fn call(&mut self, depth: u8, may_be_void: bool) -> String {
        if !self.library.is_empty() && self.rng.bool() {
            let name = self.pick(&self.library.clone());
            // GNU bc takes minutes over a large argument.
            return format!("{name}(length({}) % 7 - 1.5)", self.expression(depth / 2));
        }
        let usable: Vec<usize> = (0..self.functions.len())
            .filter(|&index| may_be_void || !self.functions[index].is_void)
            .collect();
        if usable.is_empty() {
            return self.number();
        }
        let index = self.pick(&usable);
        let mut arguments = vec![self.rng.u8(..3).to_string()];
        for is_array in self.functions[index].parameters.clone() {
            arguments.push(if is_array {
                format!("{}[]", self.pick(&ARRAYS))
            } else {
                self.expression(depth / 2)
            });
        }
        // GNU bc crashes on a missing array.
        if self.rng.u8(..60) == 0 && !self.functions[index].parameters.contains(&true) {
            arguments.pop();
        }
        format!("{}({})", self.functions[index].name, arguments.join(", "))
    }

    fn expression(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.rng.bool() {
                self.number()
            } else {
                self.pick(&VARIABLES).to_owned()
            };
        };
        let text = match self.rng.u8(..32) {
            0..=10 => format!(
                "{} {} {}",
                self.expression(depth),
                self.pick(&["+", "+", "-", "-", "*", "*", "/", "%"]),
                self.expression(depth)
            ),
            11..=13 => {
                let operator =
                    self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "&&", "||", "||"]);
                format!(
                    "{} {operator} {}",
                    self.expression(depth),
                    self.expression(depth)
                )
            }
            // Adding 0 mends the negative zero that GNU bc's power can give.
            14 | 15 => format!(
                "(({}) ^ {} + 0)",
                self.expression(depth),
                self.pick(&["0", "1", "2", "2", "3", "7", "Z", "-1", "-2", "-5", "2.5"])
            ),
            16 | 17 => format!("{} {}", self.pick(&["-", "-", "!"]), self.expression(depth)),
            18 | 19 => {
                format!(
                    "{}({})",
                    self.pick(&["length", "scale", "sqrt"]),
                    self.expression(depth)
                )
            }
            20 | 21 => self.assignment(depth),
            22 => format!("{}{}", self.place(depth), self.pick(&["++", "--"])),
            23 => format!("{}{}", self.pick(&["++", "--"]), self.place(depth)),
            24..=26 => self.call(depth, false),
            27 => self
                .pick(&[
                    "scale",
                    "ibase",
                    "obase",
                    "scale++",
                    "--scale",
                    "(scale=3)",
                    "(ibase=A)",
                    "(ibase=G)",
                    "random()",
                ])
                .to_owned(),
            28 | 29 => self.place(depth),
            _ => self.number(),
        };
        if self.rng.bool() {
            format!("({text})")
        } else {
            text
        }
    }

    fn body(&mut self, depth: u8) -> String {
        let separator = self.pick(&["; ", "\n"]);
        format!(
            "{{ {} }}",
            self.several(0..=3, separator, |generator| generator.statement(depth))
        )
    }

    fn loop_statement(&mut self, depth: u8) -> String {
        let counter = ["i", "j", "k"][self.loop_depth];
        self.loop_depth += 1;
        let (turns, body) = (self.rng.u8(..5), self.body(depth));
        self.loop_depth -= 1;
        match self.rng.u8(..4) {
            0 => format!("{{ {counter}=0; while ({counter}++ < {turns}) {body} }}"),
            1 => format!(
                "for ({counter}=0; {counter} < {turns} && ({}); ++{counter}) {body}",
                self.expression(1)
            ),
            2 => format!("for ({counter}=0;;) {{ if (({counter} += 1) > {turns}) break; {body} }}"),
            _ => format!("for ({counter}=0; {counter} < {turns}; {counter}++)\n{body}"),
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(..40) {
            0..=9 => self.assignment(2),
            10..=12 if depth > 0 => {
                format!("if ({}) {}", self.expression(2), self.statement(inner))
            }
            13 | 14 if depth > 0 => {
                format!(
                    "if ({}) {} else {}",
                    self.expression(2),
                    self.body(inner),
                    self.statement(inner)
                )
            }
            15..=17 if depth > 0 => self.loop_statement(inner),
            18 | 19 if self.loop_depth > 0 => {
                format!(
                    "if ({}) {}",
                    self.expression(1),
                    self.pick(&["break", "continue"])
                )
            }
            20..=22 if self.in_function == Some(false) => format!("return {}", self.expression(2)),
            23 if self.in_function.is_some() => "return".to_owned(),
            24 | 25 => format!("scale = {}", self.scale()),
            26 => {
                format!(
                    "ibase = {}",
                    self.pick(&["A", "A", "A", "A", "2", "8", "G", "Z", "Z+1"])
                )
            }
            27 => format!(
                "obase = {}",
                self.pick(&["A", "A", "2", "3", "8", "G", "H", "A*A", "A*A+1", "Z*Z*Z"])
            ),
            28 | 29 => {
                let texts = [
                    "\" \"",
                    "\"\\n\"",
                    "\"a\\tb\\q\\z\"",
                    "\"two\nlines\"",
                    "\"é\\\\\"",
                ];
                let item = |generator: &mut Self| {
                    if generator.rng.bool() {
                        generator.expression(2)
                    } else {
                        generator.pick(&texts).to_owned()
                    }
                };
                format!("print {}", self.several(1..=4, ", ", item))
            }
            30 => self
                .pick(&[
                    "\"plain\\n\"",
                    "/* a\ncomment */ 1",
                    "1 + \\\n2",
                    "12\\\n34",
                ])
                .to_owned(),
            31..=33 => self.call(2, true),
            34 if self.rng.u8(..8) == 0 => format!("if (0) {}", "1".repeat(3100)),
            _ => self.expression(3),
        }
    }

    fn redefinition(&mut self) -> String {
        let name = self.pick(&self.library.clone());
        format!("define {name}(x) {{ return (x * {}) }}", self.number())
    }

    fn definition(&mut self) -> String {
        let (name, is_void) = (format!("f{}", self.functions.len()), self.rng.u8(..5) == 0);
        let (mut declared, mut passed, mut parameters) =
            (vec!["d".to_owned()], vec!["d - 1".to_owned()], Vec::new());
        let mut autos = ["i", "j", "k"].map(str::to_owned).to_vec();
        for variable in VARIABLES {
            match self.rng.u8(..4) {
                0 => {
                    declared.push(variable.to_owned());
                    passed.push(self.pick(&VARIABLES).to_owned());
                    parameters.push(false);
                }
                1 => autos.push(variable.to_owned()),
                _ => {}
            }
        }
        // GNU bc mixes up array arguments that are named like its other parameters, so there is one.
        let parameter = self.rng.usize(..2 * ARRAYS.len());
        for (index, array) in ARRAYS.into_iter().enumerate() {
            if index == parameter {
                declared.push(format!("{}{array}[]", self.pick(&["", "", "*", "&"])));
                passed.push(format!("{}[]", self.pick(&ARRAYS)));
                parameters.push(true);
            } else if self.rng.u8(..4) == 0 {
                autos.push(format!("{array}[]"));
            }
        }
        self.in_function = Some(is_void);
        let again = format!("{name}({})", passed.join(", "));
        let recursion = match self.rng.u8(..4) {
            0 if !is_void => format!(
                "if (d > 0) return ({}) + {again} * ({})",
                self.expression(1),
                self.expression(1)
            ),
            0 | 1 => format!("if (d > 0) {again}"),
            _ => String::new(),
        };
        let (first, second) = (self.body(2), self.statement(1));
        let result = if is_void {
            String::new()
        } else {
            format!("return ({})", self.expression(2))
        };
        self.in_function = None;
        let header = format!(
            "define {}{name}({})",
            if is_void { "void " } else { "" },
            declared.join(", ")
        );
        self.functions.push(Function {
            name,
            parameters,
            is_void,
        });
        format!(
            "{header} {{\nauto {}\n{first}\n{recursion}\n{second}\n{result}\n}}",
            autos.join(", ")
        )
    }
}
