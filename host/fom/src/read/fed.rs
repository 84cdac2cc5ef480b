//! The HLA 1.3 Federation Execution Data format: nested lists in parentheses.

use std::collections::BTreeMap;

use super::text::Lines;
use crate::Format;
use crate::declarations::{self, Class, Declarations, Extent, MAX_LEVELS, Named, Properties};
use crate::error::Fault;

/// FED, its section, and the deepest class's member.
const OTHER_LEVELS: usize = 3;
const MAX_TOKENS: usize = 4_000_000;
const MAX_SPACE_DIMENSIONS: usize = 32;

/// `(keyword word... list...)`
#[derive(Default)]
struct List<'a> {
    line: u32,
    words: Vec<&'a str>,
    lists: Vec<List<'a>>,
}

impl<'a> List<'a> {
    fn word(&self, index: usize) -> &'a str {
        self.words.get(index).copied().unwrap_or_default()
    }

    fn is(&self, keyword: &str) -> bool {
        self.word(0).eq_ignore_ascii_case(keyword)
    }

    fn all(&self, keyword: &'static str) -> impl Iterator<Item = &Self> {
        self.lists.iter().filter(move |list| list.is(keyword))
    }

    fn name(&self, what: &str) -> Result<String, Fault> {
        declarations::name(self.word(1), what, self.line)
    }
}

/// Each routing space's dimensions, by its name in lower case.
type Spaces = BTreeMap<String, Vec<String>>;

pub(super) fn read(text: &str) -> Result<Declarations, Fault> {
    let file = parse(text)?;
    // Files older than 1.3 have the sections without (FED ...) round them.
    let fed = match &file.lists[..] {
        [fed] if fed.is("FED") => fed,
        [fed, extra, ..] if fed.is("FED") => {
            let message = "this stands after the end of (FED ...); remove a \")\" too many before it";
            return Err(Fault::at(extra.line, message));
        }
        _ if file.all("objects").next().is_some() => &file,
        _ => return Err(Fault::new("this is not a FOM module; an HLA 1.3 .fed file starts with \"(FED\"")),
    };

    let mut module = Declarations { format: Format::Fed, ..Declarations::default() };
    let mut spaces = Spaces::new();
    for space in fed.all("spaces").flat_map(|section| section.all("space")) {
        let names = spaces.entry(space.name("space")?.to_lowercase()).or_default();
        for dimension in space.all("dimension") {
            if names.len() == MAX_SPACE_DIMENSIONS {
                let message = format!("a space has more than the limit of {MAX_SPACE_DIMENSIONS} dimensions; split it");
                return Err(Fault::at(dimension.line, message));
            }
            let name = dimension.name("dimension")?;
            names.push(name.clone());
            let value = Extent { in_space: true, ..Extent::default() };
            module.dimensions.push(Named { name, line: dimension.line, value });
        }
    }
    let mut reader = Reader { spaces, budget: crate::Module::MAX_BYTES };
    for section in fed.all("objects") {
        reader.classes(section, "attribute", None, 1, &mut module.objects)?;
    }
    for section in fed.all("interactions") {
        reader.classes(section, "parameter", None, 1, &mut module.interactions)?;
    }
    if let Some(stray) = fed.lists.iter().find(|list| list.is("class") || list.is("attribute") || list.is("parameter"))
    {
        return Err(misplaced(stray));
    }
    Ok(module)
}

fn misplaced(list: &List) -> Fault {
    let message = format!("({} ...) cannot stand here; check its spelling and the parentheses before it", list.word(0));
    Fault::at(list.line, message)
}

struct Reader {
    spaces: Spaces,
    /// Bytes left for the names of dimensions, which each use of a space repeats.
    budget: usize,
}

impl Reader {
    /// Reads the classes and members in `outer`, which is the class `parent` or a section.
    fn classes(
        &mut self,
        outer: &List,
        member: &str,
        parent: Option<usize>,
        level: usize,
        classes: &mut Vec<Class>,
    ) -> Result<(), Fault> {
        for list in &outer.lists {
            let line = list.line;
            if list.is("class") {
                if level > MAX_LEVELS {
                    return Err(declarations::too_deep(line));
                }
                let (name, properties) = (list.name("class")?, self.properties(list)?);
                classes.push(Class { name, line, parent, properties, ..Class::default() });
                self.classes(list, member, Some(classes.len() - 1), level + 1, classes)?;
            } else if let Some(parent) = parent.filter(|_| list.is(member)) {
                if let Some(inner) = list.lists.first() {
                    return Err(misplaced(inner));
                }
                let (name, value) = (list.name(member)?, self.properties(list)?);
                classes[parent].members.push(Named { name, line, value });
            } else if !list.is("sec_level") {
                return Err(misplaced(list));
            }
        }
        Ok(())
    }

    /// The words after the name: transportation, order and routing space.
    fn properties(&mut self, list: &List) -> Result<Properties, Fault> {
        let line = list.line;
        let word = |index| list.words.get(index).map(|word: &&str| word.strip_prefix("FED_").unwrap_or(word));
        let mut dimensions = None;
        if let Some(space) = list.words.get(4) {
            let names = self.spaces.get(&space.to_lowercase()).ok_or_else(|| {
                Fault::at(line, format!("the routing space \"{space}\" is not defined; add it to (spaces ...)"))
            })?;
            let size = names.iter().map(|name| name.len() + size_of::<String>()).sum();
            self.budget = (self.budget.checked_sub(size))
                .ok_or_else(|| Fault::at(line, "the routing spaces expand beyond the limit of 64 MiB; use fewer"))?;
            dimensions = Some(names.clone()).filter(|names| !names.is_empty());
        }
        Ok(Properties {
            data_type: None,
            transportation: word(2).map(|text| declarations::transportation(text, line)).transpose()?,
            order: word(3).map(|text| declarations::order(text, line)).transpose()?,
            dimensions,
            semantics: None,
        })
    }
}

/// The whole file as one list.
fn parse(text: &str) -> Result<List<'_>, Fault> {
    let lines = Lines::of(text);
    let mut outer: Vec<List> = Vec::new();
    let mut current = List::default();
    let mut rest = text.trim_start();
    let mut tokens = 0;
    while let Some(first) = rest.chars().next() {
        let line = || lines.at(text.len() - rest.len());
        let length = match first {
            ';' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '(' if outer.len() == MAX_LEVELS + OTHER_LEVELS => return Err(declarations::too_deep(line())),
            '(' => {
                outer.push(std::mem::replace(&mut current, List { line: line(), ..List::default() }));
                1
            }
            ')' => {
                let unopened = || Fault::at(line(), "this \")\" closes nothing; remove it, or one before it");
                let closed = std::mem::replace(&mut current, outer.pop().ok_or_else(unopened)?);
                current.lists.push(closed);
                1
            }
            _ => {
                let ends = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | ';');
                let length = rest.find(ends).unwrap_or(rest.len());
                current.words.push(rest[..length].trim_matches('"'));
                length
            }
        };
        tokens += 1;
        if tokens > MAX_TOKENS {
            return Err(Fault::at(line(), format!("the file has more than the limit of {MAX_TOKENS} words; split it")));
        }
        rest = rest[length..].trim_start();
    }
    if !outer.is_empty() {
        let message = format!("({} ...) is never closed; the file is cut short or lacks a \")\"", current.word(0));
        return Err(Fault::at(current.line, message));
    }
    Ok(current)
}
