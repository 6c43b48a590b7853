//! Rewrites MATLAB's matrices and shifts, such as `[.5 0; 0 .5]`, as the lists of other languages.

use super::row::number;

/// A text with fewer than two such matrices stays as it is. Each line keeps its number.
pub fn as_lists(text: &str) -> String {
    let mut matrices = 0;
    let mut pieces = text.split('[');
    let first = pieces.next().unwrap_or_default().to_owned();
    let lists = pieces.fold(first, |before, piece| {
        let is_comment = before.rsplit('\n').next().is_some_and(|line| line.contains('%'));
        let name = before.trim_end().strip_suffix('=').map(str::trim_end).filter(|_| !is_comment);
        let Some((name, (rows, inside, rest))) = name.zip(part(piece)) else { return before + "[" + piece };
        // In `A(:,:,1) =` and `A{1} =`, the index numbers the map.
        let index = name
            .rfind(['(', '{'])
            .filter(|&start| name.ends_with([')', '}']) && !name[start..].contains('\n'));
        let is_matrix = rows.len() > 1 && rows[0].len() > 1;
        matrices += usize::from(is_matrix);
        let list = |items: Vec<&str>| format!("[{}]", items.join(", "));
        let list = if is_matrix {
            format!("[{}]", rows.into_iter().map(list).collect::<Vec<_>>().join(", "))
        } else {
            list(rows.concat())
        };
        let (name, number) = name.split_at(index.unwrap_or(name.len()));
        let (number, line_ends) =
            (number.replace(|char: char| !char.is_numeric(), ""), inside.replace(|char| char != '\n', ""));
        format!("{name}{number} = {list};{line_ends}{}", rest.trim_start_matches(';'))
    });
    if matrices > 1 { lists } else { text.into() }
}

/// Of the text after a `[`: the rows, if they have the shape of a part of a map, their text, and what follows.
fn part(text: &str) -> Option<(Vec<Vec<&str>>, &str, &str)> {
    let (inside, rest) = text.split_once(']')?;
    let rows = inside
        .split([';', '\n'])
        .map(|row| row.split([' ', '\t', ',']).filter(|cell| !cell.is_empty()).collect::<Vec<_>>());
    let mut rows: Vec<_> = rows.filter(|row| !row.is_empty()).collect();
    let (height, width) = (rows.len(), rows.first()?.len());
    let fits = matches!((height, width), (1, 2 | 3) | (2, 1..=3) | (3, 1 | 3 | 4));
    if !fits || rows.iter().any(|row| row.len() != width || row.iter().any(|cell| number(cell).is_none())) {
        return None;
    }
    if rest.starts_with('\'') {
        rows = (0..width).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
    }
    Some((rows, inside, rest.trim_start_matches('\'')))
}
