//! Labels with Greek letters, italics and indices.
//!
//! Markup travels through plotters as private-use characters, and becomes SVG after it has escaped
//! the text. So no name from a user's file can become markup.

const ITALIC: char = '\u{e000}';
const BELOW: char = '\u{e001}';
const ABOVE: char = '\u{e002}';
const END: char = '\u{e003}';

const GREEK: [(&str, &str); 34] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θ"),
    ("iota", "ι"),
    ("kappa", "κ"),
    ("lambda", "λ"),
    ("mu", "μ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("pi", "π"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("upsilon", "υ"),
    ("phi", "φ"),
    ("chi", "χ"),
    ("psi", "ψ"),
    ("omega", "ω"),
    ("Gamma", "Γ"),
    ("Delta", "Δ"),
    ("Theta", "Θ"),
    ("Lambda", "Λ"),
    ("Xi", "Ξ"),
    ("Pi", "Π"),
    ("Sigma", "Σ"),
    ("Upsilon", "Υ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
    ("Omega", "Ω"),
];

/// `text` in italics.
pub fn italic(text: &str) -> String {
    format!("{ITALIC}{text}{END}")
}

/// `text` as a subscript.
pub fn subscript(text: &str) -> String {
    format!("{BELOW}{text}{END}")
}

pub(crate) fn superscript(text: &str) -> String {
    format!("{ABOVE}{text}{END}")
}

/// A variable's name as mathematics sets it: `theta2` becomes an italic θ with the index 2.
pub fn symbol(name: &str) -> String {
    let stem = name.split_once('_').map_or(name.trim_end_matches(|c: char| c.is_ascii_digit()), |split| split.0);
    let letter = GREEK.iter().find(|greek| greek.0 == stem).map_or(stem, |greek| greek.1);
    match name[stem.len()..].trim_start_matches('_') {
        _ if letter.chars().count() != 1 => name.into(),
        "" => italic(letter),
        index => italic(letter) + &subscript(index),
    }
}

fn is_markup(c: char) -> bool {
    (ITALIC..=END).contains(&c)
}

pub(crate) fn without_markup(text: &str) -> String {
    text.replace(is_markup, "")
}

/// `text` without the characters that XML forbids, and with every piece of markup closed.
pub(crate) fn well_formed(text: &str) -> String {
    let (mut clean, mut open) = (String::new(), 0);
    for c in text.chars() {
        match c {
            END if open == 0 => continue,
            END => open -= 1,
            _ if is_markup(c) => open += 1,
            _ => {}
        }
        clean.push(if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    }
    clean.extend(std::iter::repeat_n(END, open));
    clean
}

pub(crate) fn markup_to_svg(svg: &str) -> String {
    svg.replace(ITALIC, r#"<tspan font-style="italic">"#)
        .replace(BELOW, r#"<tspan baseline-shift="-18%" font-size="75%">"#)
        .replace(ABOVE, r#"<tspan baseline-shift="50%" font-size="75%">"#)
        .replace(END, "</tspan>")
}
