//! The words by which headings and labels are known, in lower case and in many languages.

const AMOUNT_HEADINGS: &str = "amount amounts amt total totals sum subtotal cost costs sales revenue value \
    spend spent paid expense expenses income charge charges payment debit credit withdrawal withdrawals \
    deposit deposits net gross betrag umsatz summe gesamt kosten wert soll haben montant débit crédit \
    importe monto valor importo totale bedrag totaal kwota suma částka belopp beløp beløb summa összeg \
    tutar сумма сума 金额 金額 금액";
const PRICE_HEADINGS: &str =
    "price prices preis prix precio preço prezzo prijs cena pris hinta fiyat цена 价格 価格";
const MINOR_HEADINGS: &str = "qty quantity quantities count units unit each pcs rate tax vat gst fee fees \
    discount age menge anzahl stück einzelpreis mwst qté quantité unitaire tva cantidad unitario iva \
    quantidade quantità aantal btw ilość antal количество 数量 単価 单价";
const BALANCE_HEADINGS: &str =
    "balance bal running cumulative ytd saldo kontostand solde остаток 余额 残高";
const ID_HEADINGS: &str = "id no nr num number n° nº ref reference referenz référence code sku zip \
    postcode plz phone tel iban account acct konto invoice order check cheque date datum fecha data year \
    jahr année año month week day time row rank index pos nummer numéro número numero";
const LABEL_HEADINGS: &str = "item items category name description details payee product region budget \
    report statement summary receipt artikel beschreibung posten kategorie libellé article concepto";

const TOTALS: &str = "total totals sum subtotal due payable balance overall gesamt summe gesamtsumme \
    gesamtbetrag endbetrag endsumme rechnungsbetrag insgesamt zwischensumme zahlen somme totaux payer suma \
    pagar soma totale somma subtotale totaal subtotaal som totalt summa delsumma alt ialt yhteensä razem \
    łącznie celkem spolu összesen ukupno skupaj kokku kopā viso toplam jumlah tổng σύνολο итого итог всего \
    сумма разом всього общо المجموع الإجمالي סהכ कुल योग รวม 합계 총계 소계 \
    net gross netto brutto imponibile pagare";
/// These scripts have no spaces between words.
const TOTALS_WITHIN_WORDS: [&str; 9] = [
    "合计", "合計", "总计", "總計", "総計", "小计", "小計", "总额", "共计",
];
/// What may stand beside a word for a total, in a label that says no more than that.
const BESIDE_TOTALS: &str = "grand sub sous amount net gross to pay invoice order final the général \
    general geral generale ttc ht à a da zu i att betala eur usd gbp chf incl excl inkl vat tax mwst";
const SUBTOTALS: &str = "sub sous subtotal subtotale subtotaal zwischensumme delsumma net netto imponibile ht excl 小计 小計 소계";
const AVERAGES: &str = "average avg mean median durchschnitt mittelwert moyenne promedio";

/// The number after one of these is no amount.
const COUNTERS: &str = "day week page table guests room invoice order receipt no nr items qty count call tel \
    phone ending visa card account ref id year part tag woche seite tisch jour semaine día semana";
const DEDUCTIONS: &str = "minus less discount coupon rebate refund rabatt erstattung remise remboursement \
    descuento desconto reembolso sconto rimborso";
/// Each with its opposite.
const DEBITS_AND_CREDITS: [(&str, &str); 13] = [
    ("dr", "cr"),
    ("debit", "credit"),
    ("débit", "crédit"),
    ("d", "c"),
    ("s", "h"),
    ("soll", "haben"),
    ("af", "bij"),
    ("-", "+"),
    ("withdrawal", "deposit"),
    ("expense", "income"),
    ("out", "in"),
    ("ausgabe", "einnahme"),
    ("cargo", "abono"),
];

const MONTHS: &str = "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april \
    june july august september october november december januar februar märz mai juni juli okt oktober \
    dez dezember janvier février mars avril juin juillet août septembre octobre novembre décembre";
const MAGNITUDES: &str =
    "k m bn mn mio mrd thousand million millions billion lakh lakhs crore percent %";

/// What a column holds, from the least to the most likely to be wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Identifier,
    Balance,
    /// A quantity, a rate or a tax.
    Minor,
    Unknown,
    Price,
    Amount,
}

/// What a row's label says of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Missing,
    Ordinary,
    /// As in "East Total", but also "Total Wine".
    MentionsTotal,
    Subtotal,
    Total,
    Average,
}

fn is_in(list: &str, word: &str) -> bool {
    let is_whole = |start: usize| {
        (start == 0 || list[..start].ends_with(' '))
            && !list[start + word.len()..].starts_with(|next| next != ' ')
    };
    list.match_indices(word).any(|(start, _)| is_whole(start))
}

fn words(text: &str) -> Vec<String> {
    let is_boundary = |character: char| {
        character.is_numeric()
            || character.is_whitespace()
            || character.is_ascii_punctuation()
            || character == '：'
    };
    let words = text
        .split(is_boundary)
        .filter(|word| word.contains(char::is_alphabetic));
    words.map(str::to_lowercase).collect()
}

pub fn subject(heading: &str) -> Subject {
    let words = words(heading);
    let has = |list| words.iter().any(|word| is_in(list, word));
    // The order reads "Unit price" as minor, and "Invoice total" as an amount.
    if has(BALANCE_HEADINGS) {
        Subject::Balance
    } else if (has(MINOR_HEADINGS) && !has("incl inkl including with")) || heading.contains('%') {
        Subject::Minor
    } else if has(AMOUNT_HEADINGS) && !has("date id no ref") {
        Subject::Amount
    } else if has(PRICE_HEADINGS) {
        Subject::Price
    } else if has(ID_HEADINGS) || heading.contains('#') {
        Subject::Identifier
    } else {
        Subject::Unknown
    }
}

/// Whether it has a word that is usual in headings.
pub fn is_heading(text: &str) -> bool {
    subject(text) != Subject::Unknown || words(text).iter().any(|word| is_in(LABEL_HEADINGS, word))
}

pub fn label(text: &str) -> Label {
    static KNOWN: std::sync::LazyLock<rustc_hash::FxHashSet<&str>> =
        std::sync::LazyLock::new(|| TOTALS.split(' ').chain(AVERAGES.split(' ')).collect());
    let words = words(text);
    let is_total = |word: &String| {
        KNOWN.contains(&**word)
            || (!word.is_ascii() && TOTALS_WITHIN_WORDS.iter().any(|own| word.contains(own)))
    };
    if words.is_empty() {
        Label::Missing
    } else if !words.iter().any(is_total) {
        Label::Ordinary
    } else if words.iter().all(|word| is_in(AVERAGES, word)) {
        Label::Average
    } else if !words
        .iter()
        .all(|word| is_total(word) || is_in(BESIDE_TOTALS, word))
    {
        Label::MentionsTotal
    } else if words.iter().any(|word| is_in(SUBTOTALS, word)) {
        Label::Subtotal
    } else {
        Label::Total
    }
}

pub fn ends_in_counter(label: &str) -> bool {
    words(label)
        .iter()
        .rev()
        .take(2)
        .any(|word| is_in(COUNTERS, word) || is_month(word))
}

pub fn names_deduction(label: &str) -> bool {
    words(label).iter().any(|word| is_in(DEDUCTIONS, word))
}

/// Which pair of opposites the word is from, and whether it is the debit.
pub fn side(word: &str) -> Option<(usize, bool)> {
    let word = word.to_lowercase();
    let is =
        |own: &str| word == own || (own.len() > 4 && word.strip_suffix(['s', 'n']) == Some(own));
    DEBITS_AND_CREDITS
        .iter()
        .enumerate()
        .find_map(|(pair, (debit, credit))| (is(debit) || is(credit)).then(|| (pair, is(debit))))
}

pub fn is_month(word: &str) -> bool {
    let word = word.trim_end_matches(['.', ',']);
    word.len() >= 3
        && MONTHS
            .split(' ')
            .any(|month| month.eq_ignore_ascii_case(word))
}

/// Whether it changes the size of the number before it.
pub fn is_magnitude(word: &str) -> bool {
    MAGNITUDES
        .split(' ')
        .any(|own| own.eq_ignore_ascii_case(word))
}
