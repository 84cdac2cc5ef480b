//! The messages of one class as CSV.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Map, Value};

use super::{Filter, Trouble, each, event, leaves};
use crate::journal::{Context, Happening};
use crate::{Error, printable};

const FIXED: [&str; 9] = ["federate", "time", "event", "kind", "class", "object", "sender", "stamp", "tag"];
/// As many as a spreadsheet has.
const MOST_COLUMNS: usize = 16_384 - FIXED.len();

/// A spreadsheet would run text that starts like a formula.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with('\t') => {
            format!("'{}", printable(text))
        }
        Value::String(text) => printable(text).into(),
        other => event::harmless(other),
    }
}

fn each_value(fields: &Map<String, Value>, visit: &mut dyn FnMut(&str, &Value)) {
    for (name, value) in fields.get("values").and_then(Value::as_object).into_iter().flatten() {
        leaves(name, value, visit);
    }
}

/// Writes a row for each message as it was sent, or for each of the filter's events. A record has a column for each
/// field. Returns the warning of a file that is cut short.
pub fn write_csv(path: &Path, filter: &Filter, out: &mut dyn Write) -> Result<Option<String>, Trouble> {
    if filter.classes.len() != 1 {
        return Err(Error::new("--csv", "a table has one class").help("give --class once").into());
    }
    let events = if filter.events.is_empty() { vec!["sent".into()] } else { filter.events.clone() };
    let filter = &Filter { events, ..filter.clone() };

    // Which fields there are depends on the values, so the file is read twice.
    let (mut names, mut places) = (Vec::new(), HashMap::new());
    each(path, filter, &mut |context, happening| {
        each_value(&event::fields(context, happening), &mut |name, _| {
            if !places.contains_key(name) && names.len() <= MOST_COLUMNS {
                places.insert(name.to_owned(), FIXED.len() + names.len());
                names.push(cell(&name.into()));
            }
        });
        Ok(())
    })?;
    if names.len() > MOST_COLUMNS {
        return Err(Error::new("--csv", format!("the class has more than {MOST_COLUMNS} fields")).into());
    }

    // Semicolons are quoted too, for spreadsheets that split at them.
    let mut table = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
    let mut write = |row: &[String]| {
        table.write_record(row).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    write(&[&FIXED.map(String::from)[..], &names].concat())?;
    let warning = each(path, filter, &mut |context: &Context, happening: &Happening<'_>| {
        let fields = event::fields(context, happening);
        let mut row: Vec<_> = FIXED.iter().map(|key| fields.get(*key).map(cell).unwrap_or_default()).collect();
        row.resize(FIXED.len() + names.len(), String::new());
        each_value(&fields, &mut |name, value| {
            places.get(name).into_iter().for_each(|&place| row[place] = cell(value))
        });
        write(&row)
    })?;
    table.flush()?;
    Ok(warning)
}
