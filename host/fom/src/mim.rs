//! The built-in MIM, read from its compact form in mim.txt.

use crate::declarations::{BEST_EFFORT, Class, Declarations, DefaultRange, Extent, Named, Properties, RELIABLE};
use crate::{Array, Basic, Cardinality, DataType, Encoding, Enumerated, Enumerator, Field, FixedRecord, Number, Order};

pub(crate) const NAME: &str = "HLAstandardMIM";

pub(crate) fn declarations() -> Declarations {
    let mut mim = Declarations {
        transportations: vec![named(RELIABLE, Some(true)), named(BEST_EFFORT, Some(false))],
        ..Declarations::default()
    };
    for section in include_str!("mim.txt").split("\n= ").skip(1) {
        let mut lines = section.lines().filter(|line| !line.is_empty());
        match lines.next().unwrap_or_default() {
            "objects" => mim.objects = classes(lines),
            "interactions" => mim.interactions = classes(lines),
            table => {
                for line in lines {
                    let words: Vec<&str> = line.split(' ').collect();
                    if table == "dimensions" {
                        let extent = Extent {
                            upper_bound: words.get(1).map(|bound| number(bound).into()),
                            default_range: Some(DefaultRange::Excluded),
                            in_space: false,
                        };
                        mim.dimensions.push(named(words[0], extent));
                    } else {
                        mim.data_types.push(named(words[0], data_type(table, &words)));
                    }
                }
            }
        }
    }
    mim
}

fn named<T>(name: &str, value: T) -> Named<T> {
    Named { name: name.to_owned(), line: 0, value }
}

fn number(text: &str) -> u32 {
    text.parse().expect("a number in mim.txt")
}

fn classes<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Class> {
    let properties = |root: bool, dimensions: Option<Vec<String>>| Properties {
        data_type: None,
        order: Some(if root { Order::Timestamp } else { Order::Receive }),
        transportation: Some(RELIABLE.to_owned()),
        dimensions,
        semantics: None,
    };
    let mut classes: Vec<Class> = Vec::new();
    let mut path: Vec<usize> = Vec::new();
    for line in lines {
        let text = line.trim_start();
        path.truncate((line.len() - text.len()) / 2);
        let parent = path.last().copied();
        if let (Some((name, data_type)), Some(parent)) = (text.split_once(": "), parent) {
            let class = &mut classes[parent];
            let mut member = properties(parent == 0, class.properties.dimensions.clone());
            member.data_type = Some(data_type.to_owned());
            class.members.push(named(name, member));
        } else {
            let mut words = text.split(' ').map(|word| word.trim_matches(['[', ']']).to_owned());
            path.push(classes.len());
            classes.push(Class {
                name: words.next().unwrap_or_default(),
                parent,
                properties: properties(parent.is_none(), Some(words.collect())),
                ..Class::default()
            });
        }
    }
    classes
}

fn data_type(table: &str, words: &[&str]) -> DataType {
    let pairs = words.iter().filter_map(|word| word.split_once('='));
    let word = |index: usize| words[index].to_owned();
    match table {
        "basic" => DataType::Basic(Basic {
            bits: number(words[1]),
            little_endian: words[2] == "Little",
            number: Number::described_by(&words[..1]),
        }),
        "simple" => DataType::Simple { representation: word(1) },
        "references" => DataType::Reference { representation: word(1), class: word(2), attribute: word(3) },
        "enumerations" => DataType::Enumerated(Enumerated {
            representation: word(1),
            enumerators: pairs
                .map(|(name, value)| Enumerator { name: name.to_owned(), values: vec![number(value).into()] })
                .collect(),
        }),
        "arrays" => {
            let (cardinality, encoding) = match words.get(2).map(|count| number(count)) {
                Some(count) => (Cardinality { min: count, max: count }, Encoding::FixedArray),
                None => (Cardinality::DYNAMIC, Encoding::VariableArray),
            };
            DataType::Array(Array { element: word(1), cardinality, encoding })
        }
        _ => DataType::FixedRecord(FixedRecord {
            fields: pairs
                .map(|(name, data_type)| Field { name: name.to_owned(), data_type: data_type.to_owned(), length: None })
                .collect(),
            encoding: Encoding::FixedRecord,
        }),
    }
}
