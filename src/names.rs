//! Names in messages: shortening a type's, and suggesting the nearest to a misspelt one.

/// `alloc::vec::Vec<shop::Item>` as `Vec<Item>`.
pub(crate) fn short_name(full: &str) -> String {
    let mut short = String::new();
    let mut pieces = full.split("::").peekable();
    while let Some(piece) = pieces.next() {
        let is_module = pieces.peek().is_some();
        let in_path = |c: char| c.is_alphanumeric() || "_{}".contains(c);
        short.push_str(if is_module { piece.trim_end_matches(in_path) } else { piece });
    }
    short
}

pub(crate) fn short_name_of<T: ?Sized>() -> String {
    short_name(std::any::type_name::<T>())
}

/// The names in backticks, with commas between.
#[cfg(any(feature = "testing", feature = "serde"))]
pub(crate) fn quoted(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// The known name that takes the fewest edits to reach from `name`.
#[cfg(any(feature = "testing", feature = "serde"))]
pub(crate) fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    known.into_iter().min_by_key(|candidate| edits(name, candidate))
}

/// Whether `name` is close enough to `known` to be a slip for it, whatever its case.
#[cfg(feature = "serde")]
pub(crate) fn resembles(name: &str, known: &str) -> bool {
    edits(&name.trim().to_lowercase(), &known.to_lowercase()) <= known.chars().count() / 2
}

#[cfg(any(feature = "testing", feature = "serde"))]
pub(crate) fn edits(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.chars().count()).collect();
    for (i, a) in from.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in to.chars().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[row.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_keep_their_structure() {
        assert_eq!(short_name("alloc::vec::Vec<(a::B, &dyn c::d::E)>"), "Vec<(B, &dyn E)>");
        assert_eq!(short_name("tests::case::{{closure}}::Local"), "Local");
    }

    #[test]
    fn nearest_counts_edits() {
        assert_eq!(edits("kitten", "sitting"), 3);
        assert_eq!(nearest("prise", ["name", "price", "quantity"]), Some("price"));
    }
}
