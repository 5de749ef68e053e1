//! The totals here are model-labelled.

use super::{Doubt, Finding, Kind, Table};

/// The total, or the doubt.
fn reading(text: &str) -> String {
    match Table::of(text) {
        None => "no table".to_owned(),
        Some(table) => match table.doubt() {
            Some(doubt) => format!("{doubt:?}"),
            None => table.column().total.to_string(),
        },
    }
}

/// Also with other line ends, with empty rows, and with a title above any header.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for &(text, expected) in cases {
        let mut variants = vec![
            text.to_owned(),
            text.replace('\n', "\r\n"),
            format!("\n{}\n", text.replace('\n', "\n\n")),
        ];
        if text
            .lines()
            .next()
            .is_some_and(|first| !first.contains(char::is_numeric))
            && expected.parse::<f64>().is_ok()
        {
            variants.extend(
                ["Our trip", "Statement for March 2024", "Q3 report, part 2"]
                    .map(|title| format!("{title}\n\n{text}")),
            );
        }
        wrong.extend(
            variants
                .into_iter()
                .map(|text| (reading(&text), text))
                .filter(|own| own.0 != expected),
        );
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn amounts_are_read_as_their_writers_mean_them() {
    check(&[
        (
            "Amount\n$1,234.56\n(350.25)\n350.25-\n1.2E+05\n-$20\n$ (7.00)\n$-",
            "120507.06",
        ),
        ("1.234,56 €\n−12,5\n1\u{a0}234,56\n3 €", "2459.62"),
        ("1 234,56\n12", "1246.56"),
        ("CHF 1'850.-\nCHF 40.-", "1890"),
        ("Miete 1.200,-\nStrom 80,-", "1280"),
        ("Fees 15,000/-\nBooks Rs. 150\nCar 1,23,456.00", "138606.00"),
        ("500.00 CR\n120.50 DR\n30.00 DR", "349.50"),
        ("Shoes 80.00\nRefund 30.00 CR\nTea 4.00", "54.00"),
        ("Payee,Amount,Type\nPay,900.00,CR\nShop,40.00,DR", "860.00"),
        ("Rent - 1200\nFood – 350", "1550"),
        ("- 120\n- 35", "155"),
        ("- Rent: 1,200\n- Food:350\n- Tea.....4", "1554"),
        ("1) 120\n2) 350", "470"),
        ("Loyer 1 200,00 €\nEau 54,23 €", "1254.23"),
        ("Flat 2 rent 1200\nFood 80\nTaxi 30.00 (card)", "1310.00"),
        ("Miete 850,00 S\nGehalt 2.400,00 H", "1550.00"),
        ("Shop - £23.50\nPay + £100.00", "76.50"),
        (
            "Day,Type,Amount\nMon,Withdrawal,800\nTue,Deposit,1500",
            "700",
        ),
        ("Rent-1200\nFood-350", "1550"),
        ("午饭35元\n打车２８.5元", "63.5"),
        ("Rent Rs. 150\nSchool ₹1,200.00", "1350.00"),
        (" amount\n--------\n     12\n     30\n(2 rows)", "42"),
        ("[12.5, 30]", "42.5"),
        ("12.50 lunch for 2\n30 taxi", "42.50"),
        ("Jan 5 Coffee 40\nJan 9 Tea 12", "52"),
        ("Jan 12\nFeb 15", "27"),
        ("Q1\t10\t(2.5)\t\t3", "10.5"),
        ("12 15 18", "45"),
        ("(350.25)", "-350.25"),
    ]);
}

#[test]
fn cells_are_split_before_numbers_are_read() {
    check(&[
        ("Item,Qty,Price\nWidget,2,150.00\nCable,3,120.00", "270.00"),
        ("Widget,2,150.00\nCable,3,120.00", "270.00"),
        ("Year,Sales\n2021,15\n2022,27", "42"),
        ("12,50\n3,10", "15.60"),
        ("Name,Amount\n\"Smith, J\",\"1,200.50\"\nLee,80", "1280.50"),
        ("Rent, 1,200.00\nFood, 350", "1550.00"),
        ("2024-01-05;12,50\n06.01.2024;-3,10", "9.40"),
        (
            "| Item | Amount |\n|---|--:|\n| Rent | 1,200 |\n| Tea | 4 |\n| **Total** | **1,204** |",
            "1204",
        ),
        ("Rent\t\t1200\nGroceries\t350", "1550"),
        (
            "Date        Payee      Amount   Balance\n05.01.2024  Shop 24     -4.50    995.50\n06.01.2024  Pay       2500.00   3495.50",
            "2495.50",
        ),
        ("Tea  3\nPie      4", "7"),
        ("Widget 2 150.00\nGadget 1 275.50", "425.50"),
        ("Item Qty Price\nWidget 2 15\nGadget 1 27", "42"),
    ]);
}

#[test]
fn the_column_of_amounts_is_told_from_the_others() {
    check(&[
        (
            "a\t-4.50\t995.50\nb\t25.00\t1020.50\nc\t-20.00\t1000.50",
            ".50",
        ),
        (
            "c\t-20.00\t1000.50\nb\t25.00\t1020.50\na\t-4.50\t995.50",
            ".50",
        ),
        ("Pen\t2\t1.50\t3.00\nInk\t3\t4.00\t12.00", "15.00"),
        ("1001\t120\n1002\t80\n1003\t45", "245"),
        ("Item\t2024\nRent\t1200\nFood\t350", "1550"),
        (
            "Date\tTime\tShare\tCost\n1/5/24\t9:30\t5%\t12\n1/6/24\t10:15\t7%\t30",
            "42",
        ),
    ]);
}

#[test]
fn a_total_is_known_by_its_arithmetic_and_its_label() {
    check(&[
        (
            "Burger 12.50\nFries 4.00\nSubtotal 16.50\nTax 1.32\nTotal 17.82",
            "17.82",
        ),
        (
            "East\t100\nEast Total\t100\nWest\t50\nWest\t70\nWest Total\t120\nGrand Total\t220",
            "220",
        ),
        ("Safeway\t54.23\nTotal Wine\t71.10\nAmtrak\t89.00", "214.33"),
        ("Vuokra 400\nRuoka 900\nYhteensä 1300", "1300"),
        ("房租\t400\n食物\t900\n合计金额\t1300", "1300"),
        ("Rent\t400\nFood\t900\n\t1300", "1300"),
        ("Total 1300\nRent 400\nFood 900", "1300"),
        (
            "Item\tQty\tCost\nPen\t2\t3.00\nInk\t1\t9.00\nTotal\t12.00",
            "12.00",
        ),
        (
            "Design 500.00\nHosting 100.00\nNet 600.00\nVAT 120.00\nGross 720.00",
            "720.00",
        ),
        ("1\n2\n3", "6"),
    ]);
}

#[test]
fn a_doubt_leaves_the_choice_to_the_user() {
    check(&[
        ("1,234\n2,500", "Mark"),
        ("1.200\n350", "Mark"),
        ("a\t15\t10\nb\t27\t20", "Column"),
        (
            "Payee\tDebit\tCredit\nShop\t4.50\t\nPay\t\t900.00\nTea\t2.00\t",
            "Column",
        ),
        ("Rent 1 200.00\nFood 350.25", "Column"),
        ("ID\n17\n42", "NoAmounts"),
        ("$1.10\n€2.20", "MixedUnits"),
        (
            "Invoice 10452\nLabour 450.00\nParts 129.99",
            "Row(0, MayBeNoAmount)",
        ),
        (
            "Hotel 120\nFood 45\nDay 2\nHotel 130",
            "Row(2, MayBeNoAmount)",
        ),
        (
            "Shirt $40.00\nShoes $90.00\nSale - $15.00",
            "Row(2, MayBeNegative)",
        ),
        ("Rent 30 тыс\nFood 15000\nPhone 600", "Unread(0)"),
        ("Tickets 3 x $25\nParking $10\nSnacks $14", "Unread(0)"),
        (
            "a\t800.00\t200.00\nb\t1500.00\t1700.00\nc\t45.20\t1654.80",
            "Signs",
        ),
        (
            "Day,Amount,Currency\nMon,120.00,EUR\nTue,3500.00,JPY",
            "MixedUnits",
        ),
        (
            "Type,Amount\nDEBIT,4.50\nCREDIT,2000.00\nFEE,45.10",
            "Row(3, MayBeNegative)",
        ),
        (
            "Coffee\t4.50\nSalary\t+2,000.00\nShop\t45.10",
            "Row(0, MayBeNegative)",
        ),
        (
            "Sale\t40.00\nRefund\t15.00\nSale\t12.00",
            "Row(1, MayBeNegative)",
        ),
        ("12\n1,23,4\n13", "Unread(1)"),
        ("Rent 1200\nCar 1.5k\nTea 4", "Unread(1)"),
        ("Rent 1200\nCar 1.5 million\nTea 4", "Unread(1)"),
        ("Item,Cost\nRent,1,200.00\nTea,4", "Unread(1)"),
        ("Holiday 2024\nHotel 400\nFood 90", "MayBeHeading(0)"),
        ("Pango 400\nChakula 900\nJumla 1300", "Row(2, MayBeTotal)"),
        ("Rent 400\nFood 900\nTotal 1400", "Row(2, DoesNotAddUp)"),
        (
            "Tea 4.00\nPie 3.50\nTotal 7.50\nCash 10.00\nChange 2.50",
            "Row(3, AfterTotal)",
        ),
    ]);
}

#[test]
fn code_and_single_numbers_are_no_tables() {
    for text in [
        "price - 20\ncost - 5",
        "x = 1\ny = 2",
        "x = 1\ny = 2\nz = x +* 3",
        "1 + 2\n3 * 4",
        "5\n6\nlast * 2",
        "200 + 15%\n2**10",
        "define f(x) {\nreturn 5\n}",
        "5 - 3",
        "5; 6; 7",
        "5 -3",
        "-5",
        "1,234.50",
        "1 234 567",
        "f(1, 2)",
        "",
        "a\nb\n1",
        ":places 2\n:digits 3",
    ] {
        assert_eq!(reading(text), "no table", "{text}");
    }
}

#[test]
fn the_user_has_the_last_word() {
    let mut table = Table::of("a\t1,234\t10\nb\t2,500\t20\nTotal\t3,734\t30").unwrap();
    assert_eq!(table.doubt(), Some(Doubt::Column));
    table.move_choice(-1);
    assert_eq!(
        (table.as_sum().as_str(), table.finding(2)),
        ("1234 + 2500", Some(Finding::Total))
    );
    table.switch_mark();
    assert!(table.toggle_row(0) && table.toggle_row(2));
    assert_eq!(table.as_array("v"), "v[0] = 2.500; v[1] = 3.734");
    assert_eq!(table.doubt(), None);
}

#[test]
fn debits_and_credits_have_a_net_column() {
    let mut table = Table::of(
        "Payee,Debit,Credit,Balance\nRent,1200.00,,800.00\nPay,,3000.00,3800.00\nTea,5.00,,3795.00",
    )
    .unwrap();
    table.move_choice(1);
    assert_eq!(table.as_sum(), "-1200.00 + 3000.00 - 5.00");
    assert!(table.switch_sign(3));
    assert_eq!(table.column().total.to_string(), "1805.00");
}

#[test]
fn brackets_around_every_amount_may_be_no_signs() {
    let mut table = Table::of("Flights ($420)\nHotel ($310.50)").unwrap();
    assert_eq!(table.doubt(), Some(Doubt::Brackets));
    assert!(table.switch_sign(0));
    assert_eq!(table.doubt(), None);
    assert_eq!(table.as_sum(), "420 + 310.50");
    assert_eq!(reading("Sales 900\nRefund (40)"), "860");
}

#[test]
fn times_add_up_as_times() {
    let table = Table::of("Mon 1:30\nTue 0:45").unwrap();
    assert_eq!(
        (table.column().kind, table.column().total.to_string()),
        (Kind::Times(1), "135".to_owned())
    );
}

#[test]
fn no_text_makes_it_panic() {
    const PIECES: [&str; 30] = [
        "1", "234", "2024", ".", ",", " ", "  ", "\n", "\n", "\n", "\t", ";", "|", "\"", "-", "−",
        "(", ")", "$", "€", "Total", "Amount", "é", "合计", "CR", ":", "30", "e", "%", "Jan",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut tables = 0;
    for _ in 0..20_000 {
        let text: String = (0..rng.u8(1..30))
            .map(|_| rng.choice(PIECES).unwrap())
            .collect();
        if let Some(mut table) = Table::of(&text) {
            table.move_choice(1);
            table.switch_mark();
            table.toggle_row(table.height() - 1);
            assert!(!table.as_sum().is_empty());
            tables += 1;
        }
    }
    assert!(tables > 100, "{tables}");
}
