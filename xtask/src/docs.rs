//! Keeps the code in the manual the same as code that is built.

use std::fs;

use crate::shell::{Result, files_under, root};

/// A code block that follows a line `<!-- from PATH -->` must stand in that file, apart from its indentation.
pub fn check_excerpts() -> Result {
    let pages = files_under(&root().join("docs"))?.into_iter().chain([root().join("README.md")]);
    for page in pages.filter(|page| page.extension() == Some("md".as_ref()) && page.exists()) {
        for excerpt in fs::read_to_string(&page)?.split("<!-- from ").skip(1) {
            let (path, rest) = excerpt.split_once(" -->").unwrap_or_default();
            let source = fs::read_to_string(root().join(path)).unwrap_or_default();
            if !quotes(rest, &source) {
                return Err(format!("{} quotes code that is not in {path}", page.display()).into());
            }
        }
    }
    Ok(())
}

fn quotes(page: &str, source: &str) -> bool {
    let block: Vec<_> = page.split("```").nth(1).unwrap_or_default().lines().skip(1).map(str::trim).collect();
    let source: Vec<_> = source.lines().map(str::trim).collect();
    !block.is_empty() && source.windows(block.len()).any(|lines| lines == block)
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_excerpt_must_match_whole_lines_in_order() {
        let quotes = |code: &str| super::quotes(&format!("\n```c\n{code}```\nprose"), "a;\n  b;\n  c;\n");
        assert_eq!(["b;\nc;\n", "a;\nc;\n", "b\n", ""].map(quotes), [true, false, false, false]);
    }
}
