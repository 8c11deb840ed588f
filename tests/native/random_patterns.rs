//! Seeded Java patterns and names over one small alphabet, so that many pairs match.

use fastrand::Rng;

fn pick<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    let choices: Vec<&str> = choices.split(' ').collect();
    choices[random.usize(..choices.len())]
}

const COMMON: &str = "a a a b b / - . . .* .* .+ [ab] [^/] \\w A";
const ANCHORS: &str = "^ $ $ \\b \\B \\A \\z \\Z \\G";
const CLASSES: &str = "\\d \\W \\s \\S \\h \\v \\V \\R \\pL \\PL \\p{Lu} \\p{Ll} \\p{Mn} \\p{So} \\p{Cs} \\p{Lower} \\p{Punct} \
    \\p{IsL} \\p{gc=Nd} \\p{LD} \\P{Upper}";
const CHARACTERS: &str = "é É ß ẞ ſ \u{212a} k s i İ ı σ ς ǅ µ ÿ 😀 𐐀 \u{301} \\n \\r \\x41 \\u00e9 \\x{1F600} \\uD83D\\uDE00 \\uDE00 \\0141 \
    \\cJ \\Qa.\\E \\Q1\\E \\. \\- ] } 1 _";
const MEMBERS: &str =
    "a b a-b A-Z a-z / - ^ && && & ] \\] \\w \\W \\d \\v \\pL \\P{Lu} é à-ÿ k ß 😀 \\x{0}-\\x{ffff} \\Q-]\\E \\n";
const OPENINGS: &str = "( ( ( ( (?: (?: (?: (?= (?! (?<= (?<! (?> (?i: (?<n>";
const FLAGS: &str = "(?i) (?i) (?iu) (?iu) (?-i) (?s) (?m) (?d) (?md) (?x)";
const QUANTIFIERS: &str = "* * + + ? ? {2} {0,1} {0,2} {1,2} {2,} {2,3} {0} {1}";
const SYNTAX: &str = "( ) [ ] { } \\ \\Q \\E ? * + | ^ - & , # \t \n < > = ! 0 1 2 p x u k c b";

/// A pattern that is usually valid.
pub fn pattern(random: &mut Rng) -> String {
    let mut out = String::new();
    let odd = random.u8(..3) == 0;
    if random.u8(..5) == 0 {
        out += pick(random, FLAGS);
    }
    alternatives(random, 3, odd, &mut out);
    if random.u8(..8) == 0 {
        let places: Vec<usize> = out.char_indices().map(|(place, _)| place).chain([out.len()]).collect();
        out.insert_str(places[random.usize(..places.len())], pick(random, SYNTAX));
    }
    out
}

fn alternatives(random: &mut Rng, depth: u8, odd: bool, out: &mut String) {
    for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3, 3, 4][random.usize(..10)] {
        atom(random, depth, odd, out);
        if random.u8(..3) == 0 && !out.ends_with(['*', '+']) {
            *out += pick(random, QUANTIFIERS);
            *out += ["", "", "", "", "?", "+"][random.usize(..6)];
        }
    }
    if random.u8(..5) == 0 {
        out.push('|');
        alternatives(random, depth, odd, out);
    }
}

fn atom(random: &mut Rng, depth: u8, odd: bool, out: &mut String) {
    match random.u8(..20) {
        0..5 if depth > 0 => {
            *out += pick(random, OPENINGS);
            alternatives(random, depth - 1, odd, out);
            out.push(')');
        }
        5 => *out += pick(random, ANCHORS),
        6 if out.contains('(') => *out += pick(random, "\\1 \\1 \\1 \\2 \\2 \\11 \\k<n>"),
        7..9 if odd => *out += pick(random, CLASSES),
        9..13 if odd => *out += pick(random, CHARACTERS),
        13..15 if odd => class(random, out),
        15 if odd => *out += pick(random, FLAGS),
        _ => *out += pick(random, COMMON),
    }
}

fn class(random: &mut Rng, out: &mut String) {
    *out += pick(random, "[ [ [^");
    for _ in 0..random.u8(1..5) {
        if random.u8(..7) == 0 {
            class(random, out);
        } else {
            *out += pick(random, MEMBERS);
        }
    }
    out.push(']');
}

/// A short name, now and then with line terminators, marks, surrogate pairs or letters whose case is odd.
pub fn name(random: &mut Rng) -> String {
    const ODD: &str = "\n \n \r \r\n \u{85} \u{2028} \u{b} \t é É ß ẞ ſ \u{212a} k K s i I İ ı Σ ς Ǆ ǆ Μ Ÿ 😀 😀 𐐀 𐐨 \u{301} 1 _ . ] & B";
    let odd = random.u8(..3) == 0;
    let length = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7][random.usize(..12)];
    (0..length)
        .map(|_| if odd && random.bool() { pick(random, ODD) } else { pick(random, "a a a a b b / - A") })
        .collect()
}
