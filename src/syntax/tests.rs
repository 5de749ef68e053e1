use super::*;

fn errors(text: &str) -> Vec<(u64, SyntaxErrorKind)> {
    let source = Source::new(Origin::Stdin, text.as_bytes());
    let mut errors = Vec::new();
    for item in parse_file(&source, Standard::Extended) {
        for error in &item.errors {
            errors.push((item.excerpt.locate(error.span).line, error.kind));
        }
    }
    errors
}

#[test]
fn a_whole_file_gives_every_error_once() {
    let text = "define f(x) {
  a = (1
  while (x +)
  {
    break
  }
  for (i = 0; i <; i++)
    continue
  if (x) { return 1 +; auto y } else return 2
  break
}
1 +
define g() { return
define h() {}
";
    let errors = errors(text);
    let lines: Vec<u64> = errors.iter().map(|(line, _)| *line).collect();
    assert_eq!(lines, [2, 3, 7, 9, 9, 10, 12, 13]);
    assert_eq!(errors[0].1, SyntaxErrorKind::UnclosedParen);
    assert_eq!(errors[5].1, SyntaxErrorKind::BreakOutsideLoop);
    assert_eq!(errors[7].1, SyntaxErrorKind::BraceOpenAtDefine);
}

#[test]
fn a_whole_file_keeps_the_statements_around_an_error() {
    let text = b"define f() {\n  a = 1\n  b = \n  c = 3\n}\nf()\nquit\n1 +\n";
    let source = Source::new(Origin::Entry(4), text);
    let items: Vec<_> = parse_file(&source, Standard::Extended).collect();
    assert_eq!(items[0].function_name(), Some(&b"f"[..]));
    assert_eq!(Vec::from_iter(items[0].statement_lines()), [2, 4, 5]);
    let place = items[0].excerpt.locate(items[0].errors[0].span);
    assert_eq!(place.to_string(), "<entry 4>:3:7");
    assert!(items[1..].iter().all(|item| item.errors.is_empty()));
}

#[test]
fn any_damage_to_a_program_is_found_as_running_it_would_find_it() {
    let mut rng = fastrand::Rng::with_seed(8);
    for seed in 0..400 {
        let mut text = crate::testing::generator::program(seed).into_bytes();
        for _ in 0..rng.u8(..3) {
            let index = rng.usize(..text.len());
            text[index] = rng.choice(*b"(){};\n\"+ ").unwrap();
        }
        let mut reader = Reader::new(Origin::Stdin, Standard::Extended);
        let mut lines = TextLines::new(&text);
        let first_when_run = loop {
            match reader.next_item(&mut lines) {
                Ok(Item::End | Item::Quit) => break None,
                Ok(_) => {}
                Err(error) => break Some(*error),
            }
        };
        let source = Source::new(Origin::Stdin, &text);
        let all: Vec<_> = parse_file(&source, Standard::Extended)
            .flat_map(|item| item.errors)
            .collect();
        assert_eq!(all.first(), first_when_run.as_ref(), "seed {seed}");
    }
}

#[test]
fn places_in_a_long_text_have_their_line_and_column() {
    let mut excerpt = super::Excerpt::default();
    (excerpt.first_line, excerpt.text) = (1, format!("{0}\n\n{0}", "é+".repeat(512)).into());
    for (start, expected) in [
        (0, (1, 1)),
        (1536, (1, 1025)),
        (1537, (2, 1)),
        (1538 + 1535, (3, 1024)),
    ] {
        let location = excerpt.locate(super::Span {
            start,
            end: start + 1,
        });
        assert_eq!((location.line, location.column), expected);
        assert_eq!(location.before.starts_with('…'), location.column > 60);
    }
}
