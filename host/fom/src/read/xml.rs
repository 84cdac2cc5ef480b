//! The XML formats of IEEE 1516.2-2000, -2010 and -2025.

use super::element::{Element, is_stated};
use super::text::Lines;
use super::{data_types, document};
use crate::declarations::{self, Class, Declarations, DefaultRange, Extent, MAX_LEVELS, Named, Properties, keyword};
use crate::error::Fault;
use crate::{Format, ResignAction, Switches};

pub(super) fn read(text: &str) -> Result<Declarations, Fault> {
    let lines = Lines::of(text);
    let text = document::tidy(text);
    let document = document::parse(&text, &lines)?;
    let root = Element { node: document.root_element(), lines: &lines };
    if !root.is("objectModel") {
        let message = format!(
            "this is not a FOM module: its root element is <{}>; give a file whose root is <objectModel>",
            root.tag()
        );
        return Err(Fault::at(root.line(), message));
    }

    let mut module = Declarations { format: format(root), ..Declarations::default() };
    for class in root.rows("objects", "objectClass") {
        classes(class, ("objectClass", "attribute"), None, 1, &mut module.objects)?;
    }
    for class in root.rows("interactions", "interactionClass") {
        classes(class, ("interactionClass", "parameter"), None, 1, &mut module.interactions)?;
    }
    for row in root.rows("dimensions", "dimension") {
        let extent = extent(row, &mut module.warnings)?;
        module.dimensions.push(row.named("dimension", extent)?);
    }
    for row in root.rows("transportations", "transportation") {
        let line = row.line();
        module.transportations.push(Named {
            name: declarations::transportation(&row.written("name"), line)?,
            line,
            value: row.get("reliable").map(|text| flag(&text, line)).transpose()?,
        });
    }
    for row in root.rows("updateRates", "updateRate") {
        module.update_rates.push(row.named("update rate", rate(row)?)?);
    }
    for row in root.all("tags").flat_map(Element::children) {
        if let Some(value) = row.data_type("dataType")? {
            module.tags.push(Named { name: row.tag().to_owned(), line: row.line(), value });
        }
    }
    for row in root.rows("time", "timeStamp").chain(root.rows("time", "logicalTime")) {
        if let Some(name) = row.data_type("dataType")? {
            module.time = Some(Named { name, line: row.line(), value: () });
        }
    }
    if let Some(table) = root.all("switches").next() {
        module.switches = Some((table.line(), switches(table)?));
    }
    data_types::read(root, &mut module);
    warn_of_unknown(root, &mut module.warnings);
    Ok(module)
}

/// The elements that the standards allow where classes are declared.
fn known_children(element: Element) -> Option<&'static str> {
    const KNOWN: [(&str, &str); 7] = [
        (
            "objectModel",
            "modelIdentification serviceUtilization objects interactions dimensions time tags synchronizations \
             transportations switches updateRates dataTypes notes",
        ),
        ("objects", "objectClass"),
        ("interactions", "interactionClass"),
        ("objectClass", "name sharing directedInteraction dimensions semantics attribute objectClass"),
        ("interactionClass", "name sharing dimensions transportation order semantics parameter interactionClass"),
        (
            "attribute",
            "name dataType updateType updateCondition valueRequired ownership sharing dimensions transportation order \
             semantics",
        ),
        ("parameter", "name dataType semantics"),
    ];
    KNOWN.into_iter().find(|(tag, _)| element.is(tag)).map(|(_, children)| children)
}

/// A misspelt element would otherwise lose a member, or its order, without a word.
fn warn_of_unknown(element: Element, warnings: &mut Vec<(u32, String)>) {
    const MOST: usize = 100;
    let Some(known) = known_children(element) else { return };
    let namespace = element.node.tag_name().namespace();
    // The schemas leave room for the elements of other namespaces.
    for child in element.children().filter(|child| child.node.tag_name().namespace() == namespace) {
        if known.split(' ').any(|tag| child.is(tag)) {
            warn_of_unknown(child, warnings);
        } else if warnings.len() < MOST {
            let tag: String = child.tag().chars().take(64).collect();
            warnings.push((child.line(), format!("<{tag}> has no meaning in <{}>, so it is left out", element.tag())));
        }
    }
}

fn format(root: Element) -> Format {
    match root.node.tag_name().namespace() {
        Some(namespace) if namespace.contains("1516-202") => Format::Ieee2025,
        Some(namespace) if namespace.contains("1516-201") => Format::Ieee2010,
        _ if root.attribute("DTDversion").or(root.attribute("name")).is_some() => Format::Ieee2000,
        _ => Format::Ieee2010,
    }
}

fn classes(
    element: Element,
    tags @ (class_tag, member_tag): (&'static str, &'static str),
    parent: Option<usize>,
    level: usize,
    list: &mut Vec<Class>,
) -> Result<(), Fault> {
    if level > MAX_LEVELS {
        return Err(declarations::too_deep(element.line()));
    }
    let members = element.all(member_tag).map(|member| member.named(member_tag, properties(member)?));
    let directed = element.all("directedInteraction").map(|row| row.named("directed interaction", ()));
    let index = list.len();
    list.push(Class {
        name: element.name("class")?,
        line: element.line(),
        parent,
        properties: properties(element)?,
        members: members.collect::<Result<_, _>>()?,
        directed_interactions: directed.collect::<Result<_, _>>()?,
    });
    element.all(class_tag).try_for_each(|child| classes(child, tags, Some(index), level + 1, list))
}

fn properties(element: Element) -> Result<Properties, Fault> {
    let listed = element.written("dimensions");
    let dimensions: Vec<String> = (listed.split([' ', ',']).map(str::to_owned))
        .chain(element.rows("dimensions", "dimension").map(Element::text))
        .filter(|name| is_stated(name))
        .map(|name| declarations::name(&name, "dimension", element.line()))
        .collect::<Result<_, _>>()?;
    let order = element.get("order").map(|text| declarations::order(&text, element.line_of("order")));
    let transportation = element.get("transportation").map(|text| declarations::transportation(&text, element.line()));
    Ok(Properties {
        data_type: element.data_type("dataType")?,
        order: order.transpose()?,
        transportation: transportation.transpose()?,
        dimensions: Some(dimensions).filter(|names| !names.is_empty()),
        semantics: element.get("semantics").map(Into::into),
    })
}

fn extent(row: Element, warnings: &mut Vec<(u32, String)>) -> Result<Extent, Fault> {
    let upper_bound = row.get("upperBound").map(|text| {
        text.parse().map_err(|_| {
            let message = format!("\"{text}\" is not an upper bound; write a whole number such as 100");
            Fault::at(row.line_of("upperBound"), message)
        })
    });
    let default_range = row.get("value").map(|text| {
        default_range(&text).unwrap_or_else(|| {
            let message = format!("\"{text}\" is not a range such as [0..10), so it is taken as Excluded");
            warnings.push((row.line_of("value"), message));
            DefaultRange::Excluded
        })
    });
    Ok(Extent { upper_bound: upper_bound.transpose()?, default_range, in_space: false })
}

/// "Excluded", "[2..5)", or one point as "[2)" or "2".
fn default_range(text: &str) -> Option<DefaultRange> {
    if text.eq_ignore_ascii_case("Excluded") {
        return Some(DefaultRange::Excluded);
    }
    let number = |text: &str| text.trim().parse::<u64>().ok();
    let inner = text.trim_start_matches('[').trim_end_matches([')', ']']);
    let (lower, upper) = match inner.split_once("..").or_else(|| inner.split_once(',')) {
        Some((lower, upper)) => (number(lower)?, number(upper)?.checked_add(text.ends_with(']').into())?),
        None => (number(inner)?, number(inner)?.checked_add(1)?),
    };
    (lower < upper).then_some(DefaultRange::Range(lower, upper))
}

fn rate(row: Element) -> Result<f64, Fault> {
    let text = row.written("rate");
    text.parse().ok().filter(|rate: &f64| rate.is_finite() && *rate >= 0.0).ok_or_else(|| {
        let message = format!("\"{text}\" is not an update rate; write updates per second, such as 2.5");
        Fault::at(row.line_of("rate"), message)
    })
}

fn flag(text: &str, line: u32) -> Result<bool, Fault> {
    match keyword(text).as_str() {
        "true" | "1" | "yes" | "enabled" => Ok(true),
        "false" | "0" | "no" | "disabled" | "na" | "" => Ok(false),
        _ => Err(Fault::at(line, format!("\"{text}\" is neither on nor off; write true or false"))),
    }
}

fn switches(table: Element) -> Result<Switches, Fault> {
    let mut switches = Switches::default();
    for (name, switch) in switches.flags() {
        let text = match table.all(name).next() {
            Some(row) => Some(row.attribute("isEnabled").unwrap_or_else(|| row.text())),
            None => table.attribute(name),
        };
        *switch = text.map(|text| flag(&text, table.line_of(name))).transpose()?;
    }
    if let Some(row) = table.all("automaticResignAction").next()
        && let Some(text) = row.get("resignAction")
    {
        let mut actions = ResignAction::ALL.into_iter();
        let action = actions.find(|action| keyword(&format!("{action:?}")) == keyword(&text));
        switches.automatic_resign_action = Some(action.ok_or_else(|| {
            let message = format!("\"{text}\" is not a resign action; write one of {:?}", ResignAction::ALL);
            Fault::at(row.line(), message)
        })?);
    }
    Ok(switches)
}
