//! Patterns that come down to a few texts with `.` and `.*` in them, such as `(?i)(web|api)-.*-prod`.

use super::set::CharSet;
use super::tree::{Anchor, Greed, Group, Node, UNBOUNDED};

/// Below `EITHER_CASE`, a byte of the name.
pub type Piece = u16;

/// Added to a lower-case ASCII letter.
const EITHER_CASE: Piece = 0x100;
/// `.`
pub const ANY_CHARACTER: Piece = 0x200;
/// `.*`
pub const ANY_TEXT: Piece = 0x201;
/// `$`, which may only come last, and is dropped there.
const END: Piece = 0x202;

/// Texts of which the name must match one.
pub type Wildcards = Vec<Vec<Piece>>;

/// The pattern as wildcards of at most `room` pieces in all, each without its first `skipped` bytes.
pub fn expand(tree: &Node, room: usize, skipped: usize) -> Option<Wildcards> {
    let mut wildcards = vec![Vec::new()];
    append(tree, &mut wildcards, room)?;
    for wildcard in &mut wildcards {
        while wildcard.pop_if(|piece| *piece == END).is_some() {}
        if wildcard.contains(&END) {
            return None;
        }
        *wildcard = wildcard.get(skipped..)?.to_vec();
    }
    Some(wildcards)
}

pub fn size(wildcards: &Wildcards) -> usize {
    wildcards.iter().map(|wildcard| wildcard.len() + 1).sum()
}

fn append(node: &Node, wildcards: &mut Wildcards, room: usize) -> Option<()> {
    let at_start = wildcards.iter().all(Vec::is_empty);
    let mut push = |piece| wildcards.iter_mut().for_each(|wildcard| wildcard.push(piece));
    match node {
        Node::Char(c) => c.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| push(byte.into())),
        Node::Set(set) => push(piece_of(set)?),
        Node::Anchor(Anchor::End | Anchor::LastLineEnd(_) | Anchor::LineEnd(_)) => push(END),
        Node::Anchor(Anchor::Start) if at_start => {}
        Node::Sequence(_) | Node::Group(Group::Plain | Group::Capture(_), _) => {
            node.children().iter().try_for_each(|child| append(child, wildcards, room))?;
        }
        Node::Repeat(repeat, _) if repeat.greed == Greed::Possessive => return None,
        Node::Repeat(repeat, body) if repeat.min <= 1 && repeat.max == UNBOUNDED => {
            matches!(&**body, Node::Set(set) if set.is_dot()).then_some(())?;
            if repeat.min == 1 {
                push(ANY_CHARACTER);
            }
            push(ANY_TEXT);
        }
        Node::Repeat(repeat, _) if !repeat.is_optional() => return None,
        Node::Repeat(..) | Node::Alternatives(_) => {
            let before = wildcards.clone();
            if matches!(node, Node::Alternatives(_)) {
                wildcards.clear();
            }
            for branch in node.children() {
                let mut taken = before.clone();
                append(branch, &mut taken, room.checked_sub(size(wildcards))?)?;
                wildcards.append(&mut taken);
            }
        }
        _ => return None,
    }
    (size(wildcards) <= room).then_some(())
}

fn piece_of(set: &CharSet) -> Option<Piece> {
    match *set.edges() {
        [upper @ 0x41..=0x5a, a, lower, b] if [a, lower, b] == [upper + 1, upper + 0x20, upper + 0x21] => {
            Some(EITHER_CASE + lower as Piece)
        }
        _ => set.is_dot().then_some(ANY_CHARACTER),
    }
}

/// Whether `wildcard` matches all of `text`. Here `.` takes a line terminator too.
pub fn matches(wildcard: &[Piece], text: &[u8]) -> bool {
    let after_character = |at: usize| at + text.get(at).map_or(1, |byte| byte.leading_ones().max(1) as usize);
    let (mut piece, mut at) = (0, 0);
    // Only the latest `.*` ever needs to take more.
    let mut retry = None;
    loop {
        match (wildcard.get(piece), text.get(at)) {
            (None, None) => return true,
            (Some(&ANY_TEXT), _) if piece + 1 == wildcard.len() => return true,
            (Some(&ANY_TEXT), _) => retry = Some((piece, at)),
            (_, None) => return false,
            (Some(&ANY_CHARACTER), _) => at = after_character(at),
            (Some(&wanted), Some(&byte))
                if wanted == Piece::from(byte) || wanted == EITHER_CASE + Piece::from(byte.to_ascii_lowercase()) =>
            {
                at += 1;
            }
            _ => {
                let Some((any_text, taken)) = retry else { return false };
                (piece, at) = (any_text, after_character(taken));
                retry = Some((piece, at));
            }
        }
        piece += 1;
    }
}
