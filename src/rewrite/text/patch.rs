//! Changes to a file as a unified diff that shows no line outside the access settings, since any other may hold a secret.

use std::fmt::Write;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, Hunk, Token};

use super::splice::{Splice, spliced};
use crate::document::EMBEDDED_DOCUMENT_KEY;
use crate::text::NameTable;

const CONTEXT_LINES: usize = 3;

/// Some whole lines that are replaced by others.
struct Block {
    old: Range<usize>,
    new: Vec<String>,
    /// Whether a new line holds something other than access settings.
    is_private: bool,
}

pub struct Patch<'t> {
    text: &'t str,
    /// Where each line starts, and where the last ends.
    starts: Vec<usize>,
    settings: &'t [Range<usize>],
}

impl<'t> Patch<'t> {
    /// `settings` are the stretches of `text` that may be shown.
    pub fn new(text: &'t str, settings: &'t [Range<usize>]) -> Self {
        let mut starts = vec![0];
        starts.extend(text.match_indices('\n').map(|(end, _)| end + 1).filter(|&start| start < text.len()));
        starts.extend((!text.is_empty()).then_some(text.len()));
        Self { text, starts, settings }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn bytes(&self, lines: Range<usize>) -> Range<usize> {
        let start = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        start(lines.start)..start(lines.end)
    }

    fn line(&self, line: usize) -> &'t str {
        self.text.get(self.bytes(line..line + 1)).unwrap_or_default()
    }

    fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).min(self.count()).saturating_sub(1)
    }

    fn may_show(&self, line: usize) -> bool {
        let (text, start) = (self.line(line), self.bytes(line..line + 1).start);
        let words = start + text.len() - text.trim_start_matches([' ', '\t', '-']).len()..start + text.trim_end().len();
        line < self.count()
            && (words.is_empty() || self.settings.iter().any(|all| all.start <= words.start && words.end <= all.end))
    }

    fn blocks(&self, splices: &[Splice]) -> Vec<Block> {
        let touch = |a: &Splice, b: &Splice| self.line_at(a.bytes.end) == self.line_at(b.bytes.start);
        let block = |group: &[Splice]| {
            let mut old = self.line_at(group.first()?.bytes.start)..self.line_at(group.last()?.bytes.end) + 1;
            let text = spliced(self.text, self.bytes(old.clone()), group);
            let mut new: Vec<String> = text.split_inclusive('\n').map(str::to_owned).collect();
            let same = old.clone().zip(&new).take_while(|(line, new)| self.line(*line) == *new).count();
            old.start += new.drain(..same).count();
            while !old.is_empty() && new.pop_if(|last| last == self.line(old.end - 1)).is_some() {
                old.end -= 1;
            }
            Some(Block { old, new, is_private: false })
        };
        let mut blocks: Vec<Block> = splices.chunk_by(touch).filter_map(block).collect();
        blocks.dedup_by(|next, block| {
            let joins = block.old.end == next.old.start;
            if joins {
                block.old.end = next.old.end;
                block.new.append(&mut next.new);
            }
            joins
        });
        blocks
    }

    /// The hunks, and the numbers of the lines that are left out of them.
    pub fn hunks(&self, splices: &[Splice]) -> (String, Vec<u32>) {
        self.write(self.blocks(splices))
    }

    /// Like `hunks`, for any change that leads to the text of `next`. Its new lines may hold secrets too.
    pub fn hunks_to(&self, next: &Patch<'_>) -> (String, Vec<u32>) {
        let (mut table, mut diff) = (NameTable::default(), Diff::default());
        let [old, new] = [self.text, next.text]
            .map(|text| text.split_inclusive('\n').map(|line| Token(table.intern(line))).collect::<Vec<_>>());
        diff.compute_with(Algorithm::Myers, &old, &new, table.len() as u32);
        let block = |hunk: Hunk| {
            let [old, new] = [hunk.before, hunk.after].map(|lines| lines.start as usize..lines.end as usize);
            let is_private = !new.clone().all(|line| next.may_show(line) || is_wrapper(next.line(line)));
            Block { old, new: new.map(|line| next.line(line).to_owned()).collect(), is_private }
        };
        self.write(diff.hunks().map(block).collect())
    }

    fn write(&self, blocks: Vec<Block>) -> (String, Vec<u32>) {
        let (blocks, withheld): (Vec<Block>, Vec<Block>) = blocks
            .into_iter()
            .partition(|block| !block.is_private && block.old.clone().all(|line| self.may_show(line)));
        let joins = |a: &Block, b: &Block| {
            b.old.start.saturating_sub(a.old.end) <= 2 * CONTEXT_LINES
                && (a.old.end..b.old.start).all(|line| self.may_show(line))
        };
        let (mut out, mut growth) = (String::new(), 0);
        for hunk in blocks.chunk_by(joins) {
            let Some((first, last)) = hunk.first().zip(hunk.last()) else { continue };
            let before = (0..first.old.start).rev().take(CONTEXT_LINES).take_while(|&line| self.may_show(line)).count();
            let after = (last.old.end..).take(CONTEXT_LINES).take_while(|&line| self.may_show(line)).count();
            // `patch` bears with two lines less of context on one side, and takes more for a sign of the file's end.
            let old = first.old.start - before.min(after + 2)..last.old.end + after.min(before + 2);
            let added: isize = hunk.iter().map(|block| block.new.len() as isize - block.old.len() as isize).sum();
            let new_start = old.start.saturating_add_signed(growth);
            let range = |start: usize, length: usize| format!("{},{length}", start + usize::from(length > 0));
            let (from, to) = (range(old.start, old.len()), range(new_start, old.len().saturating_add_signed(added)));
            _ = writeln!(out, "@@ -{from} +{to} @@");
            let mut done = old.start;
            for block in hunk {
                (done..block.old.start).for_each(|line| push_line(&mut out, ' ', self.line(line)));
                block.old.clone().for_each(|line| push_line(&mut out, '-', self.line(line)));
                block.new.iter().for_each(|line| push_line(&mut out, '+', line));
                done = block.old.end;
            }
            (done..old.end).for_each(|line| push_line(&mut out, ' ', self.line(line)));
            growth += added;
        }
        (out, withheld.iter().map(|block| block.old.start as u32 + 1).collect())
    }
}

/// Whether a line only opens or closes what Jenkins keeps access settings in, as `properties {` and `</properties>` do.
fn is_wrapper(line: &str) -> bool {
    const WRAPPERS: [&str; 6] =
        ["", "properties", "nodeProperties", "projectNamingStrategy", "roleBased", EMBEDDED_DOCUMENT_KEY];
    WRAPPERS.contains(&line.trim().trim_matches(['<', '/', '>', ':', '{', '}', ' ']))
}

fn push_line(out: &mut String, sign: char, line: &str) {
    out.push(sign);
    out.push_str(line);
    if !line.ends_with('\n') {
        out.push_str("\n\\ No newline at end of file\n");
    }
}
