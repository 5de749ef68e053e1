use super::Pasted;
use crate::engine::Machine;

/// Each reading as a sum, and the rows that it leaves out.
fn readings(text: &str) -> Vec<String> {
    let readings = Pasted::of(text).map_or_else(Vec::new, |pasted| pasted.readings);
    let described = readings.iter().map(|amounts| {
        let rows = amounts
            .left_out
            .iter()
            .map(|(number, _)| format!(" !{number}"));
        amounts.as_sum() + &rows.collect::<String>()
    });
    described.collect()
}

#[test]
fn amounts_are_read_as_spreadsheets_and_banks_write_them() {
    for (text, sum) in [
        (
            "Amount\n$1,234.56\n\n(350.25)\n350.25-\n1.2E+05\n-$20\n$ (7.00)",
            "1234.56 - 350.25 - 350.25 + 120000 - 20 - 7.00 !1",
        ),
        (
            "1.234,56 €\n−12,5\n1\u{a0}234,56\nEUR 3",
            "1234.56 - 12.5 + 1234.56 + 3",
        ),
        ("1 234,56\n12", "1234.56 + 12"),
        (
            "CHF 1'234.50\n₹12,34,567.00\n.5",
            "1234.50 + 1234567.00 + .5",
        ),
        (
            "Rent\t1,200.00\nFood\t80.5\nTotal\t1,280.50",
            "1200.00 + 80.5 !3",
        ),
        (
            "Flat 2 rent: 1200\nFood 80.50\nTea,\"1,000.25\"",
            "1200 + 80.50 + 1000.25",
        ),
        ("2024-01-05;12,50\n06.01.2024;-3,10", "12.50 - 3.10"),
        ("12\n#N/A\n5%\n1,23,4\n13\n14", "12 + 13 + 14 !2 !3 !4"),
        ("Q1\t10\t(2.5)\t\t3", "10 - 2.5 + 3 !1"),
        ("1, 2.5, 3", "1 + 2.5 + 3"),
        ("12 15 18", "12 + 15 + 18"),
        ("(350.25)", "-350.25"),
    ] {
        assert_eq!(readings(text), [sum], "{text}");
    }
}

#[test]
fn an_ambiguous_separator_or_column_gives_each_reading() {
    assert_eq!(
        readings("1,234\n2,500\n7"),
        ["1234 + 2500 + 7", "1.234 + 2.500 + 7"]
    );
    assert_eq!(readings("1.234\n2.500"), ["1.234 + 2.500", "1234 + 2500"]);
    assert_eq!(readings("1,234\n2,5"), ["1.234 + 2.5"]);
    assert_eq!(readings("0.125\n2.500"), [".125 + 2.500"]);
    assert_eq!(readings("a\t1\t10\nb\t2\t20"), ["10 + 20", "1 + 2"]);
}

#[test]
fn code_and_single_numbers_are_not_amounts() {
    for text in [
        "x = 1\ny = 2",
        "1 + 2\n3 * 4",
        "a + 1\nb * 2",
        "5 - 3",
        "-5",
        "1,234.50",
        "1 234 567",
        "f(1, 2)",
        "",
        "a\nb\n1",
    ] {
        assert!(readings(text).is_empty(), "{text}");
    }
}

#[test]
fn the_summary_is_exact() {
    let amounts = &Pasted::of("$1.10\n€2.20\n(4)").unwrap().readings[0];
    let (mean, is_exact) = amounts.mean();
    let [least, greatest] = amounts.least_and_greatest();
    assert_eq!(
        format!("{} {mean} {is_exact} {least} {greatest}", amounts.sum),
        "-.70 -.233333 false -4 2.20"
    );
    assert!(amounts.has_mixed_currencies && !amounts.is_plain_bc);
    assert_eq!(
        amounts.as_array(&Machine::default()),
        "amount[0] = 1.10; amount[1] = 2.20; amount[2] = -4"
    );
}
